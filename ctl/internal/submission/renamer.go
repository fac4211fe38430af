package submission

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/kagglenames"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A renamer translates the paths of a submission, whose rows may differ in size. A nil one changes nothing.
type renamer struct {
	puzzle       api.Puzzle
	competitions []string
	bySize       map[int]*kagglenames.Naming
	hasNoted     bool
}

// newRenamer is for a submission to one of some competitions, which have the same columns.
func newRenamer(p api.Puzzle, competitions ...string) *renamer {
	if slices.Contains(competitions, "santa") && p.Definition != nil { // there the definition gives the names
		return nil
	}
	return &renamer{puzzle: p, competitions: competitions, bySize: map[int]*kagglenames.Naming{}}
}

// renamerOf returns the renamer for a file of paths, which is nil unless that is a submission.
func renamerOf(paths *format.Paths, puzzles *input.PuzzleSet) *renamer {
	competition := competitionOf(paths)
	if competition == "" && slices.Contains(paths.Columns(), "initial_state_id") {
		competition = "jewel"
	}
	p, isOnly := puzzles.Only()
	if competition == "" || !isOnly {
		return nil
	}
	return newRenamer(p, withColumns(columnNames(submissions[competition]))...)
}

// toKaggle returns the path of a result in the competition's names.
func (r *renamer) toKaggle(result api.Result) []string {
	return r.naming(len(result.Start), result.Path...).ToKaggle(result.Path)
}

// toOwn returns the text of a path in the puzzle's names. labels is the length of its state, or 0 if unknown.
func (r *renamer) toOwn(path string, labels int) string { return r.naming(labels, path).ToOwn(path) }

// noteStranger says once that a submission has a name which its competition would refuse.
func (r *renamer) noteStranger(path string, labels int) {
	if name := r.naming(labels, path).Stranger(path); name != "" && !r.hasNoted {
		r.hasNoted = true
		output.Note(fmt.Sprintf("the submission has the puzzle's name %s for a move, which Kaggle calls otherwise; "+
			"`cayleyctl batch --improve` rewrites it", name))
	}
}

func (r *renamer) naming(labels int, path ...string) *kagglenames.Naming {
	switch {
	case r == nil:
		return nil
	case r.puzzle.Definition != nil:
		return r.ofSize(0)
	case labels == 0:
		return cmp.Or(r.ofSize(0), r.ofSize(sizeFor(path)))
	}
	return r.ofSize(labels)
}

func (r *renamer) ofSize(labels int) *kagglenames.Naming {
	naming, known := r.bySize[labels]
	if known {
		return naming
	}
	if p, err := r.puzzle.BuildAnySize(labels); err == nil { // else the row has that error itself
		naming = kagglenames.Of(p, r.competitions...)
	}
	r.bySize[labels] = naming
	return naming
}

// sizeFor returns a size at which a family has all the moves of a path that came without its state.
func sizeFor(path []string) int {
	size := 4 // on fewer points some moves are the same
	number := regexp.MustCompile(`\d+`)
	for _, text := range path {
		for _, digits := range number.FindAllString(text, -1) {
			place, _ := strconv.Atoi(digits) // one that is too large names no move at any size
			size = max(size, place+1)
		}
	}
	return size
}

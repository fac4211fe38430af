package input

import (
	"slices"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// A PuzzleSet builds the puzzles that the rows of a file need, and keeps them while they are few.
type PuzzleSet struct {
	refs    []api.Puzzle
	build   func(ref api.Puzzle, labels int) (*puzzle.Puzzle, error)
	built   map[[2]int]*puzzle.Puzzle // by index and size
	entries int
}

// maxSetEntries of moves are kept. Past that the set is emptied: building again is only slow.
const maxSetEntries = 1 << 25

// Set returns the puzzles that the rows of a file may name.
func (f *Puzzle) Set() (*PuzzleSet, error) {
	refs, err := f.All()
	return &PuzzleSet{refs: refs, build: f.build, built: map[[2]int]*puzzle.Puzzle{}}, err
}

// Get returns the puzzle for a row of a type and size. The type only counts if there are several.
func (s *PuzzleSet) Get(kind string, labels int) (*puzzle.Puzzle, error) {
	index := 0
	if len(s.refs) > 1 {
		index = slices.IndexFunc(s.refs, func(ref api.Puzzle) bool { return ref.String() == kind })
	}
	if index < 0 {
		return nil, puzzle.Invalid("the definitions have no puzzle of type %q", kind)
	}
	if s.refs[index].Definition != nil {
		labels = 0
	}
	key := [2]int{index, labels}
	if p := s.built[key]; p != nil {
		return p, nil
	}
	p, err := s.build(s.refs[index], labels)
	if err != nil {
		return nil, err
	}
	if s.entries > maxSetEntries {
		clear(s.built)
		s.entries = 0
	}
	s.entries += p.Degree() * len(p.Moves())
	s.built[key] = p
	return p, nil
}

// Problem returns what a row of states asks for, once it has checked it.
func (s *PuzzleSet) Problem(row format.Row) (search.Problem, error) {
	if row.Err != nil {
		return search.Problem{}, row.Err
	}
	if row.State == nil {
		return search.Problem{}, puzzle.Invalid("the row has no state")
	}
	p, err := s.Get(row.Type, len(row.State))
	if err != nil {
		return search.Problem{}, err
	}
	problem := search.Problem{Puzzle: p, Start: row.State, Goals: goalsOf(row), Wildcards: row.Wildcards}
	_, err = problem.Pairs()
	return problem, err
}

func goalsOf(row format.Row) []puzzle.State {
	if row.Goal == nil {
		return nil
	}
	return append([]puzzle.State{row.Goal}, row.OtherGoals...)
}

// Only returns the puzzle, unless there are several.
func (s *PuzzleSet) Only() (_ api.Puzzle, isOnly bool) { return s.refs[0], len(s.refs) == 1 }

package submission

import (
	"fmt"
	"slices"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// An oldFile is one that is given to --improve.
//
// Its rows match those of the input by id, but a path is of use to any row with its state. A row that only
// shares a state with the input is kept under its own id, since a competition may have one state twice. The
// exception is a file that has no other states than the input's: it is the same rows, numbered another way.
type oldFile struct {
	*pathFile
	slots []*slot // per row, the slot that it went to

	byState    map[string][]int // its rows, if it has both ids and states
	isCovered  bool             // the input has each of its states
	renumbered int              // rows that take the input's ids
	lent       int              // rows of the input that have only a state in common with it
}

func readOldFile(name string, puzzles *input.PuzzleSet) (*oldFile, error) {
	paths, err := readPathFile(name, puzzles)
	if err != nil {
		return nil, err
	}
	return &oldFile{pathFile: paths, slots: make([]*slot, len(paths.Rows))}, nil
}

// indexFiles prepares the files for matching with an input.
func (m *Merge) indexFiles(rows []format.Row) {
	for _, file := range m.files {
		file.indexStates(rows)
	}
	larger := slices.DeleteFunc(slices.Clone(m.files), func(f *oldFile) bool { return f.isCovered })
	for _, file := range m.files {
		// A part of a larger file has that one's ids, even if the input happens to have its states.
		file.isCovered = file.isCovered && !slices.ContainsFunc(larger, file.sharesARowWith)
	}
}

func (f *oldFile) sharesARowWith(other *oldFile) bool {
	return other.MatchesByID() && slices.ContainsFunc(f.Rows, func(row format.Row) bool {
		return slices.ContainsFunc(other.Matches(row), func(i int) bool { return other.hasState(i, row) })
	})
}

func (f *oldFile) hasState(i int, row format.Row) bool {
	return slices.Equal(f.Rows[i].State, row.State)
}

func (f *oldFile) indexStates(rows []format.Row) {
	if !f.MatchesByID() {
		return
	}
	inInput := map[string]bool{}
	for _, row := range rows {
		inInput[row.State.String()] = row.State != nil
	}
	f.byState, f.isCovered = map[string][]int{}, true
	for i, old := range f.Rows {
		state := old.State.String()
		f.isCovered = f.isCovered && inInput[state]
		if old.State != nil {
			f.byState[state] = append(f.byState[state], i)
		}
	}
}

// claim gives a slot the first free old row that stands for a row of the input. It returns the old rows whose paths
// to try, and whether the first of them is meant to solve this row.
func (f *oldFile) claim(row format.Row, s *slot) (rivals []int, firstIsOwn bool) {
	own, sameState := f.Matches(row), f.byState[row.State.String()]
	hasState := func(i int) bool { return f.hasState(i, row) }
	isRenumbered := f.isCovered && row.State != nil && !slices.ContainsFunc(own, hasState)
	if isRenumbered {
		own = sameState
	}
	if free := slices.IndexFunc(own, func(i int) bool { return f.slots[i] == nil }); free >= 0 {
		f.slots[own[free]] = s
		own = own[free:]
		if isRenumbered {
			f.renumbered++
		}
	}
	if len(own) == 0 && len(sameState) > 0 {
		f.lent++
	}
	rivals = slices.Clone(own[:min(len(own), mostRivals)])
	for _, i := range sameState[:min(len(sameState), mostRivals)] {
		if !slices.Contains(rivals, i) {
			rivals = append(rivals, i)
		}
	}
	return rivals, len(own) > 0
}

// mostRivals bounds the rows of one file that are tried for a row of the input, where many have one id or state.
const mostRivals = 16

// checkMatched says how each file matched the input, unless by its ids alone. It refuses to replace a file that has
// nothing to do with the input.
func (m *Merge) checkMatched(inputName string) error {
	for n, file := range m.files {
		isReplaced := n == 0 && m.replaced != nil
		isClaimed := slices.ContainsFunc(file.slots, func(s *slot) bool { return s != nil })
		switch {
		case file.renumbered > 0:
			output.Note(fmt.Sprintf("%s has states of %s under other ids; it is matched by state for %s, with the ids of %[2]s",
				file.name, inputName, render.Plural(file.renumbered, "row")))
			if isReplaced {
				m.loss = "its rows had other ids"
			}
		case file.lent > 0:
			output.Note(fmt.Sprintf(
				"%s has the state of %s of %s under another id; such a path is used, and its row is kept too",
				file.name, render.Plural(file.lent, "row"), inputName))
		case isClaimed || len(file.Rows) == 0:
		case isReplaced:
			return puzzle.Invalid("%s, so it is left as it is; to join the two, give -o another file",
				file.mismatch(inputName))
		default:
			output.Note(file.mismatch(inputName))
		}
	}
	return nil
}

// mismatch says what was compared in vain.
func (f *oldFile) mismatch(inputName string) string {
	by := "its id or state"
	switch {
	case f.MatchesByID() && len(f.byState) == 0:
		by = "its id, and it has no states to match by"
	case !f.MatchesByID() && f.Rows[0].State == nil:
		by = "its n"
	case !f.MatchesByID():
		by = "its state"
	}
	return fmt.Sprintf("no row of %s matches a row of %s by %s", f.name, inputName, by)
}

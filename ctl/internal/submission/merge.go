package submission

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// A Merge joins a batch with earlier files of paths, so that nothing in them is lost.
//
// Before the batch, each row of the input is given the shortest old path that solves it. Each row of
// the output has a slot: the input's rows, and the old rows that the input lacks. Results fill their
// slots as they come, and a slot is written once all before it are.
type Merge struct {
	puzzles *input.PuzzleSet
	rules   search.Rules
	// files[0] sets the order of the output. If the output replaces one of them, it is that one.
	files    []*oldFile
	replaced os.FileInfo // what that file was when it was read, or nil
	isOurs   bool        // this batch has written that file already

	input   []*slot // in the order in which results come
	output  []*slot
	arrived int
	written int

	taken, improved, rejected, kept int
	// loss says what of the replaced file will not be in the new one, if anything.
	loss string
}

type slot struct {
	result *api.Result // nil until the batch has given it
	// old is the best old row, which stands in if the batch has no path for the slot.
	old      *api.Result
	oldRow   format.Row
	isSolved bool // old has been replayed
	isInput  bool
}

// keptStatus is that of an old path that could not be replayed, as there is no state for it.
const keptStatus search.Status = "kept"

// NewMerge reads the earlier files. path is where the output will go.
func NewMerge(names []string, path string, puzzles *input.PuzzleSet, rules search.Rules) (*Merge, error) {
	m := &Merge{puzzles: puzzles, rules: rules}
	target, _ := os.Stat(path) // nil for standard output or a new file
	for _, name := range names {
		info, _ := os.Stat(name) // reading it gives the better message
		file, err := readOldFile(name, puzzles)
		if err != nil {
			return nil, err
		}
		switch {
		case !os.SameFile(info, target):
			m.files = append(m.files, file)
		case m.replaced == nil:
			m.files, m.replaced = slices.Insert(m.files, 0, file), info
		}
	}
	return m, nil
}

// replacedCompetition returns the competition of the file that the output replaces, or "". m may be nil.
func (m *Merge) replacedCompetition() string {
	if m == nil || m.replaced == nil {
		return ""
	}
	return competitionOf(m.files[0].Paths)
}

// Plan reads the whole input, which has a name for messages, and returns its rows with their known paths.
func (m *Merge) Plan(states *input.StateFile, name string) (rows []api.Row, err error) {
	var all []format.Row
	for row, err := range states.Rows {
		if err != nil {
			return nil, input.InFile(name, err)
		}
		all = append(all, row)
	}
	m.indexFiles(all)
	for _, row := range all {
		s, converted := m.slotFor(row), input.BatchRow(row)
		if s.isSolved {
			converted.Known = s.old.Path
			m.taken++
		}
		m.input = append(m.input, s)
		rows = append(rows, converted)
	}
	return rows, m.arrange(name)
}

// slotFor gives a row of the input one old row of each file as its own, and the best path of all that match.
func (m *Merge) slotFor(row format.Row) *slot {
	s := &slot{isInput: true}
	problem, problemErr := m.puzzles.Problem(row)
	for _, file := range m.files {
		rivals, firstIsOwn := file.claim(row, s)
		for n, i := range rivals {
			old := file.Rows[i]
			if problemErr != nil { // a row that cannot be solved now keeps the path that it had
				standIn := m.unchecked(file, old)
				standIn.ID = row.ID
				s.offerUnchecked(standIn, old)
				continue
			}
			word, err := file.replay(m.rules, problem, old)
			switch {
			case err == nil:
				s.offerSolved(m.solved(row.ID, problem, word), old)
			case n == 0 && firstIsOwn && (old.Path != "" || old.Err != nil):
				m.reject(file, old, err)
			}
		}
	}
	return s
}

// replay returns the path of an old row if it solves a problem. A submission that has our names for
// the moves, and not Kaggle's, is of use too.
func (f *oldFile) replay(
	rules search.Rules,
	problem search.Problem,
	old format.Row,
) (word puzzle.Word, firstErr error) {
	if old.Err != nil {
		return nil, old.Err
	}
	for _, moves := range slices.Compact([]string{f.names.toOwn(old.Path, len(problem.Start)), old.Path}) {
		word, err := problem.Puzzle.ParseWord(moves)
		if err == nil {
			err = mustSolve(rules, problem, word)
		}
		if err == nil {
			return word, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return nil, firstErr
}

func (m *Merge) reject(file *oldFile, old format.Row, why error) {
	m.rejected++
	if m.rejected <= input.MaxRowNotes {
		output.Note(fmt.Sprintf("%s, row %s (line %d), is rejected: %.300v", file.name, old.ID, old.Line, why))
	}
	if file == m.files[0] {
		m.loss = "some of its paths were rejected"
	}
}

// solved returns the result that an old path stands for, once it has been replayed.
func (m *Merge) solved(id string, problem search.Problem, word puzzle.Word) *api.Result {
	r := &api.Result{ID: id, Start: problem.Start}
	r.Status, r.Rules = search.Solved, m.rules
	r.Path = problem.Puzzle.Names(word)
	r.Length, r.RawLength = len(word), len(word)
	r.Cost, _ = m.rules.CostOf(problem.Puzzle, word) // the replay has checked the rules
	return r
}

func (s *slot) offerSolved(old *api.Result, from format.Row) {
	if !s.isSolved || old.Cost < s.old.Cost {
		s.old, s.oldRow = old, from
		s.isSolved = true
	}
}

// offerUnchecked never displaces a path, since a shorter one that was not replayed may be wrong.
func (s *slot) offerUnchecked(old *api.Result, from format.Row) {
	if s.old == nil || !s.isSolved && len(s.old.Path) == 0 {
		s.old, s.oldRow = old, from
	}
}

func (m *Merge) unchecked(file *oldFile, old format.Row) *api.Result {
	if old.Err != nil && file == m.files[0] {
		m.loss = fmt.Sprintf("its line %d could not be read", old.Line)
	}
	r := &api.Result{ID: file.keptID(old), Start: old.State}
	r.Status, r.Rules = keptStatus, m.rules
	r.Path = m.splitMoves(file.names.toOwn(old.Path, len(old.State)), old)
	r.Length = len(r.Path)
	r.Error, _ = old.Cell("error")
	return r
}

// splitMoves parts moves that are run together, if it can tell the row's puzzle.
func (m *Merge) splitMoves(moves string, old format.Row) []string {
	names := append([]string{}, puzzle.SplitWord(moves)...)
	if len(names) != 1 {
		return names
	}
	size, _ := strconv.Atoi(old.Size) // 0 if the file has no column n
	p, err := m.puzzles.Get(old.Type, cmp.Or(len(old.State), size))
	if err != nil {
		return names
	}
	if word, err := p.ParseWord(moves); err == nil && len(word) > 0 {
		return p.Names(word)
	}
	return names
}

// keptID names a row of a file with no ids after its line, so that it cannot be taken for one of the input's.
func (f *oldFile) keptID(old format.Row) string {
	if f.MatchesByID() {
		return input.WholeID(old.ID)
	}
	return fmt.Sprintf("%s:%d", f.name, old.Line)
}

// arrange makes slots for the old rows that the input lacks, and orders the output. That is the
// order of the input if there are none, and otherwise that of the first file.
func (m *Merge) arrange(inputName string) error {
	if err := m.checkMatched(inputName); err != nil {
		return err
	}
	var later []*slot
	for n, file := range m.files {
		for i, old := range file.Rows {
			if file.slots[i] != nil {
				continue
			}
			s := m.earlierSlot(m.files[:n], old)
			if s == nil {
				s = &slot{}
				m.kept++
				later = append(later, s)
			}
			file.slots[i] = s
			if !s.isInput {
				m.offerToKept(s, file, old)
			}
		}
	}
	if m.kept == 0 {
		m.output = m.input
		return nil
	}
	placed := map[*slot]bool{}
	for _, s := range slices.Concat(m.files[0].slots, m.input, later) {
		if !placed[s] {
			placed[s] = true
			m.output = append(m.output, s)
		}
	}
	return nil
}

func (m *Merge) earlierSlot(files []*oldFile, old format.Row) *slot {
	for _, file := range files {
		if matches := file.Matches(old); len(matches) > 0 {
			return file.slots[matches[0]]
		}
	}
	return nil
}

// offerToKept replays the path of a row that the input lacks, if some file has the state for it.
func (m *Merge) offerToKept(s *slot, file *oldFile, old format.Row) {
	withState := old
	if s.old != nil && s.old.Start != nil {
		withState.State = s.old.Start
	}
	if problem, err := m.puzzles.Problem(withState); err == nil {
		if word, err := file.replay(m.rules, problem, old); err == nil {
			s.offerSolved(m.solved(file.keptID(old), problem, word), old)
			return
		}
	}
	s.offerUnchecked(m.unchecked(file, old), old)
}

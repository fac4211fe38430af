package ctl

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// An improvement merges a batch with earlier files of paths, so that nothing in them is lost.
//
// Before the batch, each row of the input is given the shortest old path that solves it. Each row of
// the output has a slot: the input's rows, and the old rows that the input lacks. Results fill their
// slots as they come, and a slot is written once all before it are.
type improvement struct {
	puzzles *puzzleSet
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

func newImprovement(names []string, output string, puzzles *puzzleSet, rules search.Rules) (*improvement, error) {
	m := &improvement{puzzles: puzzles, rules: rules}
	target, _ := os.Stat(output) // nil for standard output or a new file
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

// plan reads the whole input, and returns its rows with their known paths.
func (m *improvement) plan(input *stateFile) (rows []api.Row, err error) {
	var all []format.Row
	for row, err := range input.rows {
		if err != nil {
			return nil, err
		}
		all = append(all, row)
	}
	m.indexFiles(all)
	for _, row := range all {
		s, converted := m.slotFor(row), batchRow(row)
		if s.isSolved {
			converted.Known = s.old.Path
			m.taken++
		}
		m.input = append(m.input, s)
		rows = append(rows, converted)
	}
	return rows, nil
}

// slotFor gives a row of the input one old row of each file as its own, and the best path of all that match.
func (m *improvement) slotFor(row format.Row) *slot {
	s := &slot{isInput: true}
	problem, problemErr := m.puzzles.problem(row)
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

func (m *improvement) reject(file *oldFile, old format.Row, why error) {
	m.rejected++
	if m.rejected <= maxRowNotes {
		note(fmt.Sprintf("%s, row %s (line %d), is rejected: %.300v", file.name, old.ID, old.Line, why))
	}
	if file == m.files[0] {
		m.loss = "some of its paths were rejected"
	}
}

// solved returns the result that an old path stands for, once it has been replayed.
func (m *improvement) solved(id string, problem search.Problem, word puzzle.Word) *api.Result {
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

func (m *improvement) unchecked(file *oldFile, old format.Row) *api.Result {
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
func (m *improvement) splitMoves(moves string, old format.Row) []string {
	names := append([]string{}, puzzle.SplitWord(moves)...)
	if len(names) != 1 {
		return names
	}
	size, _ := strconv.Atoi(old.Size) // 0 if the file has no column n
	p, err := m.puzzles.get(old.Type, cmp.Or(len(old.State), size))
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
		return wholeID(old.ID)
	}
	return fmt.Sprintf("%s:%d", f.name, old.Line)
}

// arrange makes slots for the old rows that the input lacks, and orders the output. That is the
// order of the input if there are none, and otherwise that of the first file.
func (m *improvement) arrange(inputName string) error {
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

func (m *improvement) earlierSlot(files []*oldFile, old format.Row) *slot {
	for _, file := range files {
		if matches := file.Matches(old); len(matches) > 0 {
			return file.slots[matches[0]]
		}
	}
	return nil
}

// offerToKept replays the path of a row that the input lacks, if some file has the state for it.
func (m *improvement) offerToKept(s *slot, file *oldFile, old format.Row) {
	states := old
	if s.old != nil && s.old.Start != nil {
		states.State = s.old.Start
	}
	if problem, err := m.puzzles.problem(states); err == nil {
		if word, err := file.replay(m.rules, problem, old); err == nil {
			s.offerSolved(m.solved(file.keptID(old), problem, word), old)
			return
		}
	}
	s.offerUnchecked(m.unchecked(file, old), old)
}

// rewind starts on another copy of the output.
func (m *improvement) rewind() {
	m.arrived, m.written = 0, 0
	m.improved = 0
	for _, s := range m.input {
		s.result = nil
	}
}

// noteReplaced takes the output that has just been written as the file that the next copy replaces.
func (m *improvement) noteReplaced() {
	if m.replaced == nil {
		return
	}
	if info, err := os.Stat(m.files[0].name); err == nil {
		m.replaced, m.isOurs = info, true
		m.loss = ""
	}
}

// add takes the next result of the batch, and writes the slots that are ready.
func (m *improvement) add(r api.Result, w *rowWriter) error {
	s := m.input[m.arrived]
	m.arrived++
	s.result = &r
	if s.isSolved && r.HasPath() && costOf(r.Result) < s.old.Cost {
		m.improved++
	}
	for ; m.written < len(m.output); m.written++ {
		s := m.output[m.written]
		if s.isInput && s.result == nil {
			return nil
		}
		if err := s.write(w); err != nil {
			return err
		}
	}
	return m.saveReplaced(w.rowLayout)
}

func (s *slot) write(w *rowWriter) error {
	if s.keepsOld() {
		return w.write(*s.old, s.oldRow)
	}
	return w.write(*s.result, format.Row{})
}

// keepsOld reports whether the old row is written in place of the batch's result.
func (s *slot) keepsOld() bool {
	switch {
	case s.result == nil: // the input lacks the row
		return true
	case s.old == nil:
		return false
	case !s.result.HasPath():
		return s.isSolved || len(s.old.Path) > 0
	}
	return s.isSolved && costOf(s.result.Result) > s.old.Cost
}

// saveReplaced copies the file that is about to be replaced, if the new one lacks something of it.
func (m *improvement) saveReplaced(layout rowLayout) error {
	if m.replaced == nil {
		return nil
	}
	file := m.files[0]
	switch {
	case m.isOurs:
	case layout.columns != nil:
		for _, name := range file.Columns() {
			if name != "" && name != costColumn.name && !slices.Contains(columnNames(layout.columns), name) {
				m.loss = fmt.Sprintf("the new one has no column %s", name)
			}
		}
	case len(file.Rows) > 0 && file.Rows[0].JSON() == "":
		m.loss = "the new one is JSON"
	}
	now, err := os.Stat(file.name)
	if err == nil && (!now.ModTime().Equal(m.replaced.ModTime()) || now.Size() != m.replaced.Size()) {
		m.loss = "it was changed while the batch ran"
	}
	if m.loss == "" || err != nil {
		return nil
	}
	copied, err := copyBeside(file.name, ".old")
	if err != nil {
		return fmt.Errorf("%s is left as it is, since it could not be copied: %w", file.name, err)
	}
	say("The earlier %s is saved as %s, since %s.", file.name, copied, m.loss)
	return nil
}

func (m *improvement) sumUp() {
	say("earlier paths: %d taken, %d improved, %d rejected; %s kept that the input lacks",
		m.taken, m.improved, m.rejected, plural(m.kept, "row"))
}

package submission

import (
	"fmt"
	"os"
	"slices"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// rewind starts on another copy of the output.
func (m *Merge) rewind() {
	m.arrived, m.written = 0, 0
	m.improved = 0
	for _, s := range m.input {
		s.result = nil
	}
}

// NoteWritten takes the output that has just been written as the file that the next copy replaces.
func (l Layout) NoteWritten() {
	m := l.merge
	if m == nil || m.replaced == nil {
		return
	}
	if info, err := os.Stat(m.files[0].name); err == nil {
		m.replaced, m.isOurs = info, true
		m.loss = ""
	}
}

// add takes the next result of the batch, and writes the slots that are ready.
func (m *Merge) add(r api.Result, w *rowWriter) error {
	s := m.input[m.arrived]
	m.arrived++
	s.result = &r
	if s.isSolved && r.HasPath() && render.Cost(r.Result) < s.old.Cost {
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
	return m.saveReplaced(w.Layout)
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
	return s.isSolved && render.Cost(s.result.Result) > s.old.Cost
}

// saveReplaced copies the file that is about to be replaced, if the new one lacks something of it.
func (m *Merge) saveReplaced(layout Layout) error {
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
	copied, err := output.CopyBeside(file.name, ".old")
	if err != nil {
		return fmt.Errorf("%s is left as it is, since it could not be copied: %w", file.name, err)
	}
	output.Say("The earlier %s is saved as %s, since %s.", file.name, copied, m.loss)
	return nil
}

// SumUp says what became of the earlier paths.
func (m *Merge) SumUp() {
	output.Say("earlier paths: %d taken, %d improved, %d rejected; %s kept that the input lacks",
		m.taken, m.improved, m.rejected, render.Plural(m.kept, "row"))
}

// NoteDetached warns that a detached batch will not write the rows that only the earlier files have.
func (m *Merge) NoteDetached() {
	if m.kept > 0 {
		output.Say("Note: the job has only the input's rows, and not the other %s of the earlier files. "+
			"Write its results to a new file, and give both to --improve.", render.Plural(m.kept, "row"))
	}
}

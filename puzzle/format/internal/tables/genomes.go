package tables

import (
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/textfile"
)

// A file of genomes, as GRIMM and UniMoG read it, has a name above each state:
//
//	>Mouse
//	# any remark
//	1 -3 2 $

func isGenomeName(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), ">") }

// startsGenomes tells such a file from a session of R, whose prompt is > too.
func startsGenomes(head []line) bool {
	isNamed := false
	for _, l := range head {
		text, _, _ := strings.Cut(l.text, "#")
		switch text = strings.TrimSpace(text); {
		case IsBlank(text):
		case isGenomeName(text):
			isNamed = true
		case isNamed:
			return strings.HasSuffix(text, "$") || strings.Trim(text, "0123456789+-$@; \t") == ""
		case isNumeric(text):
			return false
		}
	}
	return false
}

func (t *Table) openGenomes(head []line) {
	for _, l := range head {
		if isGenomeName(l.text) {
			t.passOver(l.number)
			break
		}
	}
	t.columns = stateAfterID
	t.records = func(yield func(record) bool) {
		for name, ok := t.lines.peek(0); ok; name, ok = t.lines.peek(0) {
			t.lines.skip(1)
			if !yield(t.takeGenome(name)) {
				return
			}
		}
	}
}

// takeGenome passes the lines up to the next name.
func (t *Table) takeGenome(name line) record {
	id := strings.TrimSpace(strings.TrimSpace(name.text)[1:])
	r := record{columns: stateAfterID, line: name.number, cells: []string{id}}
	var text strings.Builder
	text.WriteString(">\n") // with it, puzzle.ParseState reads a genome
	for l, ok := t.lines.peek(0); ok && !isGenomeName(l.text); l, ok = t.lines.peek(0) {
		if text.Len() < textfile.MaxBytes && !IsBlank(l.text) {
			text.WriteString(l.text + "\n")
		}
		t.lines.skip(1)
	}
	if strings.TrimSpace(text.String()) == ">" {
		r.err = puzzle.Invalid("the genome has no genes")
	}
	r.cells = append(r.cells, text.String())
	return r
}

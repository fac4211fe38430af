package tables

import (
	"strings"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A printed array is a list of states, as numpy, PyTorch, Python, GAP, Mathematica or JSON gives it:
//
//	[[3 1 2]        array([[3, 1, 2],               [(3, 1, 2), (2, 3, 1)]
//	 [2 3 1]]              [2, 3, 1]], dtype=int8)  ["3 1 2", "2 3 1"]
//
// Its line ends mean nothing. It is cut into the elements of its outer list, and each is a state.

const (
	// assignment may declare a type, as in "int states[2][3] =".
	assignment = `[A-Za-z_][\w \t:;<>*&\[\]]*=\s*`
	// constructor is such as "np.array(", Java's "new int[][]" or Go's "[][]int".
	constructor = `[\w.]+\(|new \w+(?:\[\d*\])+\s*|(?:\[\d*\])+[a-z]\w*`
	beforeArray = `\s*(?:` + assignment + `)?(?:` + constructor + `)?[\[({]`
	// listInString tells a list of states in quotes from a state of labels in quotes.
	listInString = `["'](?:[^"']*[ ,;][^"']*|\w{24,})["']`
)

var (
	startOfArray  = later.Regexp(`^` + beforeArray)
	startOfStates = later.Regexp(`^` + beforeArray + `\s*(?:(?:[\w.]+\()?[\[({]|` + listInString + `)`)
	// remarkInCode is a comment of C that ends with its line, or before.
	remarkInCode = later.Regexp(`[ \t,]//.*|/\*.*?\*/`)
	// afterArray is the end of the call around it.
	afterArray = later.Regexp(`^(?:(?:,\s*\w+=(?:\([^()]*\)|[^,()]+))*\))?[;,\s]*`)
)

// startsArray is false for SymPy's Permutation([[0, 1], [2, 3]]), which is one state.
func startsArray(start string) bool {
	return startOfStates().MatchString(start) && !strings.HasPrefix(start, "Permutation(")
}

// areCyclesOfSage holds for lines such as [(1,2),(3,4)]. Their tuples share no label, as states would.
func areCyclesOfSage(head []line) (found bool) {
	for _, l := range head {
		if IsBlank(l.text) || strings.TrimSpace(l.text) == "[]" {
			continue
		}
		p, ok := cycletext.Parse(l.text)
		if !ok || p.Form != cycletext.Sage || !p.IsDisjoint() {
			return false
		}
		found = found || len(p.Cycles) > 1
	}
	return found
}

func (t *Table) openPrinted() error {
	for l, _ := t.lines.peek(0); IsBlank(l.text); l, _ = t.lines.peek(0) {
		t.lines.skip(1) // a line that is not blank follows
	}
	rest, err := t.lines.rest()
	if strings.Contains(rest.text, "//") || strings.Contains(rest.text, "/*") {
		rest.text = remarkInCode().ReplaceAllString(rest.text, " ")
	}
	t.columns = stateAlone
	t.records = func(yield func(record) bool) {
		scanner := arrayScanner{line: rest}
		for scanner.text != "" && t.err == nil {
			t.err = scanner.scan(func(element line) bool { return yield(printedRecord(element)) })
		}
	}
	return err
}

var (
	stateAlone   = &columns{roles: []role{stateRole}}
	stateAfterID = &columns{roles: []role{idRole, stateRole}}
)

// printedRecord takes an element for a state, unless it is a pair such as ["a", [3, 1, 2]].
func printedRecord(element line) record {
	if text := element.text; len(text) > 2 && depthChange(text[0]) > 0 {
		pair, _ := Split(strings.ReplaceAll(text[1:len(text)-1], "\n", " "), ',') // if it fails, it is no pair
		if len(pair) == 2 && !isList(pair[0]) && isList(pair[1]) {
			pair[0] = strings.Trim(pair[0], "'")
			return record{columns: stateAfterID, line: element.number, cells: pair}
		}
	}
	return record{columns: stateAlone, line: element.number, cells: []string{element.text}}
}

// An arrayScanner holds the text that it has yet to read, and the line on which that starts.
type arrayScanner struct{ line }

func (s *arrayScanner) advance(count int) string {
	passed := s.text[:count]
	s.text = s.text[count:]
	s.number += strings.Count(passed, "\n")
	return passed
}

// scan yields the elements of the next array. If yield has had enough, no text is left.
func (s *arrayScanner) scan(yield func(line) bool) error {
	opening := startOfArray().FindString(s.text)
	if opening == "" {
		return puzzle.Invalid("line %d: stray %.20q after the array of states", s.number, s.text)
	}
	s.advance(len(opening))
	opened := s.number
	for {
		s.advance(len(s.text) - len(strings.TrimLeft(s.text, ", \t\n")))
		switch {
		case s.text == "":
			return puzzle.Invalid("line %d: the array that starts here is not closed", opened)
		case depthChange(s.text[0]) < 0:
			s.advance(1)
			s.advance(len(afterArray().FindString(s.text)))
			return nil
		case strings.HasPrefix(s.text, "...") || strings.HasPrefix(s.text, "…"):
			return puzzle.Invalid("line %d: rows were left out when the array was printed; "+
				"save all of it, as numpy's tolist() and savetxt do", s.number)
		}
		element := line{number: s.number}
		element.text = s.advance(elementLength(s.text))
		if strings.ContainsAny(element.text[:1], `"'`) {
			element.text = strings.Trim(element.text, `"'`)
		}
		if !yield(element) {
			s.text = ""
			return nil
		}
	}
}

// elementLength finds the end of a string, or of a list with what goes before it, or of a row of cycles.
func elementLength(text string) int {
	if text[0] == '"' || text[0] == '\'' {
		return min(len(text), strings.IndexByte(text[1:], text[0])+2)
	}
	depth := 0
	for i := range len(text) {
		depth += depthChange(text[i])
		switch {
		case depth < 0 || depth == 0 && text[i] == ',':
			return i
		case depth == 0 && (text[i] == ']' || text[i] == '}'):
			return i + 1
		}
	}
	return len(text)
}

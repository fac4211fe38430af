package puzzle

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Label names a token. Tokens with equal labels are interchangeable.
type Label string

// A State gives the label at each position.
type State []Label

// ParseState reads labels split by spaces, commas or semicolons. Brackets or R's c(…) may
// surround them, and quotes may surround each.
func ParseState(text string) (State, error) {
	if !utf8.ValidString(text) {
		return nil, Invalid("the state is not UTF-8 text; save its file as UTF-8")
	}
	fields := strings.FieldsFunc(unwrap(strings.TrimSpace(text)), func(r rune) bool {
		return unicode.IsSpace(r) || r == ',' || r == ';'
	})
	if len(fields) == 0 {
		return nil, Invalid("the state is empty")
	}
	if len(fields) > MaxPoints {
		return nil, Invalid("the state has %d labels; the limit is %d", len(fields), MaxPoints)
	}
	state := make(State, len(fields))
	for i, field := range fields {
		label := strings.Trim(field, `"'`)
		if label == "" || strings.ContainsAny(label, "()[]{}") || strings.ContainsFunc(label, unicode.IsControl) {
			return nil, Invalid("stray %q at position %d of the state", clip(field), i+1)
		}
		state[i] = Label(label)
	}
	return state, nil
}

// unwrap removes one pair of surrounding brackets.
func unwrap(text string) string {
	for _, pair := range [][2]string{{"c(", ")"}, {"(", ")"}, {"[", "]"}, {"{", "}"}} {
		if inner, ok := strings.CutPrefix(text, pair[0]); ok && strings.HasSuffix(inner, pair[1]) {
			return inner[:len(inner)-1]
		}
	}
	return text
}

func (s State) String() string {
	var text strings.Builder
	for i, label := range s {
		if i > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(string(label))
	}
	return text.String()
}

// UnmarshalJSON takes an array of strings or numbers, or one string as for ParseState.
func (s *State) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte(`"`)) {
		var text string
		err := json.Unmarshal(data, &text)
		if err == nil {
			*s, err = ParseState(text)
		}
		return err
	}
	if json.Unmarshal(data, (*[]Label)(s)) == nil {
		return nil
	}
	var numbers []json.Number
	if json.Unmarshal(data, &numbers) != nil {
		return Invalid("a state is an array of strings or of numbers, or one string, not %s", clip(string(data)))
	}
	*s = make(State, len(numbers))
	for i, number := range numbers {
		(*s)[i] = Label(number)
	}
	return nil
}

// Numbered returns the labels first, first+1, and so on.
func Numbered(n, first int) State {
	state := make(State, n)
	for i := range state {
		state[i] = Label(strconv.Itoa(first + i))
	}
	return state
}

// numbering reports whether s holds each of 0..n-1, or each of 1..n, and which.
func (s State) numbering() (first int, ok bool) {
	seen := make([]bool, len(s)+1)
	for _, label := range s {
		value, err := strconv.Atoi(string(label))
		if err != nil || value < 0 || value > len(s) || seen[value] || strconv.Itoa(value) != string(label) {
			return 0, false
		}
		seen[value] = true
	}
	if !seen[0] {
		return 1, true
	}
	return 0, !seen[len(s)]
}

// compareLabels orders numbers by value, before other labels, and N2 before N10.
func compareLabels(a, b Label) int {
	x, errX := strconv.ParseFloat(string(a), 64)
	y, errY := strconv.ParseFloat(string(b), 64)
	switch {
	case errX == nil && errY == nil:
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	case errX == nil:
		return -1
	case errY == nil:
		return 1
	}
	stemA, stemB := strings.TrimRight(string(a), "0123456789"), strings.TrimRight(string(b), "0123456789")
	return cmp.Or(cmp.Compare(stemA, stemB), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// Size returns the number of labels in a state: the degree, or half of it for a signed puzzle.
func (p *Puzzle) Size() int {
	if p.signed {
		return p.Degree() / 2
	}
	return p.Degree()
}

// Goal returns the state that start is solved to when no goal is named: the puzzle's own, else
// the labels of start in sorted order. With a nil start it is the puzzle's own, else 1..n.
func (p *Puzzle) Goal(start State) State {
	first, isNumbering := start.numbering()
	_, ownIsNumbering := p.def.Goal.numbering()
	switch {
	case start == nil && p.def.Goal == nil:
		return Numbered(p.Size(), 1)
	case p.def.Goal != nil && (start == nil || !isNumbering || ownIsNumbering):
		return slices.Clone(p.def.Goal)
	case isNumbering:
		return Numbered(len(start), first)
	}
	goal := slices.Clone(start)
	if p.signed {
		for i, label := range goal {
			goal[i] = Label(strings.TrimLeft(string(label), "+-"))
		}
	}
	slices.SortFunc(goal, compareLabels)
	return goal
}

// points returns the label on each point. A signed label x lies on two points, as -x and x.
func (p *Puzzle) points(s State, role string) (State, error) {
	if len(s) != p.Size() {
		return nil, Invalid("the %s has %d labels, but %s takes %d", role, len(s), cmp.Or(p.Name(), "the puzzle"), p.Size())
	}
	if !p.signed {
		return s, nil
	}
	points := make(State, 0, 2*len(s))
	for _, label := range s {
		if bare, negative := strings.CutPrefix(string(label), "-"); negative {
			points = append(points, Label(bare), label)
		} else {
			label = Label(strings.TrimPrefix(bare, "+"))
			points = append(points, "-"+label, label)
		}
	}
	return points, nil
}

// Apply returns the state that w leads to from s.
func (p *Puzzle) Apply(s State, w Word) (State, error) { return p.Permute(s, p.Perm(w)) }

// Permute returns the state that an element of the puzzle's group leads to from s.
func (p *Puzzle) Permute(s State, element Perm) (State, error) {
	points, err := p.points(s, "state")
	if err != nil {
		return nil, err
	}
	step := len(points) / len(s)
	result := make(State, len(s))
	for i := range result {
		result[i] = points[element[i*step+step-1]]
	}
	return result, nil
}

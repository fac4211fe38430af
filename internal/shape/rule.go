package shape

import (
	"fmt"
	"strconv"
	"strings"
)

// A Rule names all moves of a kind without listing them, as a puzzle must that has millions.
type Rule struct {
	Kind Kind
	// format has a verb for each of the numbers in a step's name, and step is the inverse of numbers.
	format  string
	numbers func(Step) []any
	step    func(numbers [4]int) Step
}

// rules has those of the built-in families that a formula solves at sizes past the limits on moves.
// Their names count places from 0, and include the last place of a block.
var rules = map[string]*Rule{
	"signed-reversals": {
		Kind:    SignedReversals,
		format:  "R[%d,%d]",
		numbers: func(s Step) []any { return []any{s[0], s[1] - 1} },
		step:    func(n [4]int) Step { return Reversal(n[0], n[1]+1) },
	},
	"all-transpositions": {
		Kind:    AllSwaps,
		format:  "(%d,%d)",
		numbers: func(s Step) []any { return []any{s[0], s[2]} },
		step:    func(n [4]int) Step { return Swap(n[0], n[1]) },
	},
	"stars": {
		Kind:    Star,
		format:  "S%d",
		numbers: func(s Step) []any { return []any{s[2]} },
		step:    func(n [4]int) Step { return Swap(0, n[0]) },
	},
	"block-interchange": {
		Kind:    BlockInterchanges,
		format:  "I[%d,%d,%d,%d]",
		numbers: func(s Step) []any { return []any{s[0], s[1] - 1, s[2], s[3] - 1} },
		step:    func(n [4]int) Step { return Exchange(n[0], n[1]+1, n[2], n[3]+1) },
	},
}

// RuleOf returns the rule of a built-in puzzle, such as "stars:5000", or of its family. Most have none.
func RuleOf(name string) *Rule {
	family, _, _ := strings.Cut(name, ":")
	return rules[family]
}

// Name returns the name of a step.
func (r *Rule) Name(s Step) string { return fmt.Sprintf(r.format, r.numbers(s)...) }

// Parse returns the step of a name, if that is a move on n tokens.
func (r *Rule) Parse(name string, n int) (Step, bool) {
	var numbers [4]int
	texts := strings.FieldsFunc(name, func(c rune) bool { return c < '0' || c > '9' })
	for i, text := range texts[:min(len(texts), len(numbers))] {
		numbers[i], _ = strconv.Atoi(text) // a number that is too large does not give the name back
	}
	s := r.step(numbers)
	return s, r.Kind.Has(s, n) && r.Name(s) == name
}

// Example returns one of the moves, for any n above 1.
func (r *Rule) Example() Step {
	if r.Kind == SignedReversals {
		return Reversal(0, 2)
	}
	return Swap(0, 1)
}

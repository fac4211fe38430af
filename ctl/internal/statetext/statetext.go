// Package statetext reads the forms of a state that only make sense once the puzzle is known, and
// points out labels that were probably not meant. A list of labels is left to puzzle.ParseState.
//
//	(1,2)(3,4)       cycles: the puzzle's goal, with the piece at 1 moved to 2 and so on
//	UUUUUUUUURRR…    facelets: a letter for each label, with nothing between them, or a cube's net
//	R U F'           a scramble: the goal after these moves
package statetext

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/puzzle"
)

// The notations say how to read "(3,1,2)", which is a list in Python and a cycle in GAP.
const (
	List   = "list"
	Cycles = "cycles"
)

// A Reader reads states for one puzzle, or one family.
type Reader struct {
	// Puzzle builds the puzzle for a state of so many labels, or with 0 the one that has a size of its own.
	Puzzle func(labels int) (*puzzle.Puzzle, error)
	// Notation is List or Cycles. If it is empty, one pair of parentheses is a list when it has a label
	// for every position, and otherwise a cycle.
	Notation string
}

// Read returns a state. If the text has two readings, note says which was taken and how to get the other.
func (r Reader) Read(text string) (state puzzle.State, note string, err error) {
	switch p, isCycles := cycletext.Parse(text); {
	case !isCycles:
	case p.Form == cycletext.SymPy:
		return r.readSymPy(text, p)
	case couldBeList(p):
		return r.readListOrCycle(text, p)
	default:
		return r.readCycles(p)
	}
	if state, isNet := r.readNet(text); isNet {
		return state, "the state was read as a cube's net: U above the row L F R B, and D below it", nil
	}
	state, err = r.readList(text)
	switch scrambled, wordErr := r.readScramble(text, state); {
	case wordErr != nil:
		return nil, "", wordErr
	case scrambled != nil:
		return scrambled, "the state was read as the moves that scramble the goal", nil
	}
	return state, "", err
}

func (r Reader) readList(text string) (puzzle.State, error) {
	state, err := puzzle.ParseState(text)
	if err == nil {
		state, err = r.spread(state)
	}
	if err == nil && len(state) == 1 {
		err = r.checkLoneLabel(string(state[0]))
	}
	return state, err
}

// checkLoneLabel refuses a word, or digits run together, that would pass for a solved stack of one.
func (r Reader) checkLoneLabel(label string) error {
	if p, err := r.Puzzle(1); err != nil || len(p.DistinctMoves()) > 0 {
		return nil //nolint:nilerr // the caller will say what is wrong with the puzzle
	}
	var digits puzzle.State
	for _, digit := range label[:min(len(label), 8)] {
		digits = append(digits, puzzle.Label(digit))
	}
	number, err := strconv.Atoi(label)
	if len(digits) == 1 || err == nil && number < 1000 && (len(digits) < 3 || !isNumbering(digits)) {
		return nil
	}
	return puzzle.Invalid("the state %.40q is a single label; part its labels with spaces or commas", label)
}

// spread gives each character a position of its own, if the words are a facelet string: too few to
// be a state, for a puzzle whose labels are single characters. A cube's faces may be a word each.
func (r Reader) spread(words puzzle.State) (puzzle.State, error) {
	const mostFaces = 20
	if len(words) > mostFaces || slices.ContainsFunc(words, isCharacter) {
		return words, nil
	}
	letters := strings.ReplaceAll(words.String(), " ", "")
	count := utf8.RuneCountInString(letters)
	p, err := r.Puzzle(0)
	sized := err == nil
	if !sized && count <= puzzle.MaxPoints && (len(words) == 1 || strings.Trim(letters, "0123456789") != "") {
		p, err = r.Puzzle(count)
	}
	if err != nil || p.Size() == len(words) {
		return words, nil // the caller will say what is wrong with the puzzle
	}
	goal := p.Goal(nil)
	hasColours := !isNumbering(goal) && !slices.ContainsFunc(goal, func(l puzzle.Label) bool { return !isCharacter(l) })
	isDigits := sized && len(words) == 1 && count == p.Size() && strings.Trim(letters, "0123456789*") == ""
	switch {
	case !hasColours && !isDigits:
		return words, nil
	case count != p.Size():
		return nil, puzzle.Invalid("the state has %d letters, but %s has %d facelets", count, p.Name(), p.Size())
	}
	state := make(puzzle.State, 0, count)
	for _, letter := range letters {
		state = append(state, puzzle.Label(letter))
	}
	return state, nil
}

func isCharacter(label puzzle.Label) bool { return utf8.RuneCountInString(string(label)) == 1 }

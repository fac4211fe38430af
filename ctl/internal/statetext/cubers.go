package statetext

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/cayleyd/cayleyd/puzzle"
)

// This file has the two ways in which cubers show a state: unfolded, and by the moves that made it.

// faceOrder is the order of a facelet string.
const faceOrder = "URFDLB"

// readNet reads a cube that is unfolded as a cross, with any lines or brackets between its stickers:
//
//	  U
//	L F R B
//	  D
func (r Reader) readNet(text string) (state puzzle.State, ok bool) {
	if strings.Count(text, "\n") < 5 || len(text) > 64*puzzle.MaxPoints {
		return nil, false
	}
	var rows []puzzle.State
	for l := range strings.Lines(text) {
		if row := stickersIn(l); row != nil {
			rows = append(rows, row)
		}
	}
	side := len(rows) / 3
	if side < 2 || len(rows) != 3*side {
		return nil, false
	}
	for i, row := range rows {
		if isBelt := i/side == 1; isBelt && len(row) != 4*side || !isBelt && len(row) != side {
			return nil, false
		}
	}
	corners := map[rune][2]int{'U': {0, 0}, 'L': {1, 0}, 'F': {1, 1}, 'R': {1, 2}, 'B': {1, 3}, 'D': {2, 0}}
	var solved puzzle.State
	for _, face := range faceOrder {
		top, left := side*corners[face][0], side*corners[face][1]
		for _, row := range rows[top : top+side] {
			state = append(state, row[left:left+side]...)
		}
		solved = append(solved, slices.Repeat(puzzle.State{puzzle.Label(face)}, side*side)...)
	}
	p, err := r.Puzzle(len(state))
	return state, err == nil && slices.Equal(p.Goal(nil), solved)
}

// stickersIn returns the labels on a line of a net. Numbers stand apart, but letters may be run together.
func stickersIn(line string) (row puzzle.State) {
	isFrame := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for word := range strings.FieldsFuncSeq(line, isFrame) {
		if strings.ContainsFunc(word, unicode.IsDigit) {
			row = append(row, puzzle.Label(word))
			continue
		}
		for _, letter := range word {
			row = append(row, puzzle.Label(letter))
		}
	}
	return row
}

// StartsWithNet reports whether the first paragraph of a file is a cube's net.
func (r Reader) StartsWithNet(text string) bool {
	for _, first := range Paragraphs(text) {
		_, isNet := r.readNet(first)
		return isNet
	}
	return false
}

// Paragraphs yields the parts of a text between empty lines, each with the number of its first line.
func Paragraphs(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		var paragraph strings.Builder
		number, first := 0, 1
		for l := range strings.Lines(text + "\n\n") {
			number++
			if strings.TrimSpace(l) != "" {
				paragraph.WriteString(l)
				continue
			}
			if paragraph.Len() > 0 && !yield(first, paragraph.String()) {
				return
			}
			paragraph.Reset()
			first = number + 1
		}
	}
}

// scrambleTitle is what timers put before a scramble.
var scrambleTitle = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(?:\d+[.)] |(?i:scramble)\s*:)`)
})

// readScramble returns the state that a word leads to from the goal. It returns neither a state nor an error
// if the text is more likely the labels in list. Numbers are never a word, though they name some puzzles' moves.
func (r Reader) readScramble(text string, list puzzle.State) (puzzle.State, error) {
	if !strings.ContainsFunc(text, unicode.IsLetter) || len(text) > 64*puzzle.MaxPoints {
		return nil, nil
	}
	p, err := r.Puzzle(0)
	if err != nil {
		return nil, nil //nolint:nilerr // a list may yet give the puzzle its size
	}
	goal := p.Goal(nil)
	text = scrambleTitle().ReplaceAllString(text, "")
	if len(list) == len(goal) && fits(p, list, p.Goal(list)) || resemblesFacelets(text, goal) {
		return nil, nil
	}
	word, err := p.ParseExpression(text)
	if err == nil {
		return word.Puzzle().Permute(goal, word.Perm())
	}
	if hasPrime(text) && list != nil && len(list) != len(goal) {
		return nil, puzzle.Invalid("the state has %d labels, but %s takes %d; nor is it a scramble: %w",
			len(list), p.Name(), len(goal), err)
	}
	return nil, nil
}

// hasPrime tells the mark of an inverse from the quotes in a list.
func hasPrime(text string) bool {
	return strings.ContainsAny(text, "'’′") && !strings.ContainsAny(text, "[,")
}

// resemblesFacelets holds for text in the goal's letters that is unlike a scramble. A cube's faces also name
// its moves, and facelets with some missing must not pass for a word. A scramble has counts or primes, or
// is short, or never turns a face twice in a row.
func resemblesFacelets(text string, goal puzzle.State) bool {
	const short = 8
	if hasPrime(text) || strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	}
	var letters []rune
	for _, c := range text {
		if slices.Contains(goal, puzzle.Label(c)) {
			letters = append(letters, c)
		}
	}
	count := len(letters)
	repeats := len(slices.Compact(letters)) < count
	areApart := len(strings.Fields(text)) >= count
	return repeats && (count > short || !areApart) || 4*count > 3*len(goal)
}

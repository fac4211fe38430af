package statetext

import (
	"slices"
	"strings"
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

// readScramble returns the state that a word leads to from the goal, if the text is more likely a word than
// the labels in list. Numbers are never a word, though they name the moves of some puzzles.
func (r Reader) readScramble(text string, list puzzle.State) (state puzzle.State, ok bool) {
	if !strings.ContainsFunc(text, unicode.IsLetter) || len(text) > 64*puzzle.MaxPoints {
		return nil, false
	}
	p, err := r.Puzzle(0)
	if err != nil {
		return nil, false
	}
	goal := p.Goal(nil)
	if len(list) == len(goal) && fits(p, list, p.Goal(list)) || resemblesFacelets(text, goal) {
		return nil, false
	}
	word, err := p.ParseExpression(text)
	if err != nil {
		return nil, false
	}
	state, err = word.Puzzle().Permute(goal, word.Perm())
	return state, err == nil
}

// resemblesFacelets holds for text that has nothing but the goal's letters, and more than a short scramble would.
// A cube's faces also name its moves, and facelets with one missing must not pass for a word.
func resemblesFacelets(text string, goal puzzle.State) bool {
	letters := 0
	for _, c := range text {
		if c == '\'' && !strings.Contains(text, "[") || unicode.IsDigit(c) {
			return false
		}
		if slices.Contains(goal, puzzle.Label(c)) {
			letters++
		}
	}
	return 3*letters > len(goal) || letters > 8
}

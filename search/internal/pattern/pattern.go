// Package pattern restates a problem as pairs of a start and a goal, where its goals may leave places open.
//
// In the goal "1 2 * *" the labels 3 and 4 may lie in either open place. The search needs nothing new for
// that: give 3 and 4 one colour, and the start "4 1 3 2" becomes "* 1 * 2", an ordinary problem with
// repeated labels.
//
// It is harder if a label is named less often than it occurs, as in "A * * *" from "B A B A". Either A may
// be the one that comes first, and each choice is a problem of its own. See Pattern.Choose.
//
//	problem.go   a start with several goals, and the check of a path against them
//	pattern.go   one goal
//	choose.go    the ordinary problems that it comes to
//	sample.go    picking some of those, where they are too many
package pattern

import (
	"math"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// Open is the label of a place that a goal leaves open.
const Open puzzle.Label = "*"

// anyColour marks the open points of a mask. No puzzle has so many colours.
const anyColour = math.MaxUint16

// IsOpen reports whether a goal leaves places open. If the start has a * too, that is a label like any other.
func IsOpen(start, goal puzzle.State) bool {
	return slices.Contains(goal, Open) && !slices.Contains(start, Open)
}

// A Pattern is a start with a goal that may be open.
type Pattern struct {
	// Pair has one of the states that match as its goal.
	puzzle.Pair
	// Mask is Goal, but with anyColour on the open points.
	Mask puzzle.Colouring
}

// New checks that the goal names only labels that the start has.
func New(p *puzzle.Puzzle, start, goal puzzle.State) (Pattern, error) {
	if !IsOpen(start, goal) || len(start) != len(goal) {
		pair, err := p.Pair(start, goal)
		return Pattern{pair, pair.Goal}, err
	}
	filled, err := Fill(p, start, goal)
	if err != nil {
		return Pattern{}, err
	}
	pair, err := p.Pair(start, filled)
	if err != nil {
		return Pattern{}, err
	}
	mask := slices.Clone(pair.Goal)
	pointsEach := len(mask) / len(goal)
	for point := range mask {
		if goal[point/pointsEach] == Open {
			mask[point] = anyColour
		}
	}
	return Pattern{pair, mask}, nil
}

// Fill returns a state with the labels of start that matches an open goal. That is the puzzle's own goal
// if it matches.
func Fill(p *puzzle.Puzzle, start, goal puzzle.State) (puzzle.State, error) {
	token := func(label puzzle.Label) puzzle.Label {
		if p.Size() < p.Degree() { // the sign only says which way the token faces
			return puzzle.Label(strings.TrimLeft(string(label), "+-"))
		}
		return label
	}
	unplaced := map[puzzle.Label]int{}
	for _, label := range start {
		unplaced[token(label)]++
	}
	for i, label := range goal {
		left, exists := unplaced[token(label)]
		switch {
		case label == Open:
		case !exists:
			return nil, puzzle.Invalid("the goal has the label %.24q at position %d, but the state has none", label, i+1)
		case left == 0:
			return nil, puzzle.Invalid("the goal has the label %.24q once too often, at position %d", label, i+1)
		default:
			unplaced[token(label)]--
		}
	}

	own := p.Goal(start)
	agrees := func(own, wanted puzzle.Label) bool { return wanted == Open || wanted == own }
	if _, err := p.Pair(start, own); err == nil && slices.EqualFunc(own, goal, agrees) {
		return own, nil
	}
	filled := slices.Clone(goal)
	place := 0
	for _, label := range start {
		if unplaced[token(label)] > 0 {
			unplaced[token(label)]--
			place += slices.Index(goal[place:], Open)
			filled[place] = label
			place++
		}
	}
	return filled, nil
}

// IsOpen reports whether any point is open.
func (p Pattern) IsOpen() bool { return slices.Contains(p.Mask, anyColour) }

// Masks returns the Mask in each rotation at which a path may end.
func (p Pattern) Masks(game *rules.Game) ([]puzzle.Colouring, error) {
	target, err := game.Accepted(puzzle.Pair{Goal: p.Mask})
	return target.Goals(), err
}

// Wrong counts the points at which a state differs from a mask.
func Wrong(state []uint16, mask puzzle.Colouring) (wrong int) {
	for point, colour := range mask {
		if colour != anyColour && state[point] != colour {
			wrong++
		}
	}
	return wrong
}

// Matches reports whether an element of the group takes a start to a state that matches a mask.
func Matches(start puzzle.Colouring, element puzzle.Perm, mask puzzle.Colouring) bool {
	for point, colour := range mask {
		if colour != anyColour && start[element[point]] != colour {
			return false
		}
	}
	return true
}

// A choice says, for each point of the start, whether its token is to go to a named point.
type choice []bool

// pairFor gives the open points, and the tokens that were not chosen, one colour.
func (p Pattern) pairFor(chosen choice) puzzle.Pair {
	numbers := map[uint16]uint16{} // in the order in which the goal shows them, as every Pair has it
	pair := puzzle.Pair{Start: make(puzzle.Colouring, len(p.Mask)), Goal: make(puzzle.Colouring, len(p.Mask))}
	for point, colour := range p.Mask {
		if _, known := numbers[colour]; !known {
			numbers[colour] = uint16(len(numbers))
		}
		pair.Goal[point] = numbers[colour]
	}
	for point, colour := range p.Start {
		if !chosen[point] {
			colour = anyColour
		}
		pair.Start[point] = numbers[colour]
	}
	return pair
}

// Blurred returns a start with a * for each label that one of its pairs does not tell from the others.
func Blurred(start, goal puzzle.State, pair puzzle.Pair) puzzle.State {
	if !IsOpen(start, goal) {
		return start
	}
	pointsEach := len(pair.Goal) / len(goal)
	open := pair.Goal[slices.Index(goal, Open)*pointsEach]
	blurred := slices.Clone(start)
	for i := range blurred {
		if pair.Start[i*pointsEach] == open {
			blurred[i] = Open
		}
	}
	return blurred
}

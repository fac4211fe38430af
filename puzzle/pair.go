package puzzle

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/puzzle/internal/stateform"
)

// A Colouring is a state with small numbers for labels, one per point.
type Colouring []uint16

// A Pair is a start and a goal with their labels numbered in the order in which the goal first
// shows them. Where all labels differ, Goal is therefore the identity and Start the relative
// permutation, so that all queries on a puzzle share one goal.
type Pair struct {
	Start, Goal Colouring
	// Wildcards is the number of points that may be left wrong.
	Wildcards int
}

// Pair checks that two states fit the puzzle and hold the same labels. One may count from 0 and
// the other from 1.
func (p *Puzzle) Pair(start, goal State) (Pair, error) {
	from, err := p.points(start, "state")
	if err != nil {
		return Pair{}, err
	}
	to, err := p.points(rebase(goal, start), "goal")
	if err != nil {
		return Pair{}, err
	}
	pair := Pair{Start: make(Colouring, len(from)), Goal: make(Colouring, len(to))}
	colours := make(map[Label]uint16, len(to))
	spare := make([]int, len(to)) // per colour, its places in the goal that the start has yet to fill
	for i, label := range to {
		colour, known := colours[label]
		if !known {
			colour = uint16(len(colours))
			colours[label] = colour
		}
		pair.Goal[i] = colour
		spare[colour]++
	}
	stray := -1
	for i, label := range from {
		if colour, known := colours[label]; known && spare[colour] > 0 {
			pair.Start[i] = colour
			spare[colour]--
		} else if stray < 0 {
			stray = i / (len(from) / len(start))
		}
	}
	if stray < 0 {
		return pair, nil
	}
	missing := slices.IndexFunc(pair.Goal, func(colour uint16) bool { return spare[colour] > 0 })
	missing /= len(to) / len(goal)
	suspects := p.suspects(start, to, start[stray], to[missing])
	return Pair{}, Invalid(
		"stray label %q at position %s of the state: the goal has no place for it, and its label %q is missing",
		limits.Clip(string(start[stray])), eitherOf(suspects), limits.Clip(string(goal[missing])))
}

// suspects returns the positions at which a label of start could stand in place of one that is missing.
func (p *Puzzle) suspects(start, goal State, stray, missing Label) (positions []int) {
	for i, label := range start {
		if label == stray {
			positions = append(positions, i)
		}
	}
	if len(positions) == 1 || p.signed {
		return positions
	}
	return group.Suspects(p.group(), start, goal, positions, missing)
}

// rebase renumbers s to count from where like does, if both are numberings.
func rebase(s, like State) State {
	have, ok := stateform.Numbering(s)
	want, likeOK := stateform.Numbering(like)
	if !ok || !likeOK || have == want {
		return s
	}
	rebased := make(State, len(s))
	for i, label := range s {
		value, _ := strconv.Atoi(string(label))
		rebased[i] = Label(strconv.Itoa(value - have + want))
	}
	return rebased
}

// Distinct reports whether all labels differ.
func (p Pair) Distinct() bool { return int(p.Goal[len(p.Goal)-1]) == len(p.Goal)-1 }

// Wrong returns the number of points that differ from the goal after element acts on the start.
func (p Pair) Wrong(element Perm) int { return p.plain().Wrong(element) }

func (p Pair) plain() group.Pair {
	return group.Pair{Start: p.Start, Goal: p.Goal, Wildcards: p.Wildcards}
}

// Relabel returns c, a rearrangement of a pair's start, in the labels of that start.
func (p *Puzzle) Relabel(c Colouring, start State, pair Pair) State {
	points, _ := p.points(start, "state") // the pair was made from it
	labels := make(State, len(points))
	for i, colour := range pair.Start {
		labels[colour] = points[i]
	}
	step := len(points) / len(start)
	state := make(State, len(start))
	for i := range state {
		state[i] = labels[c[i*step+step-1]]
	}
	return state
}

// eitherOf words positions, which count from 0, as "2, 5 or 9".
func eitherOf(positions []int) string {
	const shown = 12
	var numbers []string
	for _, position := range positions {
		numbers = append(numbers, strconv.Itoa(position+1))
	}
	last := len(numbers) - 1
	switch {
	case last == 0:
		return numbers[0]
	case last > shown:
		return strings.Join(numbers[:shown], ", ") + ", … or " + numbers[last]
	}
	return strings.Join(numbers[:last], ", ") + " or " + numbers[last]
}

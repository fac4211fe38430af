package statetext

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/puzzle"
)

// cyclesFromZero is the notation of a file in which some cycles show that all count from 0.
const cyclesFromZero = "cycles from 0"

// couldBeList holds for one pair of parentheses, which is also how Python writes a list.
func couldBeList(p cycletext.Permutation) bool {
	return len(p.Cycles) == 1 && p.Form != cycletext.SymPy && p.Form != cycletext.Mathematica
}

// readListOrCycle reads text for which couldBeList holds.
func (r Reader) readListOrCycle(text string, p cycletext.Permutation) (puzzle.State, string, error) {
	if r.Notation == Cycles || r.Notation == cyclesFromZero {
		return r.readCycles(p)
	}
	list, listErr := r.readList(text)
	if r.Notation == List {
		return list, "", listErr
	}
	moved, _, cycleErr := r.readCycles(p)
	switch shown := strings.TrimSpace(text); {
	case len(p.Points()) == 0: // as () is no list
		return moved, "", cycleErr
	case cycleErr != nil:
		return list, "", listErr
	case len(list) == len(moved):
		return list, fmt.Sprintf("%.60s was read as a list of labels; if it is a cycle, give --notation cycles", shown), nil
	default:
		return moved, fmt.Sprintf("%.60s was read as a cycle, since it does not have %d labels; "+
			"if it is a list, give --notation list", shown, len(moved)), nil
	}
}

// readCycles acts on the goal as a move with these cycles would.
func (r Reader) readCycles(written cycletext.Permutation) (state puzzle.State, note string, err error) {
	p, err := r.Puzzle(0)
	if errors.Is(err, puzzle.ErrNoSize) {
		return nil, "", puzzle.Invalid("cycles do not say how many labels a state has, so %w", err)
	}
	if err != nil {
		return nil, "", err
	}
	first := 1
	switch {
	case r.Notation == cyclesFromZero || written.Form == cycletext.SymPy || slices.Contains(written.Points(), 0):
		first = 0
	case startsWithLastPoint(written, p.Size()):
		first = 0
		note = fmt.Sprintf("the cycles were counted from 0, since they start with (%d) as SymPy's do; "+
			"to count from 1, leave that out", written.Highest())
	}
	goal := p.Goal(nil)
	if point := max(written.Highest(), written.Size-1); point-first >= len(goal) {
		return nil, "", puzzle.Invalid("the cycles have the point %d, but the puzzle's are %d to %d",
			point, first, first+len(goal)-1)
	}
	if point, found := written.Repeated(); found {
		return nil, "", puzzle.Invalid("the cycles have the point %d twice; multiply them out first", point)
	}
	state = make(puzzle.State, len(goal))
	for from, to := range written.Images(len(goal), first) {
		if written.Form == cycletext.SymPy { // its p(goal) takes each label from the image
			from, to = to, from
		}
		state[to] = goal[from]
	}
	return state, note, nil
}

// startsWithLastPoint holds for (5)(1 3 2). SymPy prints its last point first if that does not move.
func startsWithLastPoint(p cycletext.Permutation, size int) bool {
	if p.Form != cycletext.Plain || len(p.Cycles) < 2 || p.Highest() >= size {
		return false
	}
	isFixed := func(cycle []int) bool { return len(cycle) < 2 }
	return slices.Equal(p.Cycles[0], []int{p.Highest()}) && !slices.ContainsFunc(p.Cycles[1:], isFixed)
}

// readSymPy reads a call such as Permutation(0, 2, 1). Unlike other cycles, it has a size of its own.
func (r Reader) readSymPy(text string, p cycletext.Permutation) (state puzzle.State, note string, err error) {
	if state, _, err = r.readCycles(p); errors.Is(err, puzzle.ErrNoSize) {
		state, err = puzzle.ParseState(text)
	}
	if err == nil && len(p.Cycles) == 1 && len(p.Cycles[0]) == len(state) {
		note = "Permutation(…) was read as a cycle, as SymPy does; a list of labels is written Permutation([…])"
	}
	return state, note, err
}

// NotationOf returns the notation that some states of one file agree on, or "" if they show none.
// The rows of a file are read alike, so that a list with a label missing is not taken for a cycle,
// and cycles that happen to lack the point 0 count from it like the others.
func (r Reader) NotationOf(texts []string) (notation, note string) {
	p, err := r.Puzzle(0)
	if err != nil || r.Notation == List {
		return r.Notation, ""
	}
	var lists, short, certain, fromZero int
	for _, text := range texts {
		written, ok := cycletext.Parse(text)
		if !ok || written.Form == cycletext.SymPy || written.Form == cycletext.Mathematica {
			continue
		}
		if slices.Contains(written.Points(), 0) || startsWithLastPoint(written, p.Size()) {
			fromZero++
		}
		switch {
		case !couldBeList(written):
			certain++
		case len(written.Points()) == p.Size():
			lists++
		default:
			short++
		}
	}
	switch {
	case certain > 0 || r.Notation == Cycles:
	case short > lists:
		note = "states in parentheses were read as cycles; if they are lists of labels, give --notation list"
	case lists > 0:
		return List, "states in parentheses were read as lists of labels; if they are cycles, give --notation cycles"
	default:
		return "", ""
	}
	if fromZero == 0 {
		return Cycles, note
	}
	if note == "" && fromZero < certain+short+lists {
		note = "the cycles of all rows were counted from 0, since some show that they do"
	}
	return cyclesFromZero, note
}

package orbits

import (
	"fmt"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A problem is a start and a goal on a board.
type problem struct {
	*tables
	// pair has the puzzle's own points. Its goal can be reached exactly.
	pair puzzle.Pair
	// start and goal have a label for the piece at each place. Each orbit numbers its own from 0.
	start, goal []uint16
	// kinds is the number of labels in each orbit. Where it is the orbit's size, its parity matters.
	kinds []int
	parities
}

func newProblem(t *task.Task, tables *tables) *problem {
	asked := t.Pair()
	p := &problem{tables: tables, pair: puzzle.Pair{Start: asked.Start}}
	p.pair.Goal = puzzle.Colouring(puzzle.Perm(asked.Start).Then(t.Elements[0]))
	p.pair.Wildcards = max(0, asked.Wildcards-asked.Wrong(t.Elements[0]))
	for _, o := range p.orbits {
		labels := map[string]uint16{}
		label := func(c puzzle.Colouring, place []uint16) uint16 {
			look := fmt.Sprint(coloursOn(c, place))
			if _, known := labels[look]; !known {
				labels[look] = uint16(len(labels))
			}
			return labels[look]
		}
		for _, place := range o.Places {
			p.goal = append(p.goal, label(p.pair.Goal, place))
		}
		for _, place := range o.Places {
			p.start = append(p.start, label(p.pair.Start, place))
		}
		p.kinds = append(p.kinds, len(labels))
	}
	p.findParities()
	return p
}

func coloursOn(c puzzle.Colouring, points []uint16) puzzle.Colouring {
	colours := make(puzzle.Colouring, len(points))
	for i, point := range points {
		colours[i] = c[point]
	}
	return colours
}

func (p *problem) distinct(o int) bool { return p.kinds[o] == p.orbits[o].size() }

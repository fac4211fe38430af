// Package stackbeam is a beam for stacks of pancakes. It scores the chance of finishing without a
// wasted move.
//
// A flip can only join the top pancake to another. In 3 5 4 1 2 the 3 can go next to the 4 or the 2, and
// the second is no use, since it would part 1 from 2. So at most two flips mend a gap, and they are found
// without reading the rest of the stack. A node takes constant time but for its copy. The beam wins on
// every plain stack, where it is mostly within two moves of the count of gaps.
//
//	stackbeam.go   the method
//	guide.go       its score
package stackbeam

import (
	"math"

	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the stack beam.
var Method = method.Method{
	Name:      "stack-beam",
	Strategy:  task.Beam,
	Applies:   applies,
	NewFinder: newFinder,
}

func applies(t *task.Task) bool {
	// A byte must hold each pancake and the plate.
	return t.Reachable() && t.Degree() < math.MaxUint8 && t.Line() != nil && t.Line().Flips() != nil
}

func newFinder(t *task.Task) method.Finder {
	t = t.Spelling(t.Elements[0])
	line := t.Line()
	root := beam.Node{State: line.In(t.Start), Where: line.In(t.Pack(t.Elements[0]))}
	all := make(beam.Lanes, t.Threads)
	for lane := range all {
		all[lane] = beam.New(t, beam.Config{
			ChildWork: 20,
			Guides:    []beam.Guide{newGuide(line, root.State)},
			Roots:     []beam.Node{root},
			Numbering: line.Numbering,
			Unaided:   true,
			Lane:      lane,
		})
	}
	return all
}

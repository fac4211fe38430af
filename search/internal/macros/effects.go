package macros

import (
	"math"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// effects works out what words do. On long rings a macro is mostly runs of one move, and each takes one step.
type effects struct {
	g *graph.Graph
	// powers has, for each move in turn, the effect of a run of 1, 2 and so on up to longest.
	powers            kernel.Rows
	longest           int
	runs              puzzle.Word
	scratch, identity kernel.Rows
}

// The powers take up to powersBytes, so that they stay in the processor's cache.
const powersBytes = 128 << 10

func newEffects(g *graph.Graph) *effects {
	moves := g.Count(g.Forward)
	e := &effects{g: g, scratch: g.Make(2), identity: g.Identity()}
	e.longest = max(1, min(g.Degree(), powersBytes/len(g.Forward), math.MaxUint16/moves))
	for m := range moves {
		power := e.identity
		for range e.longest {
			power = g.After(power, puzzle.Word{puzzle.Move(m)})
			e.powers = append(e.powers, power...)
		}
	}
	return e
}

// of returns a word's permutation, which is valid until the next call.
func (e *effects) of(word puzzle.Word) kernel.Rows {
	e.runs = e.runs[:0]
	for at := 0; at < len(word); {
		m, run := word[at], 1
		for run < e.longest && at+run < len(word) && word[at+run] == m {
			run++
		}
		e.runs = append(e.runs, puzzle.Move(int(m)*e.longest+run-1))
		at += run
	}
	return e.g.Fold(e.scratch, e.identity, e.powers, e.runs)
}

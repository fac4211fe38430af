package powers

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A triple is the 3-cycle that gives its first point the token of the second, the second that of the third,
// and the third that of the first.
type triple [3]uint16

func (t triple) apply(state puzzle.Perm) {
	first := state[t[0]]
	state[t[0]] = state[t[1]]
	state[t[1]] = state[t[2]]
	state[t[2]] = first
}

// A core is a word for a triple.
type core struct {
	word   puzzle.Word
	points triple
}

// Bytes returns the core's memory.
func (c core) Bytes() int64 { return 2 * int64(len(c.word)) }

var coreKey = knowledge.TableKey[core]{Name: "power"}

// obtainCore returns the puzzle's core, which has no word if there is none.
func obtainCore(ctx context.Context, t *task.Task) (core, error) {
	return coreKey.Obtain(ctx, t.Store.Puzzle(), knowledge.Recipe[core]{
		Improve: func(ctx context.Context, _ core, _ *budget.Lease) (core, error) { return findCore(ctx, t.Graph) },
	})
}

// At most wordsPerPoint words are tried for each point, of which some dozens should serve.
const wordsPerPoint = 300

// findCore returns the shortest power that is a 3-cycle, among those of the shortest words.
func findCore(ctx context.Context, g *graph.Graph) (core, error) {
	var best core
	words := []puzzle.Word{nil}
	for i := 0; i < len(words); i++ {
		word := words[i]
		if clock.Spend(ctx, 500+10*g.Degree()) {
			return core{}, ctx.Err()
		}
		// An exponent is seldom far below the number of points.
		if best.word != nil && len(word)*g.Degree()*3/4 >= len(best.word) {
			break
		}
		if leastRotation(word) {
			exponent, points := isolateThreeCycle(g.Puzzle.Perm(word))
			if exponent > 0 && (best.word == nil || exponent*len(word) < len(best.word)) {
				best = core{slices.Repeat(word, exponent), points}
			}
		}
		for _, m := range g.Active {
			if len(words) < wordsPerPoint*g.Degree() && (len(word) == 0 || !g.Undoes(word[len(word)-1], m)) {
				words = append(words, append(slices.Clone(word), m))
			}
		}
	}
	return best, nil
}

// leastRotation reports whether a word comes first among its rotations, which all have cycles of the same lengths.
func leastRotation(word puzzle.Word) bool {
	twice := slices.Concat(word, word)
	for i := range word {
		if slices.Compare(twice[i:i+len(word)], word) < 0 {
			return false
		}
	}
	return true
}

// isolateThreeCycle returns the least exponent that leaves only one 3-cycle of a permutation, and the triple
// that the power is. The exponent is 0 if there is none, or only a huge one.
func isolateThreeCycle(p puzzle.Perm) (exponent int, points triple) {
	const mostPerPoint = 16
	exponent = 1
	var three []uint16
	for _, cycle := range p.Cycles() {
		if len(cycle) == 3 && three == nil {
			three = cycle
			continue
		}
		exponent = leastCommonMultiple(exponent, len(cycle))
		if exponent%3 == 0 || exponent > mostPerPoint*len(p) {
			return 0, triple{}
		}
	}
	if three == nil {
		return 0, triple{}
	}
	return exponent, triple{three[0], three[exponent%3], three[2*exponent%3]}
}

package phases

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/kernel"
)

// stabilisers are the stabiliser chain of the subgroup that some steps generate, on packed rows. Planning needs
// thousands of them, so they are sampled. One that stops short does no harm beyond a poorer plan.
type stabilisers struct {
	*model
	*group.Chain[byte]
}

func newStabilisers(m *model) *stabilisers {
	compose := func(dst, p, q []byte) { m.Compose(dst, p, q) }
	return &stabilisers{m, group.NewChain(m.base, m.Identity(), compose)}
}

// generate makes g the chain of some steps, and returns it.
func (g *stabilisers) generate(steps stepSet) *stabilisers {
	g.Sample(g.rowsOf(steps), uint64(steps))
	return g
}

// members returns all the steps that are in the group.
func (g *stabilisers) members() (members stepSet) {
	for s := range g.steps {
		if g.Has(g.row(s)) {
			members |= only(s)
		}
	}
	return members
}

// solves reports whether it finds an element of the group that solves a state. Among alike pieces it takes the
// first, so it may miss one. scratch has two rows.
func (g *stabilisers) solves(x, scratch kernel.Rows) bool {
	state, next := g.Row(scratch, 0), g.Row(scratch, 1)
	g.Compose(state, g.labels, x)
	levels := g.Levels
	for i, p := range g.base {
		want := g.labels[p]
		if state[p] == want {
			continue
		}
		l := &levels[i]
		rank := l.Rank(byte(bytes.IndexByte(state, want)))
		if g.loose[p] {
			rank = slices.IndexFunc(l.Orbit, func(q byte) bool { return state[q] == want })
		}
		if rank <= 0 {
			return false
		}
		g.Compose(next, state, l.Reps[rank])
		state, next = next, state
	}
	return true
}

// logOrder returns the natural logarithm of the number of elements.
func (g *stabilisers) logOrder() (sum float64) {
	for _, l := range g.Levels {
		sum += math.Log(float64(len(l.Orbit)))
	}
	return sum
}

// logImages estimates the logarithm of the number of ways in which the group can arrange some marks. It is
// +Inf if the trials could not tell. visit, unless nil, sees the elements that they found to keep the marks.
//
// That number is one over the chance that a random element keeps the marks. Each trial goes down the chain,
// picks at random among the representatives that still keep them, and multiplies the fractions that did
// (Knuth's estimate of the size of a search tree).
func (g *stabilisers) logImages(k marks, trials int, visit func(x kernel.Rows)) float64 {
	rng := rand.New(rand.NewPCG(1, 0))
	settled, fixed := g.Settled()
	settled[0] = append(settled[0], fixed...)
	sum := 0.0
	for range trials {
		x, chance := g.keeping(k, settled, rng)
		sum += chance
		if x != nil && visit != nil {
			visit(x)
		}
	}
	return -math.Log(sum / float64(trials))
}

// keeping is one trial. It returns nil and 0 if it meets a dead end.
func (g *stabilisers) keeping(k marks, settled [][]byte, rng *rand.Rand) (x kernel.Rows, chance float64) {
	x, next := g.Identity(), g.Make(1)
	partial := partialMap{marks: k}
	choices := make([]byte, 0, g.Degree())
	chance = 1
	for i := range g.Levels {
		reps := g.Levels[i].Reps
		choices = choices[:0]
		for rank, rep := range reps {
			if !slices.ContainsFunc(settled[i], func(p byte) bool { return !partial.allows(p, x[rep[p]]) }) {
				choices = append(choices, byte(rank))
			}
		}
		if len(choices) == 0 {
			return nil, 0
		}
		chance *= float64(len(choices)) / float64(len(reps))
		g.Compose(next, x, reps[choices[rng.IntN(len(choices))]])
		x, next = next, x
		for _, p := range settled[i] {
			if !partial.allows(p, x[p]) {
				return nil, 0
			}
			partial.assign(p, x[p])
		}
	}
	return x, chance
}

// A partialMap is the start of a permutation that keeps some marks. Its entries are points plus 1, or 0.
type partialMap struct {
	marks
	image, source [maxPoints + 1]byte
}

func (m *partialMap) allows(p, q byte) bool {
	if m.image[p] != 0 || m.source[q] != 0 {
		return m.image[p] == q+1 && m.colour[p] == m.colour[q] && m.image[m.mate[p]] == m.mate[q]+1
	}
	mate, mateImage := m.mate[p], m.mate[q]
	bothFree := m.image[mate] == 0 && m.source[mateImage] == 0
	return m.colour[p] == m.colour[q] && (bothFree || m.image[mate] == mateImage+1)
}

// assign maps p to q, and so the mate of p to the mate of q.
func (m *partialMap) assign(p, q byte) {
	for m.image[p] == 0 {
		m.image[p], m.source[q] = q+1, p+1
		p, q = m.mate[p], m.mate[q]
	}
}

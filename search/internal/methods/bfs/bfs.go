// Package bfs finds shortest paths by breadth-first search.
//
// It grows a set of states from each end, always at the end with the smaller frontier, until the two
// meet. It holds every state that it has seen, so on TopSpin(14,4) it takes a second and some hundreds of
// megabytes where the ball's proof takes milliseconds. It shares little with the other provers, which
// makes it their check. It wins only where wildcards allow too many goals to list: it then searches from
// the start alone, and tests each state.
package bfs

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the strategy bfs.
var Method = method.Method{
	Name:      "bfs",
	Strategy:  task.BFS,
	Role:      method.OnRequest,
	Applies:   func(*task.Task) bool { return true },
	NewProver: newProver,
}

// Forward is the same search as the portfolio uses it, where the ball proves nothing.
var Forward = method.Method{
	Name:      "forward-bfs",
	Strategy:  task.BFS,
	Applies:   func(t *task.Task) bool { return !t.Store.Exact },
	NewProver: newProver,
}

// stateCost is what one thread takes to store and test a state.
const stateCost = 150 * time.Nanosecond

type prover struct {
	t *task.Task
	// backward is nil if the goals cannot be listed. grown is the end whose frontier is new.
	forward, backward, grown    *states.Layers
	forwardLease, backwardLease *budget.Lease
}

func newProver(t *task.Task) method.Prover {
	p := &prover{t: t, forwardLease: t.Memory.Lease(), backwardLease: t.Memory.Lease()}
	p.restart()
	return p
}

func (p *prover) restart() {
	t := p.t
	p.Close()
	p.forward = states.NewLayers(t.Graph, t.Start, false, p.forwardLease)
	if t.Store.Exact {
		p.backward = states.NewLayers(t.Graph, t.Store.Ball().Goals(), true, p.backwardLease)
	}
	p.grown = p.forward
}

func (p *prover) Close() {
	p.forwardLease.Release()
	p.backwardLease.Release()
}

// depth is that of both ends together.
func (p *prover) depth() int {
	if p.backward == nil {
		return p.forward.Depth()
	}
	return p.forward.Depth() + p.backward.Depth()
}

func (p *prover) Cost(length int) time.Duration {
	layers := float64(max(0, length-p.depth()))
	if p.backward != nil {
		layers /= 2
	}
	count := float64(frontier(p.forward)) * math.Pow(p.t.Branching(), layers)
	return clock.Estimate(count * float64(stateCost) / float64(p.t.Threads))
}

// Search has proved, even if time or memory runs out, that no path is as short as the two depths together.
func (p *prover) Search(ctx context.Context, q method.Question) (method.Answer, error) {
	for {
		if path := p.meeting(); path != nil {
			return method.Answer{Path: path, Bound: len(path)}, nil
		}
		if frontier(p.grown) == 0 {
			return method.Answer{Bound: task.None}, nil
		}
		answer := method.Answer{Bound: p.depth() + 1}
		if answer.Bound > q.Length {
			return answer, nil
		}
		p.grown = p.forward
		if p.backward != nil && frontier(p.backward) < frontier(p.forward) {
			p.grown = p.backward
		}
		if err := p.grown.Grow(ctx, p.t.Threads); err != nil {
			p.restart() // half a layer is of no use
			return answer, err
		}
	}
}

func frontier(s *states.Layers) int64 { return s.Sizes()[s.Depth()] }

// meeting returns the path through the first state of the new frontier that ends the search, or nil.
func (p *prover) meeting() puzzle.Word {
	const run = 4096 // states that a thread takes at a time
	runs := p.grown.Frontier(run)
	found := make([]kernel.Rows, len(runs))
	threads := min(p.t.Threads, int(frontier(p.grown)/run))
	kernel.Parallel(threads, len(runs), func(_, i int) {
		if p.backward == nil {
			found[i] = p.firstAccepted(runs[i])
		} else {
			found[i] = p.firstShared(runs[i])
		}
	})
	for _, state := range found {
		if state != nil && p.backward == nil {
			return p.forward.Path(state)
		}
		if state != nil {
			return slices.Concat(p.forward.Path(state), graph.Reversed(p.backward.Path(state)))
		}
	}
	return nil
}

func (p *prover) firstAccepted(rows kernel.Rows) kernel.Rows {
	t := p.t
	var state []uint16
	for i := range t.Count(rows) {
		state = t.Unpack(state[:0], t.Row(rows, i))
		if t.Target.Accepts(state) {
			return t.Row(rows, i)
		}
	}
	return nil
}

func (p *prover) firstShared(rows kernel.Rows) kernel.Rows {
	const batch = 32 // look-ups that wait for memory together
	t, other := p.t, p.backward
	if p.grown == p.backward {
		other = p.forward
	}
	hashes := make([]uint64, t.Count(rows))
	t.Hash(hashes, rows)
	for i, hash := range hashes {
		if i%batch == 0 {
			other.Prefetch(hashes[i:min(len(hashes), i+batch)])
		}
		if other.Has(t.Row(rows, i), hash) {
			return t.Row(rows, i)
		}
	}
	return nil
}

// Package bfs finds shortest paths by breadth-first search from both ends.
package bfs

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Search grows the end with the smaller frontier until the two meet. If time or memory runs out
// first, it has still proved that no path is as short as their two depths together.
func Search(ctx context.Context, t *task.Task) error {
	forwardLease, backwardLease := t.Memory.Lease(), t.Memory.Lease()
	defer forwardLease.Release()
	defer backwardLease.Release()
	forward := states.NewLayers(t.Graph, t.Start, false, forwardLease)
	backward := states.NewLayers(t.Graph, t.Side.Ball().Goals(), true, backwardLease)

	for grown, other := forward, backward; ; {
		if state := firstShared(t, grown, other); state != nil {
			t.OfferShortest(slices.Concat(forward.Path(state), graph.Reversed(backward.Path(state))), task.BFS)
			return nil
		}
		if frontier(grown) == 0 {
			t.ProveUnreachable()
			return nil
		}
		if t.Prove(task.Bound(forward.Depth() + backward.Depth() + 1)); t.Settled() {
			return nil
		}
		if frontier(other) < frontier(grown) {
			grown, other = other, grown
		}
		if err := grown.Grow(ctx, t.Threads); err != nil {
			return err
		}
	}
}

func frontier(s *states.Layers) int64 { return s.Sizes()[s.Depth()] }

// firstShared returns the first state of one search's frontier that the other has reached, or nil.
func firstShared(t *task.Task, grown, other *states.Layers) kernel.Rows {
	const run, batch = 4096, 32
	runs := grown.Frontier(run)
	shared := make([]kernel.Rows, len(runs))
	kernel.Parallel(min(t.Threads, int(frontier(grown)/run)), len(runs), func(_, i int) {
		hashes := make([]uint64, t.Count(runs[i]))
		t.Hash(hashes, runs[i])
		for j, hash := range hashes {
			if j%batch == 0 {
				other.Prefetch(hashes[j:min(len(hashes), j+batch)])
			}
			if other.Has(t.Row(runs[i], j), hash) {
				shared[i] = t.Row(runs[i], j)
				return
			}
		}
	})
	for _, state := range shared {
		if state != nil {
			return state
		}
	}
	return nil
}

// Package hub is the paper's transport network: a sparse highway tree from each end, and ICI
// between the two trees' closest nodes.
//
// A tree keeps only ten states of each of its 200 levels, so it reaches far with 2,000 nodes. Of the four
// million pairs of nodes, one is much closer than the roots are, and ICI has less to do there. Like ICI,
// it runs only when asked for.
//
//	hub.go    the choice of hubs, and the path through them
//	tree.go   a highway tree
package hub

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// maxCompared is how many nodes of each tree take part in the choice of hubs.
const maxCompared = 500

// Search returns a path between two states.
func Search(ctx context.Context, t *task.Task, o *ici.Setup, from, to kernel.Rows) (puzzle.Word, error) {
	lease := t.Memory.Lease()
	defer lease.Release()
	trees := [2]*tree{newTree(t.Graph, task.FromStart, from), newTree(t.Graph, task.FromGoal, to)}
	var errs [2]error
	kernel.Parallel(t.Threads, 2, func(_, i int) { errs[i] = trees[i].grow(ctx, o.Options, t.Rand(uint64(2+i)), lease) })
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	near, far := trees[0], trees[1]
	defer func() { o.Log.Trees = []ici.Tree{near.Tree, far.Tree} }()

	var between puzzle.Word
	if !matchHubs(near, far) {
		err := chooseHubs(ctx, t, o, near, far)
		if err == nil {
			between, err = ici.Search(ctx, t, o, near.state(near.Hub), far.state(far.Hub))
		}
		if err != nil {
			return nil, err
		}
	}
	return slices.Concat(near.path(near.Hub), between, graph.Reversed(far.path(far.Hub))), nil
}

// matchHubs looks for a node of both trees, and takes the one with the shortest way through it.
func matchHubs(near, far *tree) (matched bool) {
	for id := range near.ids {
		other := far.find(near.state(id))
		if other >= 0 && (!matched || near.levels[id]+far.levels[other] < near.levels[near.Hub]+far.levels[far.Hub]) {
			near.Hub = id
			far.Hub = other
			matched = true
		}
	}
	return matched
}

// chooseHubs takes the closest pair of nodes, unless the roots are closer still.
func chooseHubs(ctx context.Context, t *task.Task, o *ici.Setup, near, far *tree) error {
	metric := o.Distance.Metric()
	rng := t.Rand(4)
	nearIDs, nearRows := near.sample(rng)
	farIDs, farRows := far.sample(rng)
	pair, err := o.Device.Closest(ctx, t.Layout, metric, nearRows, farRows)
	if err != nil {
		return err
	}
	direct, err := o.Device.Distances(ctx, t.Layout, metric, near.state(0), far.state(0))
	if err == nil && pair.Distance <= direct[0] {
		near.Hub, far.Hub = nearIDs[pair.State], farIDs[pair.Target]
	}
	return err
}

func (tr *tree) sample(rng *rand.Rand) (ids []int, rows kernel.Rows) {
	ids = rng.Perm(len(tr.ids))[:min(maxCompared, len(tr.ids))]
	for _, id := range ids {
		rows = append(rows, tr.state(id)...)
	}
	return ids, rows
}

package beam

import (
	"context"
	"math"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/pace"
)

// Batch is the most children that are tried together. Their look-ups wait for memory at the same time.
const Batch = 32

// Nodes are a beam's current layer and its next, in whatever form suits the method. A child is named by its link:
// its parent's place in the current layer, times the loop's Steps, plus its step.
type Nodes interface {
	// Prepare empties the next layer, which will have at most so many nodes.
	Prepare(width int)
	// Expand scores the children of one node, lower being better. Only this is called on several threads.
	Expand(worker, parent int, into *Bucket)
	// Try works out some children and their hashes. A child is dropped if its hash has been seen.
	Try(hashes []uint64, children []Candidate)
	// Take appends child i of the last Try to the next layer.
	Take(i int, child Candidate)
	// Descend makes the next layer the current one.
	Descend()
}

// A Course is Nodes that can tell how a pass is going.
type Course interface {
	Nodes
	// Over looks at the current layer, and reports whether the pass has reached the goal, or could no longer win.
	Over() bool
	// Distance estimates how far the first node of the current layer is from the goal.
	Distance() int32
	// Patience returns the numbers of layers without a smaller distance after which a pass widens, and gives up.
	Patience(bestDepth int) (widen, giveUp int)
}

// A Loop keeps the best new children of each layer, and remembers the way to every node. It reuses its memory.
type Loop struct {
	// Steps is the number of different steps. Times the width, it must fit in a link.
	Steps   uint32
	Threads int
	// Spare candidates are kept for each place in a layer, since many turn out to have been seen.
	Spare int
	// A layer takes LayerWork nanoseconds, and NodeWork more for each node.
	LayerWork, NodeWork int

	seen    Seen
	buckets []paddedBucket
	links   [][]uint32 // by depth
	hashes  [Batch]uint64
}

type paddedBucket struct {
	Bucket
	_ [64]byte // keeps threads off each other's cache lines
}

// Begin starts a pass from so many roots, which remembers about so many hashes.
func (l *Loop) Begin(roots, remembered int) {
	l.seen = l.seen.Reset(remembered)
	l.links = [][]uint32{make([]uint32, roots)}
	if l.buckets == nil {
		l.buckets = make([]paddedBucket, l.Threads)
	}
}

// Depth returns that of the current layer.
func (l *Loop) Depth() int { return len(l.links) - 1 }

// Len returns the number of nodes that a layer had.
func (l *Loop) Len(depth int) int { return len(l.links[depth]) }

// Split returns the parent and the step of a link.
func (l *Loop) Split(link uint32) (parent, step int) { return int(link / l.Steps), int(link % l.Steps) }

// Way returns the steps that lead to a node, and the root that they start from.
func (l *Loop) Way(depth, node int) (root int, steps []int) {
	steps = make([]int, depth)
	for ; depth > 0; depth-- {
		node, steps[depth-1] = l.Split(l.links[depth][node])
	}
	return node, steps
}

// An End is how a pass ended. If it is neither over nor stuck, its time ran out.
type End struct {
	Over, Stuck bool
	// BestDepth is that of the layer that came nearest to the goal.
	BestDepth int
	// Narrow says whether children had to be left out.
	Narrow bool
}

// Run takes a pass that has begun to its end, at the widths that a pacer sets.
func (l *Loop) Run(ctx context.Context, c Course, pacer *pace.Pacer) (end End) {
	least := int32(math.MaxInt32)
	since := 0 // the depth of the last gain or widening
	for depth := 0; !c.Over(); depth++ {
		count := l.Len(depth)
		if count > 0 && c.Distance() < least {
			least, end.BestDepth, since = c.Distance(), depth, depth
		}
		widen, giveUp := c.Patience(end.BestDepth)
		if depth-since > widen && pacer.Widen() {
			since = depth
		}
		end.Stuck = count == 0 || depth-since > giveUp
		if end.Stuck || ctx.Err() != nil {
			return end
		}
		if l.Advance(ctx, c, pacer.Width) {
			end.Narrow = true
		}
		pacer.Step(depth, count)
	}
	end.Over = true
	return end
}

// Advance replaces the current layer by the next, the best first, and reports whether it had to leave children out.
// If ctx ends, only some nodes have children.
func (l *Loop) Advance(ctx context.Context, nodes Nodes, width int) (narrow bool) {
	const run = 32 // nodes that a thread takes at a time
	for i := range l.buckets {
		l.buckets[i].Reset(math.MaxInt32)
	}
	nodes.Prepare(width)
	count, kept := l.Len(l.Depth()), l.Spare*width
	clock.Spend(ctx, l.LayerWork)
	kernel.Parallel(l.Threads, (count+run-1)/run, func(worker, part int) {
		first, end := part*run, min(count, (part+1)*run)
		if clock.Spend(ctx, (end-first)*l.NodeWork) {
			return
		}
		into := &l.buckets[worker].Bucket
		for parent := first; parent < end; parent++ {
			nodes.Expand(worker, parent, into)
			if len(into.Items) > 2*kept {
				into.Keep(kept)
			}
		}
	})
	all := &l.buckets[0].Bucket
	for i := 1; i < len(l.buckets); i++ {
		all.Items = append(all.Items, l.buckets[i].Items...)
	}
	narrow = len(all.Items) > width
	all.Keep(kept)
	l.links = append(l.links, l.takeUnseen(nodes, all.Sorted(), width))
	nodes.Descend()
	return narrow
}

// takeUnseen fills the next layer with the first candidates that have not been seen, and returns their links.
func (l *Loop) takeUnseen(nodes Nodes, candidates []Candidate, width int) []uint32 {
	links := make([]uint32, 0, min(width, len(candidates)))
	for len(candidates) > 0 && len(links) < width {
		hashes := l.hashes[:min(Batch, len(candidates), width-len(links))]
		nodes.Try(hashes, candidates[:len(hashes)])
		kernel.Prefetch(l.seen, hashes)
		for i, hash := range hashes {
			if l.seen.Add(hash) {
				nodes.Take(i, candidates[i])
				links = append(links, candidates[i].Link)
			}
		}
		candidates = candidates[len(hashes):]
	}
	return links
}

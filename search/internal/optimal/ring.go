package optimal

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A RingProver is IDA* on a ring's pattern databases. A state is as far from the goal as its inverse
// and its mirror image are, so each table gives four bounds. Which shortest path it finds depends on
// the threads, so it does not serve repeatable tasks.
type RingProver struct {
	t      *task.Task
	tables *RingTables
	views  []view
	// nodes were tried by the last whole pass, for paths of at most searched moves.
	nodes, searched int
}

// A view is one way to look a state up: the places of a pattern's tokens, in the state or its inverse, perhaps mirrored.
type view struct {
	table   []uint8
	tokens  placement
	places  [32]uint8
	inverse bool
}

// NewRingProver returns a prover for a task that RingTablesCost accepts.
func NewRingProver(t *task.Task, tables *RingTables) *RingProver {
	p, n := &RingProver{t: t, tables: tables, nodes: 1}, t.Degree()
	for i := range 4 * ringPatterns {
		pattern, mirrored := i%ringPatterns, i/ringPatterns%2 == 1
		v := view{table: tables.table(pattern), inverse: i >= 2*ringPatterns}
		for position := range n {
			if v.places[position] = uint8(position); mirrored {
				v.places[position] = uint8((n + t.Ring.K - 1 - position) % n)
			}
		}
		copy(v.tokens[:], v.places[pattern*patternTokens:])
		p.views = append(p.views, v)
	}
	return p
}

// Close has nothing to give back.
func (p *RingProver) Close() {}

// nodeCost is what one thread takes for one node.
const nodeCost = 60 * time.Nanosecond

// Cost estimates the time to rule out every path shorter than length. Each further move doubles a pass.
func (p *RingProver) Cost(length int) time.Duration {
	return time.Duration(min(1e18, float64(nodeCost)*float64(p.nodes)*math.Exp2(float64(length-1-p.searched))/float64(p.t.Threads)))
}

// Run makes passes until the task is settled, or the next is not expected to end in time.
// With insist, it starts that pass all the same.
func (p *RingProver) Run(ctx context.Context, insist bool) {
	const sample = 10_000 // nodes, from which a pass says what the later ones cost
	for t := p.t; !t.Over(ctx); {
		length := t.Outcome().Bound
		if p.nodes < sample {
			length = min(length, p.searched+1)
		} else if p.Cost(t.Limit()) < task.Left(ctx)*3/4 {
			length = t.Limit() - 1 // the best path is usually a shortest one, and one pass can show that
		} else if !insist && p.Cost(length+1) > task.Left(ctx) {
			return
		}
		shortest := length <= t.Outcome().Bound
		switch path, nodes := p.pass(ctx, length); {
		case path != nil && shortest:
			t.OfferShortest(path, task.Optimal)
		case path != nil:
			t.Offer(path, task.Optimal)
		case ctx.Err() == nil:
			p.nodes, p.searched = nodes, length
			t.Prove(task.Bound(length + 1))
		}
	}
}

// A front is some nodes of one depth. They are looked up together, so that their waits for memory overlap.
type front struct {
	states, inverses kernel.Rows
	origins          []origin
}

// An origin is a node's parent in the front before, and the move from there.
type origin struct {
	parent int32
	move   puzzle.Move
}

// frontSize is how many nodes are expanded together. The threads share out the first front of splitSize.
const frontSize, splitSize = 128, 2048

// pass returns a path of at most length moves, or nil, and the nodes that it tried. The start is not the goal.
func (p *RingProver) pass(ctx context.Context, length int) (puzzle.Word, int) {
	t := p.t
	var found atomic.Pointer[puzzle.Word]
	trunk := &ringWalker{RingProver: p, ctx: ctx, found: &found, fronts: make([]front, length+1)}
	trunk.fronts[0] = front{t.Start, t.Pack(puzzle.Perm(t.Pair.Start).Inverse()), []origin{{}}}
	depth := 0
	for ; depth < length && len(trunk.fronts[depth].origins) < splitSize && found.Load() == nil; depth++ {
		trunk.expand(depth, 0, len(trunk.fronts[depth].origins))
	}
	walkers, count := make([]ringWalker, t.Threads), len(trunk.fronts[depth].origins)
	for i := range walkers {
		walkers[i] = ringWalker{RingProver: p, ctx: ctx, found: &found, fronts: slices.Clone(trunk.fronts)}
	}
	const part = 32
	kernel.Parallel(t.Threads, (count+part-1)/part, func(worker, i int) { walkers[worker].descend(depth, i*part, min(count, (i+1)*part)) })
	if path := found.Load(); path != nil {
		return *path, 0
	}
	for i := range walkers {
		trunk.tried += walkers[i].tried
	}
	return nil, max(1, trunk.tried)
}

type ringWalker struct {
	*RingProver
	ctx    context.Context
	found  *atomic.Pointer[puzzle.Word]
	fronts []front // by depth
	tried  int

	children front
	alive    []int32
	indexes  []uint32
	_        [64]byte // keeps threads off each other's cache lines
}

// descend searches below some nodes of a front.
func (w *ringWalker) descend(depth, from, to int) {
	for from < to && depth+1 < len(w.fronts) {
		next := &w.fronts[depth+1]
		next.states, next.inverses, next.origins = next.states[:0], next.inverses[:0], next.origins[:0]
		for from < to && len(next.origins) < frontSize {
			if w.found.Load() != nil || w.ctx.Err() != nil {
				return
			}
			end := min(to, from+frontSize)
			w.expand(depth, from, end)
			from = end
		}
		w.descend(depth+1, 0, len(next.origins))
	}
}

// expand adds to the next front the children of some nodes that no table rules out.
func (w *ringWalker) expand(depth, from, to int) {
	t, parents, next, c := w.t, &w.fronts[depth], &w.fronts[depth+1], &w.children
	size := (to - from) * t.Stride()
	c.states, c.inverses = slices.Grow(c.states[:0], 3*size)[:3*size], slices.Grow(c.inverses[:0], 3*size)[:3*size]
	c.origins, w.alive = c.origins[:0], w.alive[:0]
	for i, m := range t.Active {
		t.Apply(c.states[i*size:], t.Span(parents.states, from, to), t.Row(t.Forward, int(m)))
		t.Compose(c.inverses[i*size:], t.Row(t.Backward, int(m)), t.Span(parents.inverses, from, to))
		undo, _ := t.Puzzle.Inverse(m) // the ring turns both ways
		for parent := from; parent < to; parent++ {
			if depth == 0 || parents.origins[parent].move != undo {
				w.alive = append(w.alive, int32(len(c.origins)))
			}
			c.origins = append(c.origins, origin{int32(parent), m})
		}
	}
	w.tried += len(w.alive)
	for i := range w.views {
		w.sift(&w.views[i], len(w.fronts)-depth-2)
	}
	for _, i := range w.alive {
		state := t.Row(c.states, int(i))
		next.states, next.inverses = append(next.states, state...), append(next.inverses, t.Row(c.inverses, int(i))...)
		if next.origins = append(next.origins, c.origins[i]); string(state) == string(t.Goal) {
			w.found.CompareAndSwap(nil, new(w.path(depth+1, len(next.origins)-1)))
		}
	}
}

// sift keeps alive the children that one view puts within so many moves of the goal.
func (w *ringWalker) sift(v *view, left int) {
	rows, stride := w.children.inverses, w.t.Stride() // a token's place is in the inverse
	if v.inverse {
		rows = w.children.states
	}
	w.indexes = w.indexes[:0]
	for _, i := range w.alive {
		var p placement
		row := rows[int(i)*stride:]
		for j, token := range v.tokens {
			p[j] = v.places[row[token]&31]
		}
		w.indexes = append(w.indexes, w.tables.rank(&p))
	}
	kept := 0
	for i, index := range w.indexes {
		w.alive[kept] = w.alive[i]
		kept += 1 + (left-int(v.table[index]))>>63
	}
	w.alive = w.alive[:kept]
}

func (w *ringWalker) path(depth, node int) puzzle.Word {
	path := make(puzzle.Word, depth)
	for ; depth > 0; depth-- {
		o := w.fronts[depth].origins[node]
		path[depth-1], node = o.move, int(o.parent)
	}
	return path
}

package gapproof

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// This file is the first pass on a plain stack of pancakes: can every flip mend a gap? A random stack needs
// either that many flips or one more, so this pass decides its distance. Its tree has billions of nodes at
// 100 pancakes, which is why it has code of its own.
//
// If no flip is wasted, every gap that is left was there at the start. So a node need only say where each
// pancake is. A flip can join the top to v if the pancake above v is one that v had a gap with, and that
// pancake is the next top. Making a node is then one shuffle of bytes, and looking at it takes no branch.

const (
	// A byte must hold each pancake, the plate and nobody.
	maxPerfect = math.MaxUint8 - 2
	// The tree is cut into at least minRoots subtrees. They are dealt to threads, a pass that is cut short
	// keeps those that it has finished, and their time foretells that of the rest.
	minRoots = 2048
	// Up to batch nodes of one depth are made together, so that the processor can overlap their work.
	batch = 96
)

// A perfectPass can be run for a while, and then run on.
type perfectPass struct {
	*kernel.Layout
	shape   *graph.Shape
	threads int
	gaps    int
	// flips has, by size, the row that maps each place to the one after the flip.
	flips kernel.Rows
	// parted has the two pancakes that each has a gap with, or nobody, who lies below the plate.
	parted [256][2]uint8

	roots []root
	spent time.Duration
	mu    sync.Mutex
	done  int
	// first is the first root with a path so far, and sizes are the flips of that.
	first int
	sizes []uint8
}

// A root is the state after some flips.
type root struct {
	sizes    []uint8
	where    kernel.Rows
	top      uint8
	searched bool
}

// A flip leads from a node of the last batch to a stack with another top.
type flip struct{ parent, size, top, _ uint8 }

// newPerfectPass returns nil unless the task is a plain stack.
func newPerfectPass(t *task.Task) *perfectPass {
	if !t.Is(shape.Pancakes) || t.Degree() > maxPerfect {
		return nil
	}
	tokens := t.Shape().Tokens(t.Elements[0])
	n := len(tokens)
	p := &perfectPass{Layout: kernel.NewLayout(n+2, t.InstructionSet()), shape: t.Shape(), threads: t.Threads}
	for size := range n + 1 {
		places := puzzle.Identity(n + 2)
		slices.Reverse(places[:size])
		p.flips = append(p.flips, p.Pack(places)...)
	}
	// Pancakes keep their numbers from 1, so the plate is n+1 and nobody is 0.
	where := make(puzzle.Perm, n+2)
	where[0] = uint16(n + 1)
	tokens = append(tokens, n+1)
	for place, token := range tokens {
		where[token] = uint16(place)
		if place == 0 {
			continue
		}
		if above := tokens[place-1]; above != token-1 && above != token+1 {
			p.parted[token][0], p.parted[above][1] = uint8(above), uint8(token)
			p.gaps++
		}
	}
	p.roots = []root{{where: p.Pack(where), top: uint8(tokens[0])}}
	return p
}

// menders appends the flips that mend a gap. It writes both that might, and counts those that do.
func (p *perfectPass) menders(flips *[256]flip, count, parent uint8, where kernel.Rows, top uint8) uint8 {
	for _, v := range [2]uint8{top - 1, top + 1} {
		size := where[v]
		a, b := p.parted[v][0], p.parted[v][1]
		isA, isB := same(where[a], size-1), same(where[b], size-1)
		flips[count] = flip{parent: parent, size: size, top: a&-isA | b&-isB}
		count += isA | isB
	}
	return count
}

// same returns 1 or 0.
func same(a, b uint8) uint8 { return uint8((uint32(a^b) - 1) >> 31) }

// split replaces the roots by their children until there are enough, short of the last flip.
func (p *perfectPass) split() {
	var flips [256]flip
	for len(p.roots) > 0 && len(p.roots) < minRoots && len(p.roots[0].sizes) < p.gaps-1 {
		var children []root
		for _, r := range p.roots {
			for _, f := range flips[:p.menders(&flips, 0, 0, r.where, r.top)] {
				child := root{sizes: append(slices.Clip(r.sizes), f.size), where: p.Make(1), top: f.top}
				p.Compose(child.where, p.Row(p.flips, int(f.size)), r.where)
				children = append(children, child)
			}
		}
		p.roots = children
	}
	p.first = len(p.roots)
}

// cost estimates the time that the rest of the pass takes.
func (p *perfectPass) cost() time.Duration {
	if p.done == 0 {
		return max(firstCost, minRoots*p.spent)
	}
	return clock.Estimate(float64(p.spent) * float64(p.first-min(p.first, p.done)) / float64(p.done))
}

// run returns the first path without a wasted flip, in an order that does not depend on threads. If it
// returns nil and ctx has not ended, there is none.
func (p *perfectPass) run(ctx context.Context) puzzle.Word {
	if p.spent == 0 {
		p.split()
	}
	watch := clock.Start(ctx)
	divers := make([]*diver, p.threads)
	kernel.Parallel(p.threads, len(p.roots), func(worker, i int) {
		if p.roots[i].searched || !p.wanted(ctx, i) {
			return
		}
		if divers[worker] == nil {
			divers[worker] = p.newDiver(ctx)
		}
		divers[worker].search(i)
	})
	p.spent += max(1, watch.Elapsed())
	if p.sizes == nil {
		return nil
	}
	steps := make([]shape.Step, len(p.sizes))
	for i, size := range p.sizes {
		steps[i] = shape.Reversal(0, int(size))
	}
	return p.shape.Word(steps)
}

func (p *perfectPass) wanted(ctx context.Context, root int) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return root < p.first && ctx.Err() == nil
}

// A diver searches one root at a time, depth first by batches.
type diver struct {
	*perfectPass
	ctx     context.Context
	root    int
	batches int
	stopped bool
	// By the number of gaps that are left: the batch in hand, and the flips from it.
	rows  []kernel.Rows
	found [][256]flip
	// tail has the sizes of a path's flips, the last first.
	tail []uint8
}

func (p *perfectPass) newDiver(ctx context.Context) *diver {
	rows := slices.Collect(slices.Chunk(p.Make(batch*(p.gaps+1)), batch*p.Stride()))
	return &diver{perfectPass: p, ctx: ctx, rows: rows, found: make([][256]flip, p.gaps+1)}
}

func (d *diver) search(i int) {
	r := &d.roots[i]
	d.root, d.stopped = i, false
	d.tail = nil
	gaps := d.gaps - len(r.sizes)
	flips := &d.found[gaps]
	copy(d.rows[gaps], r.where)
	_, solved := d.dive(gaps, flips[:d.menders(flips, 0, 0, r.where, r.top)])
	if d.stopped && !solved {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	r.searched = true
	d.done++
	if solved && i < d.first {
		slices.Reverse(d.tail)
		d.first, d.sizes = i, slices.Concat(r.sizes, d.tail)
	}
}

// dive follows some flips from the batch that has so many gaps. If one leads to the goal, it adds the way
// to tail, and returns the node that it starts from.
func (d *diver) dive(gaps int, flips []flip) (parent uint8, solved bool) {
	const batchesPerCheck, batchWork = 256, 2000
	if len(flips) == 0 || d.stopped {
		return 0, false
	}
	if gaps == 1 {
		d.tail = append(d.tail, flips[0].size)
		return flips[0].parent, true
	}
	if len(flips) > batch {
		if parent, solved = d.dive(gaps, flips[:len(flips)/2]); solved {
			return parent, true
		}
		return d.dive(gaps, flips[len(flips)/2:])
	}
	d.batches++
	if d.batches%batchesPerCheck == 0 {
		d.stopped = clock.Spend(d.ctx, batchesPerCheck*batchWork) || !d.wanted(d.ctx, d.root)
	}
	parents, children := d.rows[gaps], d.rows[gaps-1]
	layout := d.Layout
	tables := d.flips
	stride := d.Stride()
	for i, f := range flips {
		layout.Compose(children[i*stride:], tables[int(f.size)*stride:], parents[int(f.parent)*stride:][:stride])
	}
	next, count := &d.found[gaps-1], uint8(0)
	for i, f := range flips {
		count = d.menders(next, count, uint8(i), children[i*stride:], f.top)
	}
	child, solved := d.dive(gaps-1, next[:count])
	if !solved {
		return 0, false
	}
	d.tail = append(d.tail, flips[child].size)
	return flips[child].parent, true
}

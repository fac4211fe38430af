package states

import (
	"bytes"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

const (
	// A table is sized for idealLoad, since a miss, the usual look-up, probes 1/(1-load)² slots.
	// One more layer is worth a fuller table, up to plannedLoad; past maxLoad a layer is abandoned.
	idealLoad   = 0.5
	plannedLoad = 0.8
	maxLoad     = 0.88
	// buildRun is the number of slots that a thread takes at a time.
	buildRun = 2048
)

// nextLayer guesses the size of the layer after the last. Growth rates fall, so it errs high.
func nextLayer(growth []int64, moves int) float64 {
	last := float64(growth[len(growth)-1])
	if len(growth) == 1 {
		return last * float64(moves)
	}
	return last * last / float64(growth[len(growth)-2])
}

// SlotsFor returns the table size for the largest ball that fits in so many bytes, going by how this
// one grew, or 0 if that ball would be no larger. The graph has at most limit states.
func (b *Ball) SlotsFor(bytes int64, limit float64) int {
	most := float64(bytes / SlotBytes)
	growth := slices.Clone(b.Growth)
	for !b.Complete && b.fits(len(growth)) && float64(sum(growth)) < limit {
		next := math.Ceil(min(nextLayer(growth, len(b.g.Active)), limit-float64(sum(growth))))
		if float64(sum(growth))+next > plannedLoad*most {
			break
		}
		growth = append(growth, int64(next))
	}
	if len(growth) == len(b.Growth) {
		return 0
	}
	return int(min(most, float64(sum(growth))/idealLoad+buildRun))
}

// fits reports whether a slot has room for so many steps.
func (c *coder) fits(depth int) bool { return depth <= maxRadius && c.shift(depth) <= codeBits }

// BuildBall searches backwards from some different goals for as many whole layers as a table of so
// many slots holds. The graph has at most limit states. The ball is the same on any number of threads.
//
// It searches in the ball's own table, since Layers would hold every state whole. For the 5 million states within
// 21 moves on TopSpin(20,4), this takes 51 MB and 0.6 s of one core, and Layers 307 MB and 0.9 s.
func BuildBall(
	ctx context.Context,
	g *graph.Graph,
	goals kernel.Rows,
	slots int,
	limit float64,
	threads int,
	report func(states int64),
) (*Ball, error) {
	slots = max(slots, 2*g.Count(goals), 16*batch)
	threads = min(threads, slots/(16*batch)) // each may pass maxLoad by a batch, and a slot must stay free
	b := &Ball{coder: newCoder(g, goals), slotCount: slots, slots: budget.Table[uint64](slots)}
	first := builder{Ball: b, room: new(atomic.Int64), listing: true}
	first.room.Store(int64(maxLoad * float64(slots)))
	for i := range g.Count(goals) {
		first.children = append(first.children, g.Row(goals, i)...)
		first.codes = append(first.codes, 1<<codeBits|uint64(i))
	}
	first.flush()
	b.Growth = []int64{first.added}

	for frontier := b.slotsAt(first.listed); b.fits(len(b.Growth)); {
		expected := min(nextLayer(b.Growth, len(g.Active)), limit-float64(b.Len()))
		if float64(b.Len())+expected > maxLoad*float64(slots) {
			break
		}
		// Reading the frontier off the whole table only pays once it is a fair part of it.
		worker := builder{Ball: b, room: first.room, listing: expected < float64(slots/32+buildRun)}
		added, listed := worker.growLayer(ctx, frontier, threads)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if first.room.Load() < 0 {
			break
		}
		b.Complete = added == 0
		if b.Complete {
			break
		}
		b.Growth = append(b.Growth, added)
		frontier = b.slotsAt(listed)
		if frontier == nil {
			frontier = b.slots
		}
		report(b.Len())
	}
	b.tag()
	return b, nil
}

// A builder is one thread's part in adding a layer.
type builder struct {
	*Ball
	room     *atomic.Int64 // states that the table can still take
	listing  bool
	listed   []uint64 // where the new states lie, if listing
	added    int64
	children kernel.Rows
	codes    []uint64
	hashes   []uint64
	probe    Probe
	_        [64]byte // keeps threads off each other's cache lines
}

// growLayer expands the slots of the last layer that are among frontier.
func (w builder) growLayer(ctx context.Context, frontier []uint64, threads int) (added int64, listed []uint64) {
	workers := slices.Repeat([]builder{w}, max(1, threads))
	active := w.g.ActiveRows(w.g.Backward)
	run := max(1, min(buildRun, 16*buildRun/max(1, len(w.g.Active))))
	kernel.Parallel(threads, (len(frontier)+run-1)/run, func(worker, i int) {
		if ctx.Err() != nil {
			return
		}
		w := &workers[worker]
		expanded := 0
		defer func() { clock.Spend(ctx, 2*run+expanded*(100+len(w.g.Active)*(60+w.g.Stride()))) }()
		for at := i * run; at < min(len(frontier), (i+1)*run) && w.room.Load() >= 0; at++ {
			if slot := atomic.LoadUint64(&frontier[at]); slotDepth(slot) == w.Radius() {
				w.expand(slot, active)
				expanded++
			}
		}
		w.flush()
	})
	for _, w := range workers {
		added += w.added
		listed = append(listed, w.listed...)
	}
	return added, listed
}

func (w *builder) expand(slot uint64, active kernel.Rows) {
	g := w.g
	_, state := w.decode(&w.probe, slot)
	skip := min(int(w.probe.skip), len(g.Active))
	digit, shift := uint64(0), w.shift(w.Radius())
	for _, moves := range [2]kernel.Rows{active[:skip*g.Stride()], active[min(len(active), (skip+1)*g.Stride()):]} {
		at := len(w.children)
		w.children = slices.Grow(w.children, len(moves))[:at+len(moves)]
		g.Compose(w.children[at:], state, moves)
		for ; at < len(w.children); at += g.Stride() {
			w.codes = append(w.codes, (slot&(1<<checkBits-1)+1<<codeBits)|digit<<shift)
			digit++
		}
	}
	if len(w.codes) >= batch {
		w.flush()
	}
}

func (w *builder) flush() {
	w.hashes = slices.Grow(w.hashes[:0], len(w.codes))[:len(w.codes)]
	w.g.Hash(w.hashes, w.children)
	for from := 0; from < len(w.hashes) && w.room.Load() >= 0; from += batch {
		hashes, before := w.hashes[from:min(len(w.hashes), from+batch)], w.added
		kernel.Prefetch(w.slots, hashes)
		for i, hash := range hashes {
			w.insert(w.g.Row(w.children, from+i), hash, hash<<checkBits|w.codes[from+i])
		}
		w.room.Add(before - w.added)
	}
	w.children, w.codes = w.children[:0], w.codes[:0]
}

// insert adds a state, or keeps the lesser of two slots for it, which makes the result independent
// of which thread came first.
func (w *builder) insert(state kernel.Rows, hash, slot uint64) {
	for at := kernel.Slot(hash, len(w.slots)); ; {
		held := atomic.LoadUint64(&w.slots[at])
		if held != 0 && !w.holds(held, hash, state) {
			at++
			if at == len(w.slots) {
				at = 0
			}
			continue
		}
		if held != 0 && held < slot {
			return
		}
		if atomic.CompareAndSwapUint64(&w.slots[at], held, slot) {
			if held == 0 {
				w.added++
				if w.listing {
					w.listed = append(w.listed, uint64(at))
				}
			}
			return
		}
	}
}

func (w *builder) holds(slot, hash uint64, state kernel.Rows) bool {
	if !mayMatch(slot, hash) {
		return false
	}
	_, stored := w.decode(&w.probe, slot)
	return bytes.Equal(stored, state)
}

// slotsAt replaces places in the table by what they hold.
func (b *Ball) slotsAt(places []uint64) []uint64 {
	for i, at := range places {
		places[i] = b.slots[at]
	}
	return places
}

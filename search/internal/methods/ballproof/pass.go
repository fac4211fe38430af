package ballproof

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A tail is every word of one length that can end a pass, as permutations. One vector call then
// makes all the leaves below a node.
type tail struct {
	perms kernel.Rows
	words []puzzle.Word
}

// tails has the tail that may follow each move, and the one that may follow anything.
type tails struct {
	after []*tail
	start *tail
}

// maxTailBytes keeps all tails of one length in the cache.
const maxTailBytes = 192 << 10

const (
	// A tail of maxTailWords already hides the cost of the calls above it.
	maxTailWords = 300
	// A thread takes about runStates at a time, and a pass of fewer than soloStates has one thread.
	runStates, soloStates = 2048, 1 << 13
	// The clock is read after checkBytes of states.
	checkBytes = 1 << 18
)

func newTail(g *graph.Graph, first []puzzle.Move, length int) *tail {
	t := new(tail)
	seen := states.NewSet(g.Layout)
	scratch := g.Make(2)
	identity := g.Identity()
	var extend func(word puzzle.Word, next []puzzle.Move)
	extend = func(word puzzle.Word, next []puzzle.Move) {
		if len(word) < length {
			for _, m := range next {
				extend(append(word, m), g.Successors(m))
			}
			return
		}
		perm := g.Fold(scratch, identity, g.Forward, word)
		if seen.Add(perm, g.HashOne(perm)) {
			t.perms = append(t.perms, perm...)
			t.words = append(t.words, slices.Clone(word))
		}
	}
	extend(nil, first)
	return t
}

// tailsFor returns the longest tails that fit, of at most so many moves.
func (p *prover) tailsFor(most int) (*tails, int) {
	g := p.t.Graph
	room := float64(maxTailBytes / g.Stride() / max(1, len(g.Active))) // words in each tail
	fitting := math.Log(min(room, maxTailWords)) / math.Log(max(1.5, p.branching))
	length := min(most, max(1, int(fitting)))
	if p.tails[length] == nil {
		all := &tails{start: newTail(g, g.Active, length), after: make([]*tail, g.Count(g.Forward))}
		for _, m := range g.Active {
			all.after[m] = all.start
			if room >= p.branching {
				all.after[m] = newTail(g, g.Successors(m), length)
			}
		}
		p.tails[length] = all
	}
	return p.tails[length], length
}

// pass tries every word of depth moves, and returns the first path that it finds through the ball.
func (p *prover) pass(ctx context.Context, ball *states.Ball, depth int) (path puzzle.Word, found bool) {
	t := p.t
	layer := min(depth, p.forward.Depth())
	shared := walker{Task: t, ball: ball, rest: depth - layer, first: new(atomic.Int64)}
	shared.tails, shared.tailLength = p.tailsFor(shared.rest)
	perState := p.states(depth) / max(1, p.states(layer))
	runs := p.forward.Layer(layer, int(runStates/perState))
	shared.first.Store(int64(len(runs)))
	threads := t.Threads
	if p.states(depth) < soloStates {
		threads = 1
	}
	walkers := slices.Repeat([]walker{shared}, threads)
	var mu sync.Mutex
	kernel.Parallel(threads, len(runs), func(worker, run int) {
		w := &walkers[worker]
		w.run = int64(run)
		if mine, ok := w.search(ctx, p.forward, runs[run]); ok {
			mu.Lock()
			defer mu.Unlock()
			if w.run < w.first.Load() {
				w.first.Store(w.run)
				path, found = mine, true
			}
		}
	})
	return path, found
}

// A walker is one thread of a pass.
type walker struct {
	*task.Task
	ball       *states.Ball
	tails      *tails
	rest       int // moves after the forward layer
	tailLength int
	run        int64
	first      *atomic.Int64 // the first run that has found a path; later ones give up

	stack, leaves kernel.Rows
	hashes        []uint64
	hits          []int
	word          puzzle.Word
	probe         states.Probe
	tried         int
	stopped       bool
	_             [64]byte // keeps threads off each other's cache lines
}

func (w *walker) search(ctx context.Context, forward *states.Layers, run kernel.Rows) (puzzle.Word, bool) {
	w.stopped = w.stopped || w.spend(ctx, len(run)) || w.first.Load() < w.run
	if w.stopped {
		return nil, false
	}
	if w.rest == 0 {
		i, inside := w.lookUp(run)
		if i < 0 {
			return nil, false
		}
		return slices.Concat(forward.Path(w.Row(run, i)), inside), true
	}
	if w.stack == nil {
		w.stack, w.leaves = w.Make(w.rest), make(kernel.Rows, len(w.tails.start.perms))
	}
	for i := range w.Count(run) {
		state, next := w.Row(run, i), w.Active
		if last, ok := forward.LastMove(state); ok && w.rest > w.tailLength {
			next = slices.DeleteFunc(slices.Clone(next), func(m puzzle.Move) bool { return w.Undoes(last, m) })
		}
		w.word = w.word[:0]
		if w.descend(ctx, state, next, w.tails.start) {
			return slices.Concat(forward.Path(state), w.word), true
		}
	}
	return nil, false
}

// spend counts so many bytes of states as tried, and reports whether ctx has ended.
func (w *walker) spend(ctx context.Context, bytes int) bool {
	return clock.Spend(ctx, bytes*int(tryCost)/min(costedRow, w.Stride()))
}

// descend leaves the way to the goal in w.word if it finds one.
func (w *walker) descend(ctx context.Context, state kernel.Rows, next []puzzle.Move, end *tail) bool {
	depth := len(w.word)
	if depth+w.tailLength == w.rest {
		w.leaves = slices.Grow(w.leaves[:0], len(end.perms))[:len(end.perms)]
		w.Compose(w.leaves, state, end.perms)
		i, inside := w.lookUp(w.leaves)
		if i >= 0 {
			w.word = slices.Concat(w.word, end.words[i], inside)
		}
		w.tried += len(w.leaves)
		if w.tried > checkBytes {
			w.stopped = w.spend(ctx, w.tried) || w.first.Load() < w.run
			w.tried = 0
		}
		return i >= 0
	}
	child := w.Row(w.stack, depth)
	for _, m := range next {
		w.Compose(child, state, w.Row(w.Forward, int(m)))
		w.word = append(w.word[:depth], m)
		if !w.stopped && w.descend(ctx, child, w.Successors(m), w.tails.after[m]) {
			return true
		}
	}
	return false
}

// lookUp returns the first of rows that is in the ball and its path, or -1.
func (w *walker) lookUp(rows kernel.Rows) (int, puzzle.Word) {
	count := w.Count(rows)
	w.hashes = slices.Grow(w.hashes[:0], count)[:count]
	w.Hash(w.hashes, rows)
	w.hits = w.ball.Sift(w.hits[:0], w.hashes)
	for _, i := range w.hits {
		if path, ok := w.ball.Find(&w.probe, w.Row(rows, i)); ok {
			return i, path
		}
	}
	return -1, nil
}

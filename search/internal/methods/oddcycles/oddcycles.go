// Package oddcycles sorts by transposons, which exchange two blocks that touch, and proves its paths shortest.
//
// The joints between the tokens of a row fall into cycles: from the joint after x, go to the one before x+1.
// A sorted row has n+1 cycles of one joint, and a transposon adds at most two cycles of odd length (Bafna and
// Pevzner). So 3 2 1, with two cycles of even length, needs at least (4-0)/2 moves. A quadratic form
// shows that one random row in seven needs a move more than its cycles say; see form.go.
//
// Most rows can be sorted in just so many, and a depth-first search among the moves that add two finds the
// way almost without turning back. Where it finds none, it allows a wasted move, and so on. A node takes
// time in proportion to the cube of its gaps. The method wins wherever all transposons are moves.
//
//	oddcycles.go   the finder and the prover
//	node.go        a row with its cycles
//	form.go        a second bound
//	walker.go      the depth-first search
package oddcycles

import (
	"context"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method finds paths.
var Method = method.Method{
	Name:      "odd-cycles",
	Strategy:  task.Beam,
	Applies:   applies,
	NewFinder: func(t *task.Task) method.Finder { return &finder{t: t} },
}

// Proof is the same search, run to its end.
var Proof = method.Method{
	Name:      "odd-cycle-proof",
	Strategy:  task.Optimal,
	Applies:   func(t *task.Task) bool { return applies(t) && t.Target.IsIdentity() },
	Bound:     func(t *task.Task) int { return bound(t.Shape().Tokens(t.Elements[0])) },
	NewProver: newProver,
}

func applies(t *task.Task) bool { return t.Reachable() && t.Is(shape.Transposons) }

type finder struct {
	t       *task.Task
	streams uint64 // of random numbers, used so far
}

// Find allows one more wasted move after each try that fails.
func (f *finder) Find(ctx context.Context, _ []puzzle.Word) error {
	w := newWalker(f.t, f.t.Rand(0))
	defer w.close()
	for length := w.bound; !f.t.Done(ctx); length++ {
		if path, _ := w.try(ctx, length, length*nodesPerMove); path != nil {
			f.t.Offer(path)
			return nil
		}
	}
	return ctx.Err()
}

// Improve has each thread look for a path that is one move shorter than the best.
func (f *finder) Improve(ctx context.Context) error {
	kernel.Parallel(f.t.Threads, f.t.Threads, func(_, i int) {
		w := newWalker(f.t, f.t.Rand(f.streams+uint64(i)+1))
		defer w.close()
		for none := false; !none && !f.t.Done(ctx); {
			var path puzzle.Word
			length := min(f.t.Limit()-1, len(w.tokens))
			if path, none = w.try(ctx, length, w.nextBudget(length)); path != nil {
				f.t.Offer(path)
			}
		}
	})
	f.streams += uint64(f.t.Threads)
	return nil
}

const (
	// firstCost is a guess at the time to decide a length.
	firstCost = 200 * time.Microsecond
	// Each further wasted move is taken to multiply that by wasteFactor.
	wasteFactor = 30
)

type prover struct {
	*walker
	// next is the least length that has not been ruled out, and spent the time that has gone into it.
	next  int
	spent time.Duration
}

func newProver(t *task.Task) method.Prover {
	w := newWalker(t, t.Rand(0))
	return &prover{walker: w, next: w.bound}
}

// Close gives back the memory of the dead ends.
func (p *prover) Close() { p.close() }

// Cost takes it that a search which was cut short is half done.
func (p *prover) Cost(length int) time.Duration {
	return clock.Estimate(float64(max(firstCost, p.spent)) * math.Pow(wasteFactor, float64(max(0, length-p.next))))
}

// Search rules out one length after another.
func (p *prover) Search(ctx context.Context, q method.Question) (method.Answer, error) {
	for p.next = max(p.next, q.Bound); p.next <= q.Length; {
		if ctx.Err() != nil {
			return method.Answer{Bound: p.next}, ctx.Err()
		}
		watch := clock.Start(ctx)
		path, none := p.try(ctx, p.next, p.nextBudget(p.next))
		p.spent += watch.Elapsed()
		if path != nil {
			return method.Answer{Path: path, Bound: p.next}, nil
		}
		if none {
			p.next++
			p.tries, p.spent = 0, 0
		}
	}
	return method.Answer{Bound: p.next}, nil
}

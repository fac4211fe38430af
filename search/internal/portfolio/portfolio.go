// Package portfolio deals out a query's time among the methods. It knows nothing about puzzles.
//
// It gets a path first, turns to a proof whenever one is expected to fit, and otherwise improves the path
// until the time is up. Which finder improves it is learned. On a new goal those that apply run short
// heats, and the most promising gets the rest of the time, the final. A few queries later every
// serious rival has had a final, and from then on the winner has all the time:
//
//	query 1   heats: ring-beam 71, pattern-beam 78, insertion 112    final: ring-beam 69
//	query 2   heats: ring-beam 70, pattern-beam 79                   final: pattern-beam 75
//	query 3   ring-beam alone
//
// The outcome is stored with the goal, for each scale of time. Prepare settles it on random states.
package portfolio

import (
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/proof"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Request is one search.
type Request struct {
	Task *task.Task
	Best *task.Best
	// Methods is the whole table.
	Methods []method.Method
	// Strategy picks the method that serves it on request. Auto, Optimal and Beam use all the others:
	// Auto weighs proof against improvement, Optimal spends nearly all its time on the proof, and Beam
	// only tries a proof that takes a moment.
	Strategy task.Strategy
	// Time is the limit that the user gave, under which the outcome is recorded.
	Time time.Duration
}

// A portfolio is a search in progress.
type portfolio struct {
	Request
	// store keeps the record. Searches with and without wildcards share it.
	store     *knowledge.Goal
	standings standings
	// entrants are the finders, the leader first.
	entrants []*entrant
	proof    *proof.Driver
}

// The shares are of the time that is left when their phase begins.
const (
	// A stored ball is awaited for loadShare.
	loadShare = 0.25
	// A proof is tried before anything else for probeTime, or probeShare if that is less.
	probeTime, probeShare = 5 * time.Millisecond, 0.05
	// Each finder in turn has findShare, until there is a path. Each finisher has finishShare.
	findShare, finishShare = 0.7, 0.6
	// A proof that is expected to fit has overrun times its estimate, from leastProofShare to mostProofShare.
	overrun         = 5
	leastProofShare = 0.15
	mostProofShare  = 0.8
	// A bound within closeBound of the path is worth raising for its own sake.
	closeBound = 5
)

// Before a proof is weighed the first path gets some glances, since each move saved may halve the proof. They
// begin at firstGlance and grow by glanceGrowth, up to glanceShare of the time and glanceProofShare of the proof.
const (
	firstGlance, glanceGrowth     = 2 * time.Millisecond, 4
	glanceShare, glanceProofShare = 0.02, 0.12
)

// Search offers paths and bounds to the request's Best until it is settled or ctx ends. The error says
// why it stopped before that. The start must not be a goal already.
func Search(ctx context.Context, r Request) error {
	requested := slices.IndexFunc(r.Methods, func(m method.Method) bool { return m.OnRequest && m.Strategy == r.Strategy })
	if requested >= 0 {
		return runAlone(ctx, r, r.Methods[requested])
	}
	started := time.Now()
	p := open(ctx, r)
	defer p.proof.Close()
	err := p.search(ctx)
	if r.Best.Outcome().Fault == nil {
		p.record()
		p.store.RequestBall(time.Since(started))
	}
	return err
}

// FirstPath returns as soon as there is any path, or no method can find one.
func FirstPath(ctx context.Context, r Request) {
	p := open(ctx, r)
	defer p.proof.Close()
	p.findFirst(ctx)
}

func runAlone(ctx context.Context, r Request, m method.Method) error {
	if m.NewFinder != nil {
		return m.NewFinder(r.Task.For(m.Origin(), r.Best, nil)).Find(ctx, method.NoOpening())
	}
	driver := proof.New(r.Task, r.Best, []method.Method{m})
	defer driver.Close()
	return driver.Insist(ctx)
}

// open keeps the methods that apply, and puts the finders in the order of the record.
func open(ctx context.Context, r Request) *portfolio {
	p := &portfolio{Request: r, store: r.Task.Store}
	if r.Task.Reachable() {
		strict := r.Task.Strict(ctx)
		p.store = strict.Store
		if r.Task.Target.Wildcards == 0 {
			p.Task = strict // the same problem, so its bounds hold
		}
	}
	clock.Share(ctx, loadShare, p.store.Wait)
	p.Methods = slices.DeleteFunc(slices.Clone(r.Methods), func(m method.Method) bool {
		return m.OnRequest || !m.Applies(p.Task)
	})
	p.standings = standingsFor(p.store.Record(), r.Time, p.Methods)
	p.enter()
	p.proof = proof.New(p.Task, r.Best, p.Methods)
	return p
}

func (p *portfolio) search(ctx context.Context) error {
	clock.For(ctx, min(probeTime, clock.Part(ctx, probeShare)), p.proof.Try)
	p.findFirst(ctx)
	if p.proof.Cost() < overrun*probeTime { // on a busy machine the probe may have been cut short
		clock.Share(ctx, 0.5, p.proof.Try)
	}
	p.glance(ctx)
	if p.Strategy == task.Optimal {
		return p.proof.Insist(ctx)
	}

	p.proveIfWorthwhile(ctx)
	if p.raceIsOpen() && !p.over(ctx) {
		p.race(ctx)
	} else {
		p.improveLeader(ctx)
	}
	// A finder returns early once it has seen all that it can.
	if p.Strategy == task.Auto || p.Best.Repeatable {
		return p.proof.Insist(ctx)
	}
	p.proof.Try(ctx)
	return ctx.Err()
}

func (p *portfolio) glance(ctx context.Context) {
	longest := clock.Part(ctx, glanceShare)
	for glance := min(firstGlance, longest); glance > 0 && glance <= longest; glance *= glanceGrowth {
		if float64(glance) > glanceProofShare*float64(p.proof.Cost()) || p.over(ctx) {
			return
		}
		clock.For(ctx, glance, p.improveLeader)
	}
}

// over reports whether finders have nothing left to do.
func (p *portfolio) over(ctx context.Context) bool { return ctx.Err() != nil || p.Best.Unbeatable() }

func (p *portfolio) findFirst(ctx context.Context) {
	for _, e := range p.entrants {
		if p.Best.Limit() == task.None && !p.over(ctx) {
			clock.Share(ctx, findShare, e.find)
		}
	}
}

func (p *portfolio) improveLeader(ctx context.Context) {
	if len(p.entrants) > 0 && !p.over(ctx) {
		p.entrants[0].improve(ctx)
	}
}

// proveIfWorthwhile gives the proof its turn if it is expected to fit, if the bound is close to the path,
// or if the finders have failed.
func (p *portfolio) proveIfWorthwhile(ctx context.Context) {
	cost, limit := p.proof.Cost(), p.Best.Limit()
	switch {
	case limit == task.None:
		clock.Share(ctx, 0.5, p.proof.Try)
	case p.Strategy != task.Auto:
	case cost < clock.Left(ctx):
		allowed := max(overrun*cost, clock.Part(ctx, leastProofShare))
		clock.For(ctx, min(allowed, clock.Part(ctx, mostProofShare)), p.proof.Try)
	case limit-p.Best.Outcome().Bound <= closeBound:
		clock.Share(ctx, leastProofShare, p.proof.Try)
	}
}

// finishers returns the methods that finish others' paths, in the order in which they are asked.
func (p *portfolio) finishers() []method.Method {
	var usual, last []method.Method
	for _, e := range p.entrants {
		if e.method.LastResort {
			last = append(last, e.method)
		} else if e.method.Finishes {
			usual = append(usual, e.method)
		}
	}
	return append(usual, last...)
}

// finisher returns the task.Finisher of the finishers from some place on. The first that can serve has a
// try, and the others only while there is no path. Each may hand on in its turn, to those after it.
func (p *portfolio) finisher(first int) task.Finisher {
	return func(ctx context.Context, t *task.Task, openings []puzzle.Word, thorough bool) {
		finishers := p.finishers()
		for i := first; i < len(finishers) && !t.Done(ctx); i++ {
			m := finishers[i]
			share := 1.0
			if t.Limit() == task.None {
				share = finishShare
			}
			finder := m.NewFinder(t.Helper(m.Strategy, p.finisher(i+1)))
			var err error
			clock.Share(ctx, share, func(ctx context.Context) { err = finder.Find(ctx, openings) })
			if cannotServe(err) || t.Limit() == task.None {
				continue
			}
			if thorough {
				_ = finder.Improve(ctx) // there is a path already
			}
			return
		}
	}
}

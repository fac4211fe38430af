// Package portfolio deals out a query's time among the methods. It knows nothing about puzzles.
//
// A query gets a path first, and turns to a proof whenever one is expected to fit. Otherwise the leading finder
// improves the path until the time is up. On a new goal a query also learns who should lead, in two ways:
//
//   - It lends time to builds, which make the methods' tables. A method takes no part until it has them.
//   - It holds trials, in which a finder and the leader get the same state and the same effort.
//
// Twice the time makes a path only about 2% shorter, but the wrong finder can make it several times longer. So
// learning is cheap. On a megaminx, with 1 s for each query:
//
//	query 2    builds; minkwitz is ready, and gives 520 moves
//	query 8    builds; phases is ready, and gives 94
//	query 9    a trial: phases 95, pattern-beam 513
//	query 12   phases alone
//
// Study does the same on random states, and goes on to the builds that take minutes. The outcome is stored with
// the goal, for each scale of time.
//
//	portfolio   the course of a search
//	entrant     a finder in one search, and the finishing of its paths by others
//	first       getting any path
//	lend        which builds get time
//	trial       who is compared, and with what effort
//	standings   the record of the trials
//	study       learning until nothing is left to learn
package portfolio

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync/atomic"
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
	// Only names the one method that may search, if any. Others still finish the paths that it hands on.
	Only string
	// Time is the limit that the user gave, under which the outcome is recorded.
	Time time.Duration
	// Frugal means that the caller has set time aside for builds and trials, so the search spends little on them.
	Frugal bool
}

// A Report says how a search stands beside what could be had.
type Report struct {
	// Learning means that the search gave time to builds or trials, on a goal that was not ready.
	Learning bool
	// Prepared means that study has nothing to add.
	Prepared bool
}

// A portfolio is a search in progress.
type portfolio struct {
	Request
	// store keeps the record. Searches with and without wildcards share it.
	store     *knowledge.Goal
	standings standings
	// finders are all that apply, in the order of the standings.
	finders []*entrant
	proof   *proof.Driver
	// learned is set once time has gone to a build or a trial.
	learned atomic.Bool
	// ballStuck is set if the ball could not be grown.
	ballStuck atomic.Bool
	// quickOnly leaves the builds that have a Cost until later.
	quickOnly     bool
	keepBookmarks func()
}

// The shares are of the time that is left when their phase begins.
const (
	// A stored ball is awaited for loadShare.
	loadShare = 0.25
	// A proof is tried before anything else for probeTime, or probeShare if that is less.
	probeTime, probeShare = 5 * time.Millisecond, 0.05
	// Trials may have all that builds leave, but in a goal's first query only firstTrialsShare, since there may never
	// be a second.
	firstTrialsShare = 0.35
	// In a frugal search they have frugalTrials, or frugalTrialsShare if that is more. A long one is the last of its kind.
	frugalTrials, frugalTrialsShare = 1500 * time.Millisecond, 0.05
	// A proof that is expected to fit has overrun times its estimate, from leastProofShare to mostProofShare.
	overrun         = 5
	leastProofShare = 0.15
	mostProofShare  = 0.8
	// A bound within closeBound of the path is worth raising for its own sake.
	closeBound = 5
	// Nothing is learned on a path within nearBound of the lower bound, since nobody could gain much.
	nearBound = 1.03
)

// Before a proof is weighed the first path gets some glances, since each move saved may halve the proof. They
// begin at firstGlance and grow by glanceGrowth, up to glanceShare of the time and glanceProofShare of the proof.
const (
	firstGlance, glanceGrowth     = 2 * time.Millisecond, 4
	glanceShare, glanceProofShare = 0.02, 0.12
)

// Search offers paths and bounds to the request's Best until it is settled or ctx ends. The error says
// why it stopped before that. The start must not be a goal already.
func Search(ctx context.Context, r Request) (Report, error) {
	isRequested := func(m method.Method) bool { return m.Role == method.OnRequest && m.Strategy == r.Strategy }
	if requested := slices.IndexFunc(r.Methods, isRequested); requested >= 0 {
		return Report{}, runOnRequest(ctx, r, r.Methods[requested])
	}
	p := open(ctx, r)
	defer p.close()
	if err := p.checkOnly(); err != nil {
		return Report{}, err
	}
	wasReady := p.standings.Ready
	err := p.search(ctx, p.learn)
	if r.Best.Outcome().Fault == nil && r.Only == "" {
		p.countQuery()
	}
	return Report{Learning: p.learned.Load() && !wasReady, Prepared: p.standings.Prepared}, err
}

// FirstPath returns as soon as there is any path, or no method can find one.
func FirstPath(ctx context.Context, r Request) {
	p := open(ctx, r)
	defer p.close()
	p.findFirst(ctx)
}

// SearchShare does this machine's part in another's proof. Without an error, the request's Best has the
// share's path, or the share has none.
func SearchShare(ctx context.Context, r Request, share task.Share) error {
	p := open(ctx, r)
	defer p.close()
	return p.proof.SearchShare(ctx, share)
}

func runOnRequest(ctx context.Context, r Request, m method.Method) error {
	if m.NewFinder != nil {
		return m.NewFinder(r.Task.For(m.Origin(), r.Best, nil)).Find(ctx, method.NoOpening())
	}
	driver := proof.New(r.Task, r.Best, []method.Method{m})
	defer driver.Close()
	return driver.Insist(ctx)
}

// open keeps the methods that apply, and puts the finders in the order of the record. It must be closed.
func open(ctx context.Context, r Request) *portfolio {
	p := &portfolio{Request: r, store: r.Task.Store}
	if r.Task.Reachable() {
		strict := r.Task.Strict(ctx)
		p.store = strict.Store
		if r.Task.Target.Wildcards == 0 {
			p.Task = strict // the same problem, so its bounds hold
		}
	}
	p.Task, p.keepBookmarks = p.Task.Resumed()
	clock.Share(ctx, loadShare, p.store.Wait)
	p.Methods = slices.DeleteFunc(slices.Clone(r.Methods), func(m method.Method) bool {
		return m.Role == method.OnRequest || !m.Applies(p.Task)
	})
	p.standings = standingsFor(p.store.Record(), r.Time, p.Methods)
	p.enter()
	provers := slices.Clone(p.Methods)
	for i, m := range provers {
		if r.Only != "" && m.Name != r.Only {
			provers[i].NewProver = nil // its bound takes no search, and stays
		}
	}
	p.proof = proof.New(p.Task, r.Best, provers)
	return p
}

func (p *portfolio) close() {
	p.proof.Close()
	if !p.Best.Unbeatable() {
		p.keepBookmarks()
	}
}

// checkOnly refuses a method that does not apply.
func (p *portfolio) checkOnly() error {
	var names []string
	for _, m := range p.Methods {
		names = append(names, m.Name)
	}
	if p.Only == "" || slices.Contains(names, p.Only) || !p.Task.Reachable() {
		return nil
	}
	return puzzle.Invalid("the method %s does not apply to this problem; these do: %s", p.Only, strings.Join(names, ", "))
}

// search is the course of one query. It calls learn once it is clear that there will be no quick proof.
func (p *portfolio) search(ctx context.Context, learn func(context.Context)) error {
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
	if before := p.Best.Limit(); p.hasRoom(ctx) {
		learn(ctx)
		if p.Best.Limit() < before {
			p.proveIfWorthwhile(ctx)
		}
	}
	p.improve(ctx)
	// The finders have seen all that they can, if any time is left.
	if p.Strategy == task.Auto || p.Best.Repeatable {
		return cmp.Or(p.proof.Insist(ctx), p.stopped(ctx))
	}
	p.proof.Try(ctx)
	return ctx.Err()
}

// stopped returns the error of ctx, unless the search is settled.
func (p *portfolio) stopped(ctx context.Context) error {
	if p.Best.Settled() {
		return nil
	}
	return ctx.Err()
}

// learn is a query's part in getting its goal ready.
func (p *portfolio) learn(ctx context.Context) {
	credit := creditAfter(p.store.AddSearched(clock.Left(ctx)))
	clock.Share(ctx, p.lendShare(), func(ctx context.Context) { p.lend(ctx, credit) })
	share := 1.0
	if p.standings.Queries == 0 && !p.standings.Ready {
		share = firstTrialsShare
	}
	allowed := clock.Part(ctx, share)
	if p.Frugal {
		allowed = min(allowed, max(frugalTrials, clock.Part(ctx, frugalTrialsShare)))
	}
	clock.For(ctx, allowed, func(ctx context.Context) { p.holdTrials(ctx, roundsUpTo(p.duel()), true) })
	p.noteIfReady(credit)
}

func (p *portfolio) glance(ctx context.Context) {
	longest := clock.Part(ctx, glanceShare)
	for glance := min(firstGlance, longest); glance > 0 && glance <= longest; glance *= glanceGrowth {
		leader := p.leader()
		if leader == nil || float64(glance) > glanceProofShare*float64(p.proof.Cost()) || p.over(ctx) {
			return
		}
		clock.For(ctx, glance, leader.improve)
	}
}

// over reports whether finders have nothing left to do.
func (p *portfolio) over(ctx context.Context) bool { return ctx.Err() != nil || p.Best.Unbeatable() }

// hasRoom reports whether other tables or another finder could gain anything.
func (p *portfolio) hasRoom(ctx context.Context) bool {
	return !p.over(ctx) && float64(p.Best.Limit()-1) > nearBound*float64(p.Best.Outcome().Bound)
}

// improve gives all the time to the leader. What it leaves unused goes to the next.
func (p *portfolio) improve(ctx context.Context) {
	for _, e := range p.runners() {
		if p.Only != "" {
			p.getReady(ctx, e)
		}
		if e.ready() && !p.over(ctx) {
			e.best.Follow()
			e.improve(ctx)
		}
	}
}

// proveIfWorthwhile gives the proof its turn if it is expected to fit, if the bound is close to the path,
// or if the finders have failed.
func (p *portfolio) proveIfWorthwhile(ctx context.Context) {
	cost, limit := p.proof.Cost(), p.Best.Limit()
	switch {
	case limit == task.None:
		clock.Share(ctx, leastProofShare, p.proof.Try)
	case p.Strategy != task.Auto:
	case cost < clock.Left(ctx):
		allowed := max(overrun*cost, clock.Part(ctx, leastProofShare))
		clock.For(ctx, min(allowed, clock.Part(ctx, mostProofShare)), p.proof.Try)
	case limit-p.Best.Outcome().Bound <= closeBound:
		clock.Share(ctx, leastProofShare, p.proof.Try)
	}
}

// countQuery credits the methods that found and proved the path.
func (p *portfolio) countQuery() {
	outcome := p.Best.Outcome()
	if outcome.Length > outcome.Bound && float64(outcome.Length) > p.store.TypicalDistance() {
		p.store.UsualLength.Store(int64(outcome.Length))
	}
	p.update(func(s *standings) {
		s.Queries++
		if winner := s.of(outcome.Method); winner != nil {
			winner.Answers++
		}
		if prover := s.of(p.proof.Prover); prover != nil && outcome.Bound >= outcome.Length {
			prover.Proofs++
		}
	})
}

// update changes the stored standings, which other searches may have changed since this one began.
func (p *portfolio) update(change func(*standings)) {
	p.store.UpdateRecord(func(record knowledge.Record) knowledge.Record {
		p.standings = standingsFor(record, p.Time, p.Methods)
		change(&p.standings)
		return p.standings.into(record)
	})
	if p.standings.improved {
		p.store.Puzzle().NextEdition()
	}
	p.sortFinders()
}

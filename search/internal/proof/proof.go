// Package proof is the one driver of exhaustive searches. It owns the deepening, the estimate of what
// is left, and the lower bound; a prover only answers whether a path of at most some length exists.
//
// Say that a path of 48 moves is known and the bound is 41. The driver could ask about 41, 42 and so on
// up to 47. But the known path is usually a shortest one, and the last question costs as much as all
// the others together. So if there is time, it asks about 47 at once.
package proof

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// leapShare of the time left is the most that a leap to the last question may be expected to take. If it
// is cut short it proves nothing, so there must be room for a poor estimate.
const leapShare = 0.6

// never is the cost of a proof that nobody can make.
var never = clock.Estimate(math.Inf(1))

// A Driver can be run for a while, set aside and run on. It is not safe for concurrent use.
type Driver struct {
	best    *task.Best
	provers []prover
	// Prover names the method that proved the present bound.
	Prover string
}

type prover struct {
	method.Prover
	method method.Method
}

// New records the bounds that methods give without search, and returns a driver for their provers.
// It must be closed. The start must not be a goal already.
func New(t *task.Task, best *task.Best, methods []method.Method) *Driver {
	d := &Driver{best: best}
	best.Prove(1)
	for _, m := range methods {
		if m.Bound != nil {
			d.raise(m.Bound(t), m)
		}
		// Which of two provers is cheaper depends on the clock, so a repeatable search keeps to the first.
		excluded := best.Repeatable && len(d.provers) > 0
		if m.NewProver != nil && !excluded {
			d.provers = append(d.provers, prover{m.NewProver(t.For(m.Origin(), best, nil)), m})
		}
	}
	return d
}

// Close gives back the provers' memory.
func (d *Driver) Close() {
	for _, p := range d.provers {
		p.Close()
	}
}

func (d *Driver) raise(bound int, by method.Method) {
	if bound > d.best.Outcome().Bound {
		d.Prover = by.Name
		d.best.Prove(bound)
	}
}

// CostWithoutBall is Cost if the cheapest prover has no use for the goal's ball, and otherwise very long.
func (d *Driver) CostWithoutBall() time.Duration {
	i, cost := d.cheapest(d.best.Limit() - 1)
	if i >= 0 {
		if _, usesBall := d.provers[i].Prover.(method.BallProver); usesBall {
			return never
		}
	}
	return cost
}

// cheapest returns the prover that would rule out a length soonest, and the time that it would take.
func (d *Driver) cheapest(length int) (index int, cost time.Duration) {
	index, cost = -1, never
	for i, p := range d.provers {
		if own := p.Cost(length); index < 0 || own < cost {
			index, cost = i, own
		}
	}
	return index, cost
}

// Cost estimates the time to prove the best path shortest. Without a path it is very long.
func (d *Driver) Cost() time.Duration {
	_, cost := d.cheapest(d.best.Limit() - 1)
	if d.best.Repeatable {
		return clock.Estimate(2 * float64(cost)) // it does not leap
	}
	return cost
}

// Try asks questions until the search is settled, or the next is not expected to end in time.
func (d *Driver) Try(ctx context.Context) { _ = d.run(ctx, false) } // a later call of Insist reports what stops it

// Insist asks questions until the search is settled. The error says why it had to stop before.
func (d *Driver) Insist(ctx context.Context) error { return d.run(ctx, true) }

func (d *Driver) run(ctx context.Context, insist bool) (err error) {
	for len(d.provers) > 0 && !d.best.Settled() {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		q := d.nextQuestion(ctx)
		i, cost := d.cheapest(q.Length)
		if !insist && cost > clock.Left(ctx) {
			return nil
		}
		err = d.ask(ctx, d.provers[i], q)
		if err != nil && ctx.Err() == nil { // it cannot go on, as for want of memory
			d.provers[i].Close()
			d.provers = slices.Delete(d.provers, i, i+1)
		}
	}
	return err
}

// nextQuestion is about the bound itself, unless there is time to leap to the end. What a repeatable
// search asks must not depend on the clock, nor on the paths that others have found.
func (d *Driver) nextQuestion(ctx context.Context) method.Question {
	bound := d.best.Outcome().Bound
	q := method.Question{Length: bound, Bound: bound, Repeatable: d.best.Repeatable}
	if d.best.Repeatable || d.best.Limit() == task.None {
		return q
	}
	cost := d.Cost()
	if cost < clock.Left(ctx) {
		q.Final = d.best.Limit() - 1
	}
	if cost < clock.Part(ctx, leapShare) {
		q.Length = max(bound, q.Final)
	}
	return q
}

func (d *Driver) ask(ctx context.Context, p prover, q method.Question) error {
	q.Proved = func(bound int) { d.raise(bound, p.method) }
	answer, err := p.Search(ctx, q)
	d.raise(answer.Bound, p.method)
	switch {
	case answer.Path != nil && len(answer.Path) <= d.best.Outcome().Bound:
		d.Prover = p.method.Name
		d.best.OfferShortest(answer.Path, p.method.Origin())
	case answer.Path != nil && len(answer.Path) <= q.Length:
		d.best.Offer(answer.Path, len(answer.Path), p.method.Origin())
	case err == nil && answer.Bound <= q.Length:
		panic(fmt.Sprintf("%s did not say whether a path of %d moves exists", p.method.Name, q.Length))
	}
	return err
}

// SearchShare does this machine's part in another's proof, and offers the share's path if it has one.
func (d *Driver) SearchShare(ctx context.Context, share task.Share) error {
	for _, p := range d.provers {
		if spread, ok := p.Prover.(method.SpreadProver); ok {
			path, err := spread.SearchShare(ctx, share)
			if path != nil {
				d.best.Offer(path, len(path), p.method.Origin())
			}
			return err
		}
	}
	return errors.New("no proof of this problem can be shared")
}

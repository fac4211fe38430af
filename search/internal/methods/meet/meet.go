// Package meet proves shortest paths by meeting in the middle, without storing either half.
//
// A path from a state s is an equation s·a·b = c·d. On TopSpin(20,4), for 68 moves, b and d are among the
// 17 million words of 24 moves, the inner list, and a and c among a few thousand outer words of up to 10.
// Each side has over 10¹⁰ products, far too many to store. But two products are only equal if they have the
// same tokens at four chosen points: the same class. With the inner list sorted by class, the products of
// one class can be listed on their own, and compared in the cache. The idea is Schroeppel and Shamir's, as
// Fiat, Moses, Shamir, Shimshoni and Tardos applied it to permutations (1989).
//
// A product takes a few nanoseconds, and each further move multiplies the time by the square root of the
// graph's growth: 1.4 on a ring, where trying words against a ball doubles it. A symmetry of the moves saves
// classes on the goal's side, at the price of a copy of the start. Where moves are local, as on a ring, most inner
// words agree at some calm points, and are tried as one until the other side agrees there too. The method wins
// wherever all labels differ, the ball does not reach half way, and no closer bound is known.
//
//	meet.go         the method, and its prover
//	words.go        the words that stand for a sphere
//	frame.go        the points that give a class and a key, with calm.go for the calm ones
//	list.go         the inner list, with merge.go for its words that are tried as one
//	tables.go       what the proofs on one puzzle share
//	parity.go       which lengths a path can have
//	plan.go         the cheapest shape of a pass
//	pass.go         one pass, with side.go for each half of its equation
//	join.go         the search of one class, with match.go for its filters
//	checkpoint.go   the parts of a pass that are cleared
//	share.go        parts for other machines
package meet

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the proof by meeting in the middle.
var Method = method.Method{
	Name:      "meet",
	Strategy:  task.Optimal,
	Applies:   applies,
	NewProver: func(t *task.Task) method.Prover { return newProver(t) },
}

const (
	// A point and a letter each take a byte.
	mostPoints, mostMoves = 255, 250
	// In a group of up to smallGroup elements, the ball has a proof before the tables here are built.
	smallGroup = 1e10
)

func applies(t *task.Task) bool {
	fits := t.Degree() <= mostPoints && len(t.Active) <= mostMoves
	exact := t.Reachable() && t.Target.Distinct() && t.Target.Wildcards == 0
	return fits && exact && t.Store.Puzzle().StateLimit() > smallGroup
}

// A start is an element that a path must take to the identity. There is one for each goal.
type start struct {
	element puzzle.Perm
	// allows says whether its paths may be even in length, and odd.
	allows [2]bool
}

type prover struct {
	*tables // nil until they are held
	t       *task.Task
	starts  []start
	lease   *budget.Lease
	// memory is the budget that plans are made for. It is cut for one search if others hold too much.
	memory int64
}

func newProver(t *task.Task) *prover {
	p := &prover{t: t, lease: t.Memory.Lease(), memory: t.Memory.Limit()}
	lengths := newParity(t.Graph)
	for _, element := range t.Elements {
		p.starts = append(p.starts, start{element.Inverse(), lengths.allows(element)})
	}
	return p
}

func (p *prover) Close() { p.lease.Release() }

func (p *prover) planner() planner {
	planner := planner{tables: p.tables, memory: p.memory}
	for _, s := range p.starts {
		for i, allowed := range s.allows {
			if allowed {
				planner.starts[i]++
			}
		}
	}
	return planner
}

const (
	// The tables take tablesCost to build. Until then, a product is taken to cost roughCost nanoseconds.
	tablesCost, roughCost = 40 * time.Millisecond, 5
	// A pass of at least timedPass corrects the estimates of later ones.
	timedPass = 50 * time.Millisecond
	// A search of roomTime or more may push other methods' tables out of memory.
	roomTime = time.Second
)

var errNoPlan = fmt.Errorf("no pass of this length fits: %w", budget.ErrMemory)

func (p *prover) Cost(length int) time.Duration {
	never, threads := clock.Estimate(math.Inf(1)), float64(p.t.Threads)
	if length > longestPath {
		return never
	}
	held, ok := tablesKey.Held(p.t.Store.Puzzle())
	if !ok {
		return tablesCost + clock.Estimate(p.roughProducts(length)*roughCost/threads)
	}
	p.tables = held
	planner := p.planner()
	plans, ok := planner.passes(0, length)
	if !ok {
		return never
	}
	var cost float64
	for _, chosen := range plans {
		cost += planner.cost(chosen, 0) * math.Float64frombits(p.slowness.Load())
		if p.lists[listName{p.forward, chosen.Frame, chosen.Inner}] == nil {
			cost += entryCost * p.forward.sphere(chosen.Inner)
		}
	}
	return clock.Estimate(cost / threads)
}

// roughProducts estimates the size of a side from the growth of the goal's ball.
func (p *prover) roughProducts(length int) float64 {
	var counts []float64
	growth := p.t.Store.Ball().Growth
	for _, count := range growth {
		counts = append(counts, float64(count)/float64(growth[0]))
	}
	length = max(0, length)
	return math.Sqrt(float64(len(p.starts)) * extrapolate(counts, length/2) * extrapolate(counts, (length+1)/2))
}

func (p *prover) Search(ctx context.Context, q method.Question) (answer method.Answer, err error) {
	answer.Bound = q.Bound
	if path := p.singleMove(); path != nil {
		return method.Answer{Path: path, Bound: 1}, nil
	}
	if p.tables, err = obtainTables(ctx, p.t); err != nil {
		return answer, err
	}
	defer func() { p.memory = p.t.Memory.Limit() }()
	for {
		answer, err = p.searchWithin(ctx, q)
		if !errors.Is(err, budget.ErrMemory) || errors.Is(err, errNoPlan) {
			return answer, err
		}
		if p.Cost(q.Length) < roomTime || !tablesKey.MakeRoom(p.t.Store.Puzzle()) {
			p.memory /= 2
		}
		q.Bound = answer.Bound
	}
}

// searchWithin makes the passes that are planned for the prover's memory.
func (p *prover) searchWithin(ctx context.Context, q method.Question) (answer method.Answer, err error) {
	answer.Bound = q.Bound
	planner := p.planner()
	plans, ok := planner.passes(q.Bound, q.Length)
	if !ok || q.Length > longestPath {
		return answer, errNoPlan
	}
	for _, chosen := range plans {
		answer.Path, err = p.run(ctx, p.newPass(chosen), answer.Bound)
		if answer.Path != nil || err != nil {
			return answer, err
		}
		answer.Bound = chosen.Length + 1
		if q.Proved != nil {
			q.Proved(answer.Bound)
		}
	}
	answer.Bound = q.Length + 1
	if planner.starts[answer.Bound%2] == 0 {
		answer.Bound++
	}
	return answer, nil
}

// singleMove finds the paths that are too short for a pass.
func (p *prover) singleMove() puzzle.Word {
	for _, m := range p.t.Active {
		for _, s := range p.starts {
			if s.element.Then(p.t.Perm(m)).IsIdentity() {
				return puzzle.Word{m}
			}
		}
	}
	return nil
}

// run searches the parts of a pass that no earlier query has cleared.
func (p *prover) run(ctx context.Context, s *pass, bound int) (puzzle.Word, error) {
	defer p.lease.Release()
	c := s.resume()
	estimate := p.planner().cost(s.plan, bound)
	phase := fmt.Sprintf("ruling out %d", s.Length)
	watch, inherited := clock.Start(ctx), c.count
	cleared := func(part int) {
		c.clear(part)
		if watch.Elapsed() > timedPass {
			p.t.ReportPart(phase, int64(c.count), int64(s.parts))
		}
	}
	defer func() {
		if c.count > inherited && watch.Elapsed() > saveEvery/2 {
			c.save()
		}
	}()

	if p.t.Spread != nil && estimate > spreadCost && c.count < s.parts {
		if path, err := c.spread(ctx, bound, cleared); path != nil || err != nil {
			return path, err
		}
	}
	if c.count == s.parts {
		return nil, nil
	}
	if err := s.makeSides(ctx, p.tables, bound, p.lease); err != nil {
		return nil, err
	}
	began, before := time.Now(), c.count
	path := s.search(ctx, c.left(), estimate, cleared)
	if took := time.Since(began); took > timedPass && !clock.IsCounted(ctx) && c.count > before+p.t.Threads {
		expected := estimate * float64(c.count-before) / float64(s.parts) / float64(p.t.Threads)
		p.slowness.Store(math.Float64bits(float64(took) / expected))
	}
	if path != nil || c.count == s.parts {
		return path, nil
	}
	return nil, ctx.Err()
}

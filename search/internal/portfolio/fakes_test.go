package portfolio

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A fake is a finder of known quality, on a clock that counts work. It pads a shortest path to some length.
type fake struct {
	name string
	// length is that of its path after a turn of some time with so many tables, or task.None.
	length func(turn time.Duration, tables int) int
	// builds has the work of each of its builds. costs may give their declared costs.
	builds, costs []time.Duration
	// findTakes is the time for its first path, if that is over a millisecond.
	findTakes time.Duration
	// quits makes it leave its turns unused, and refuses makes it say that it cannot serve.
	quits, refuses bool

	// built is all the work that has gone into its builds, and turns are those that it has had.
	built time.Duration
	turns []time.Duration
}

func steady(length int) func(time.Duration, int) int {
	return func(time.Duration, int) int { return length }
}

// cliff is a beam that gets through only in a turn of some time.
func cliff(needs time.Duration, narrow, wide int) func(time.Duration, int) int {
	return func(turn time.Duration, _ int) int {
		if turn < needs {
			return narrow
		}
		return wide
	}
}

type stage int

func (stage) Bytes() int64 { return 1 }

func (f *fake) key() knowledge.TableKey[stage] { return knowledge.TableKey[stage]{Name: f.name} }

func (f *fake) method() method.Method {
	m := method.Method{
		Name:      f.name,
		Strategy:  task.Beam,
		Applies:   func(*task.Task) bool { return true },
		NewFinder: func(t *task.Task) method.Finder { return fakeFinder{f, t} },
	}
	for i, work := range f.builds {
		recipe := knowledge.Recipe[stage]{
			Enough: func(held stage) bool { return int(held) > i },
			Improve: func(ctx context.Context, _ stage, _ *budget.Lease) (stage, error) {
				for done := time.Duration(0); done < work && ctx.Err() == nil; done += time.Millisecond {
					f.built += time.Millisecond
					clock.Spend(ctx, int(time.Millisecond))
				}
				return stage(i + 1), ctx.Err()
			},
		}
		build := method.Build{Name: f.name, Run: func(ctx context.Context, t *task.Task) error {
			_, err := f.key().Obtain(ctx, t.Store, recipe)
			return err
		}}
		if i < len(f.costs) {
			build.Cost = f.costs[i]
		}
		m.Builds = append(m.Builds, build)
	}
	return m
}

type fakeFinder struct {
	*fake
	t *task.Task
}

func (f fakeFinder) Find(ctx context.Context, _ []puzzle.Word) error {
	if f.refuses {
		return errors.New("it cannot serve")
	}
	needs := max(f.findTakes, time.Millisecond)
	if left := clock.Left(ctx); left < needs {
		clock.Spend(ctx, int(left))
		return nil
	}
	clock.Spend(ctx, int(needs))
	f.offer(time.Millisecond)
	return nil
}

func (f fakeFinder) Improve(ctx context.Context) error {
	if turn := clock.Left(ctx); !f.quits {
		f.turns = append(f.turns, turn)
		clock.Spend(ctx, int(turn))
		f.offer(turn)
	}
	return nil
}

// offer pads the ball's path with whole turns of the ring, so it is up to 12 moves off.
func (f fakeFinder) offer(turn time.Duration) {
	tables, _ := f.key().Held(f.t.Store)
	if length := f.length(turn, int(tables)); length != task.None {
		path, _ := f.t.Store.Find(f.t.Start)
		f.t.Offer(append(path, slices.Repeat(puzzle.Word{0}, (length-len(path))/6*6)...))
	}
}

// A bench is one goal with some fakes, whose queries have a second each.
type bench struct {
	*testing.T
	cache   *knowledge.Cache
	fakes   []*fake
	queries uint64
}

func newBench(t *testing.T, fakes ...*fake) *bench {
	b := &bench{T: t, cache: methodtest.NewCache(nil), fakes: fakes}
	t.Cleanup(b.cache.Close)
	return b
}

func (b *bench) request() Request {
	var c methodtest.Case
	for c.Puzzle == nil || c.SolvedBy(nil) {
		b.queries++
		c = methodtest.Random("lrx:6", b.queries)
	}
	c.Cache = b.cache
	r := Request{Strategy: task.Auto, Time: time.Second}
	r.Task, r.Best = c.Task(b)
	r.Task.Threads = 1
	for _, f := range b.fakes {
		r.Methods = append(r.Methods, f.method())
	}
	return r
}

// search returns the outcome of a request, and checks that it ends in time.
func (b *bench) search(r Request) task.Outcome {
	b.Helper()
	took := clock.For(clock.Counted(b.Context(), 1), r.Time, func(ctx context.Context) { _, _ = Search(ctx, r) })
	if took > r.Time+2*time.Millisecond {
		b.Errorf("a search with a limit of %v took %v", r.Time, took)
	}
	return r.Best.Outcome()
}

// after returns the outcome of the last of so many more queries.
func (b *bench) after(queries int) (last task.Outcome) {
	b.Helper()
	for range queries {
		last = b.search(b.request())
	}
	return last
}

func (b *bench) standing(f *fake) knowledge.Standing {
	r := b.request()
	s := standingsFor(r.Task.Store.Record(), r.Time, r.Methods)
	return *s.of(f.name)
}

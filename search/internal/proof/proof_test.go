package proof_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/proof"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// An oracle knows a shortest path. A question about one move costs it a unit of work, and each further move doubles that.
type oracle struct {
	name    string
	unit    time.Duration
	failure error

	path  puzzle.Word
	asked []int
}

func (o *oracle) Cost(length int) time.Duration { return o.unit << min(length-1, 30) }

func (o *oracle) Search(ctx context.Context, q method.Question) (method.Answer, error) {
	o.asked = append(o.asked, q.Length)
	switch {
	case o.failure != nil:
		return method.Answer{}, o.failure
	case clock.Spend(ctx, int(o.Cost(q.Length))):
		return method.Answer{}, ctx.Err()
	case q.Length >= len(o.path):
		return method.Answer{Path: o.path}, nil
	}
	return method.Answer{Bound: q.Length + 1}, nil
}

func (*oracle) Close() {}

// The longest element of LRX on 4 points has 6 moves.
const distance = 6

// drive returns a driver for that element. With known, its path has been found already.
func drive(t *testing.T, known bool, oracles ...*oracle) (*proof.Driver, *task.Best) {
	c := methodtest.After(methodtest.Must(puzzle.Builtin("lrx:4", 0)), puzzle.Perm{1, 0, 3, 2})
	work, best := c.Task(t)
	path, _ := work.Store.Find(work.Start)
	if known {
		work.Offer(path)
	}
	var methods []method.Method
	for _, o := range oracles {
		o.path = path
		methods = append(methods, method.Method{Name: o.name, NewProver: func(*task.Task) method.Prover { return o }})
	}
	driver := proof.New(work, best, methods)
	t.Cleanup(driver.Close)
	return driver, best
}

func TestWhatIsAsked(t *testing.T) {
	for name, c := range map[string]struct {
		known bool
		time  time.Duration
		asked []int
		bound int
	}{
		"with a path and time, it leaps":   {true, time.Second, []int{5}, distance},
		"without a path, it deepens":       {false, time.Second, []int{1, 2, 3, 4, 5, 6}, distance},
		"short of time, it raises a bound": {true, 10 * time.Millisecond, []int{1, 2, 3}, 4},
	} {
		o := &oracle{name: "oracle", unit: time.Millisecond}
		driver, best := drive(t, c.known, o)
		clock.For(clock.Counted(t.Context(), 1), c.time, driver.Try)
		if got := best.Outcome(); !slices.Equal(o.asked, c.asked) || got.Bound != c.bound || got.Length != distance {
			t.Errorf("%s: it asked %v, and has %+v", name, o.asked, got)
		}
	}
}

func TestTheCheapestProverIsAskedUntilItFails(t *testing.T) {
	dear := &oracle{name: "dear", unit: 3 * time.Millisecond}
	middling := &oracle{name: "middling", unit: 2 * time.Millisecond}
	cheap := &oracle{name: "cheap", unit: time.Millisecond, failure: budget.ErrMemory}
	driver, best := drive(t, true, dear, middling, cheap)
	if err := driver.Insist(t.Context()); err != nil || !best.Settled() || driver.Prover != "middling" {
		t.Errorf("%s left %+v: %v", driver.Prover, best.Outcome(), err)
	}
	if len(cheap.asked) != 1 || len(dear.asked) != 0 {
		t.Errorf("the cheap one was asked %v, and the dear one %v", cheap.asked, dear.asked)
	}
}

func TestAQuestionThatIsCutShortProvesNothing(t *testing.T) {
	driver, best := drive(t, false, &oracle{name: "oracle", unit: time.Millisecond})
	var err error
	clock.For(clock.Counted(t.Context(), 1), 10*time.Millisecond, func(ctx context.Context) { err = driver.Insist(ctx) })
	if !errors.Is(err, context.DeadlineExceeded) || best.Outcome().Bound != 4 {
		t.Errorf("got %+v: %v", best.Outcome(), err)
	}
}

func TestTheLastProversFailureIsTheCause(t *testing.T) {
	driver, best := drive(t, true, &oracle{name: "oracle", unit: time.Millisecond, failure: budget.ErrMemory})
	if err := driver.Insist(t.Context()); !errors.Is(err, budget.ErrMemory) || best.Outcome().Bound != 1 {
		t.Errorf("got %+v: %v", best.Outcome(), err)
	}
}

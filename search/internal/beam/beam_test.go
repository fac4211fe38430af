package beam

import (
	"context"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// blind is a guide that knows nothing. It offers each move at one end of the path, or at both.
type blind struct {
	moves []puzzle.Move
	ends  []Step
}

func (blind) Score(Node) int32 { return 0 }

func (g blind) Children(_ Node, keep func(Step, int32)) {
	for _, m := range g.moves {
		for _, end := range g.ends {
			keep(StepOf(m)+end, 0)
		}
	}
}

// A beam that leaves nothing out is a breadth-first search, so its path is a shortest one.
func TestAWideBeamFindsTheDistance(t *testing.T) {
	for seed, ends := range [][]Step{{0}, {OnInverse}, {0, OnInverse}} {
		c := methodtest.Random("topspin:10,4", uint64(seed))
		work, best := c.Task(t)
		distance := c.Distance()
		if distance <= work.Store.Ball().Radius() {
			t.Fatalf("the ball has %s", c)
		}
		guide := blind{work.Active, ends}
		search := New(work, Config{Guides: []Guide{guide, guide}, Roots: []Node{{State: work.Start}}, Patience: distance})
		clock.For(clock.Counted(t.Context(), 2), time.Second, func(ctx context.Context) {
			if err := search.Improve(ctx); err != nil || ctx.Err() != nil {
				t.Errorf("a beam that left nothing out went on: %v, %v", err, ctx.Err())
			}
		})
		if o := best.Outcome(); o.Fault != nil || o.Length != distance || !c.SolvedBy(o.Path) {
			t.Errorf("with steps at %v: %+v at a distance of %d", ends, o, distance)
		}
	}
}

// misplaced is a guide that counts wrong points, which soon leads nowhere.
type misplaced struct{ *task.Task }

func (g misplaced) Score(n Node) (wrong int32) {
	for point, colour := range g.Unpack(nil, n.State) {
		if colour != g.Target.Goal[point] {
			wrong++
		}
	}
	return wrong
}

func (g misplaced) Children(n Node, keep func(Step, int32)) {
	for _, m := range g.Active {
		keep(StepOf(m), g.Score(Node{State: g.After(n.State, puzzle.Word{m})}))
	}
}

func TestAStuckBeamHandsOnItsBestStates(t *testing.T) {
	work, best := methodtest.Random("cube:3", 1).Task(t)
	var handed []puzzle.Word
	work = work.For(task.Origin{}, best, func(_ context.Context, _ *task.Task, openings []puzzle.Word, _ bool) {
		handed = openings
	})
	guide, root := misplaced{work}, Node{State: work.Start}
	search := New(work, Config{Guides: []Guide{guide}, Roots: []Node{root}})
	if err := search.Find(clock.Counted(t.Context(), 1), nil); err != nil || len(handed) < 2 {
		t.Fatalf("%d openings, %v", len(handed), err)
	}
	least := int32(0)
	for i, opening := range handed {
		wrong := guide.Score(Node{State: work.After(work.Start, opening)})
		if wrong < least || i == 0 && wrong >= guide.Score(root) {
			t.Errorf("opening %d leaves %d points wrong, and the one before %d", i, wrong, least)
		}
		least = wrong
	}
}

package meet

import (
	"context"
	"fmt"
	"maps"
	"math"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// tables are what the proofs on one puzzle share.
type tables struct {
	// The start's side walks forward, and the goal's backward. If every move has an inverse, they are one.
	forward, backward *language
	frames            []*frame
	lists             map[listName]*innerList
	// slowness has the bits of the ratio of the last long pass's time to its estimate.
	slowness *atomic.Uint64
}

type listName struct {
	language      *language
	frame, length int
}

var tablesKey = knowledge.TableKey[*tables]{Name: "meet"}

// Bytes implements knowledge.Table.
func (ts *tables) Bytes() int64 {
	total := int64(8 * (len(ts.forward.nodes) + len(ts.backward.nodes)))
	for _, list := range ts.lists {
		total += list.bytes()
	}
	return total
}

func newTables(g *graph.Graph, order float64) *tables {
	ts := &tables{forward: newLanguage(g, false), lists: map[listName]*innerList{}}
	ts.frames = newFrames(g, ts.forward, order)
	ts.backward = ts.forward
	if g.Puzzle.Directed() {
		ts.backward = newLanguage(g, true)
	}
	ts.slowness = new(atomic.Uint64)
	ts.slowness.Store(math.Float64bits(1))
	return ts
}

func obtainTables(ctx context.Context, t *task.Task) (*tables, error) {
	if held, ok := tablesKey.Held(t.Store.Puzzle()); ok {
		return held, nil
	}
	exact, err := t.Puzzle.Order(ctx)
	if err != nil {
		return nil, err
	}
	order, _ := exact.Float64()
	return tablesKey.Obtain(ctx, t.Store.Puzzle(), knowledge.Recipe[*tables]{
		Improve: func(ctx context.Context, _ *tables, _ *budget.Lease) (*tables, error) {
			defer clock.Spend(ctx, int(tablesCost))
			return newTables(t.Graph, order), nil
		},
	})
}

// keptShare of the memory budget may hold inner lists. Beyond that, a new one replaces the largest.
const keptShare = 0.22

// obtainList builds a list unless it is held. The tables must have been obtained.
func obtainList(ctx context.Context, t *task.Task, name listName) (*innerList, error) {
	withList := func(ctx context.Context, held *tables, lease *budget.Lease) (*tables, error) {
		if held == nil {
			return nil, budget.ErrMemory // another proof has made room
		}
		list, err := buildList(ctx, name.language, held.frames[name.frame], name.length, t.Threads, lease)
		if err != nil {
			return nil, err
		}
		more := *held
		more.lists = maps.Clone(held.lists)
		for len(more.lists) > 0 && float64(more.Bytes()+list.bytes()) > keptShare*float64(lease.Limit()) {
			delete(more.lists, largest(more.lists))
		}
		more.lists[name] = list
		return &more, nil
	}
	held, err := tablesKey.Obtain(ctx, t.Store.Puzzle(), knowledge.Recipe[*tables]{
		Name:    fmt.Sprintf("list %p %d %d", name.language, name.frame, name.length),
		Enough:  func(held *tables) bool { return held.lists[name] != nil },
		Improve: withList,
	})
	if err != nil {
		return nil, err
	}
	return held.lists[name], nil
}

func largest(lists map[listName]*innerList) (largest listName) {
	for name, list := range lists {
		if lists[largest] == nil || list.bytes() > lists[largest].bytes() {
			largest = name
		}
	}
	return largest
}

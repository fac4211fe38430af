package pattern

import (
	"context"
	"encoding/binary"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/learn"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// limits are the sizes that tables come in, in entries. Larger ones would leave the processor's cache.
var limits = []int{1 << 12, 1 << 16, 300_000}

var key = learn.TableKey[*Tables]{Name: "patterns"}

// stepCost is what one thread takes for one move of one entry.
const stepCost = 3 * time.Nanosecond

// A stored table's key is its limit, then the orbit and the homes of each piece. Any change to the
// choice of patterns therefore just finds fewer tables.
func (each *table) key(limit int) []byte {
	key := binary.BigEndian.AppendUint32(nil, uint32(limit))
	for _, p := range each.pieces {
		key = learn.AppendList(learn.AppendNumbers(key, uint64(p.orbit[0])), p.homes)
	}
	return key
}

// Obtain returns the best tables for the task's goal that are in memory, stored, or can be built in
// a share of the time left. saved gives the outcome of storing new ones, and is nil if there are none.
func Obtain(ctx context.Context, t *task.Task, share float64) (tables *Tables, saved <-chan error, err error) {
	tables, err = key.Update(ctx, t.Side, func(held *Tables, lease *budget.Lease) (*Tables, error) {
		stored := map[string][]byte{}
		if held == nil {
			learn.Scan(t.Side, learn.KindPatterns, func(key, value []byte) bool {
				stored[string(key)] = slices.Clone(value)
				return lease.Take(int64(len(value)))
			})
		}
		for _, limit := range slices.Backward(limits) {
			if held != nil && held.Limit >= limit {
				return held, nil
			}
			next, missing := plan(t.Graph, t.Pair.Goal, limit), 0
			for _, each := range next.tables {
				if each.distances = stored[string(each.key(limit))]; len(each.distances) != each.size {
					each.distances, missing = nil, missing+each.size
				}
			}
			cost := stepCost * time.Duration(missing*len(t.Active)/t.Threads)
			if limit > limits[0] && cost.Seconds() > share*task.Left(ctx).Seconds() || next.Bytes() > lease.Limit()/4 || !lease.Take(int64(missing+5*limit*t.Threads)) {
				continue
			}
			t.Log.Advanced("pattern entries", int64(missing))
			if err := next.fill(ctx, t.Threads); err != nil {
				return nil, err
			}
			if missing > 0 {
				saved = learn.Save(t.Side, learn.KindPatterns, next.Bytes(), next.records)
			}
			return next, nil
		}
		return nil, budget.ErrMemory
	})
	return tables, saved, err
}

func (t *Tables) records(yield func(key, value []byte) bool) {
	for _, each := range slices.SortedFunc(slices.Values(t.tables), func(a, b *table) int { return slices.Compare(a.key(t.Limit), b.key(t.Limit)) }) {
		if !yield(each.key(t.Limit), each.distances) {
			return
		}
	}
}

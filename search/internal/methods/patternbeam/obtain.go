package patternbeam

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A size is the most entries in one table.
type size int

// Larger tables would leave the processor's cache.
const smallest, middling, largest size = 1 << 12, 1 << 16, 300_000

var (
	tablesKey    = knowledge.TableKey[*tables]{Name: "patterns"}
	kindPatterns = knowledge.NewKind('p', knowledge.OfGoal)
)

const (
	// stepWork is what one move of one entry takes.
	stepWork = 7
	// queueBytes for each entry of a table are held while it is filled.
	queueBytes = 5
)

// A stored table's key is its limit, then the orbit and the homes of each piece. Any change to the
// choice of patterns therefore just finds fewer tables.
func (each *table) key(limit int) []byte {
	key := binary.BigEndian.AppendUint32(nil, uint32(limit))
	for _, p := range each.pieces {
		key = knowledge.AppendList(knowledge.AppendNumbers(key, uint64(p.orbit[0])), p.homes)
	}
	return key
}

// obtain returns tables of at least this size for the task's goal.
func (s size) obtain(ctx context.Context, t *task.Task) (*tables, error) {
	t = t.Strict(ctx)
	return tablesKey.Obtain(ctx, t.Store, knowledge.Recipe[*tables]{
		Enough: func(held *tables) bool { return held.limit >= int(s) },
		Improve: func(ctx context.Context, held *tables, lease *budget.Lease) (*tables, error) {
			if held == nil {
				if stored := load(t, lease); stored != nil {
					return stored, nil
				}
			}
			return s.build(ctx, t, lease)
		},
	})
}

// load returns the stored tables, or nil if they are not whole.
func load(t *task.Task, lease *budget.Lease) *tables {
	stored := map[string][]byte{}
	knowledge.Scan(t.Store, kindPatterns, func(key, value []byte) bool {
		stored[string(key)] = slices.Clone(value)
		return lease.Take(int64(len(value)))
	})
	for _, s := range []size{largest, middling, smallest} {
		if len(stored) == 0 {
			break
		}
		if found := plan(t.Graph, t.Target.Goal, int(s)); found.adopt(stored) == 0 {
			found.finish()
			return found
		}
	}
	return nil
}

func (s size) build(ctx context.Context, t *task.Task, lease *budget.Lease) (*tables, error) {
	built := plan(t.Graph, t.Target.Goal, int(s))
	entries := built.adopt(nil)
	if built.Bytes() > lease.Limit()/4 || !lease.Resize(int64(entries+queueBytes*int(s)*t.Threads)) {
		return nil, budget.ErrMemory
	}
	if err := built.fill(ctx, t.Threads); err != nil {
		return nil, err
	}
	knowledge.Save(t.Store, kindPatterns, built.Bytes(), built.records)
	return built, nil
}

// adopt takes the distances that are stored, and returns the number of entries that are still missing.
func (t *tables) adopt(stored map[string][]byte) (missing int) {
	for _, each := range t.all {
		if distances := stored[string(each.key(t.limit))]; len(distances) == each.size {
			each.distances = distances
		} else {
			missing += each.size
		}
	}
	return missing
}

func (t *tables) records(yield func(key, value []byte) bool) {
	byKey := func(a, b *table) int { return slices.Compare(a.key(t.limit), b.key(t.limit)) }
	for _, each := range slices.SortedFunc(slices.Values(t.all), byKey) {
		if !yield(each.key(t.limit), each.distances) {
			return
		}
	}
}

package macros

import (
	"context"
	"encoding/binary"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Cores are the library's 3-cycles that have no set-up moves around them. Unlike a Set they have every word
// for one effect, since each cancels against other neighbours. They never change.
type Cores struct {
	// All has the shortest first.
	All []Core
	progress
	// found is how many of the macros that solving has found were looked at.
	found int
}

// A Core is a word for the 3-cycle that takes the token at its first point to the second, the one there to
// the third, and that one to the first.
type Core struct {
	Word   puzzle.Word
	Points [3]uint16
}

// progress says how far the search for cores has got: through every word of depth moves, and so many
// branches of those with one more.
type progress struct{ depth, branches int }

// MaxCoreLength lets a byte hold the length of a core, with a value to spare.
const MaxCoreLength = 254

// Every short word is tried, up to about quickBytes of states. On a ring of 30 that is 19 moves and some
// hundredths of a second, and gives paths 5% shorter than the cores of 8 and 10 moves alone. prepare
// goes on to deepBytes, for 2% more.
const quickBytes, deepBytes = 48 << 20, 4 << 30

// kindTriples has short words that are 3-cycles.
var kindTriples = knowledge.NewKind('t', knowledge.OfPuzzle|knowledge.OfLibrary)

var coresKey = knowledge.TableKey[*Cores]{Name: "cores", OfLibrary: true}

// Bytes returns the cores' memory.
func (c *Cores) Bytes() int64 { return int64(96 * len(c.All)) }

// depthWithin returns the length up to which all words take about so many bytes of states. It allows no more
// words than the group has elements, since in a small group a good part of them are 3-cycles.
func depthWithin(g *graph.Graph, bytes, order float64) int {
	words := min(order, bytes/float64(g.Stride()*max(1, len(g.Active))))
	return 1 + int(min(MaxCoreLength-1, math.Log(max(1, words))/math.Log(max(1.5, g.Branching()))))
}

// ObtainCores returns the puzzle's cores, from memory, the archive or a quick search. There may be none.
func ObtainCores(ctx context.Context, t *task.Task) (*Cores, error) {
	return obtainCores(ctx, t, func(held *Cores) bool { return held.depth > 0 })
}

// lacks reports whether so many macros have been found since that they should be taken in. Each change makes
// a method build its table anew, so they come in lots.
func (c *Cores) lacks(found []puzzle.Word) bool {
	return len(found) >= 2*c.found+firstLot
}

// DeepenCores is ObtainCores after the longer search, and with the 3-cycles that solving has found.
func DeepenCores(ctx context.Context, t *task.Task) (*Cores, error) { return deepen(ctx, t, deepBytes) }

// RefineCores goes on with the search, from where it stopped, until ctx ends.
func RefineCores(ctx context.Context, t *task.Task) error {
	t.Report("3-cycles", 0)
	_, err := deepen(ctx, t, math.Inf(1))
	return err
}

// deepen returns the cores after a search of so many bytes of states.
func deepen(ctx context.Context, t *task.Task, bytes float64) (*Cores, error) {
	depth := depthWithin(t.Graph, bytes, t.Store.Puzzle().StateLimit())
	found := t.Store.Puzzle().Notes().Found()
	return obtainCores(ctx, t, func(held *Cores) bool {
		isDeep := held.depth >= depth || len(held.All) == 0 || len(held.All) >= mostCores
		return held.depth > 0 && isDeep && !held.lacks(found)
	})
}

// coresStint is the work after which a deeper search is saved.
const coresStint = time.Second

// obtainCores takes the next step until the cores are enough: it reads them, makes the quick search, takes in what
// solving has found, or searches deeper.
func obtainCores(ctx context.Context, t *task.Task, enough func(*Cores) bool) (*Cores, error) {
	owner := t.Store.Puzzle()
	order := owner.StateLimit()
	improve := func(ctx context.Context, held *Cores, _ *budget.Lease) (*Cores, error) {
		if held == nil {
			held = loadCores(owner)
			t.Account.NoteMacros(owner, kindTriples, len(held.All))
			return held, nil
		}
		found := owner.Notes().Found()
		c := newCollector(t.Graph, held)
		c.considerAll(found)
		if c.depth == 0 {
			c.searchQuickly(ctx, order)
		} else if !held.lacks(found) {
			clock.For(ctx, coresStint, c.searchDeeper)
		}
		if held.depth == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		next := c.result()
		next.found = len(found)
		if len(next.All) > len(held.All) || next.progress != held.progress {
			next.save(owner)
		}
		return next, nil
	}
	cores, err := coresKey.Obtain(ctx, owner, knowledge.Recipe[*Cores]{Enough: enough, Improve: improve})
	if cores != nil {
		t.Account.NoteMacros(owner, kindTriples, len(cores.All))
	}
	return cores, err
}

func (c *Cores) save(owner *knowledge.Puzzle) {
	if len(c.All) > 0 {
		knowledge.Save(owner, kindTriples, c.Bytes()/4, c.records)
	}
}

// records has the progress under the empty key, and each word under its number, 4 bytes big-endian.
func (c *Cores) records(yield func(key, value []byte) bool) {
	if !yield(nil, knowledge.AppendNumbers(nil, uint64(c.depth), uint64(c.branches))) {
		return
	}
	for i, each := range c.All {
		if !yield(binary.BigEndian.AppendUint32(nil, uint32(i)), knowledge.AppendList(nil, each.Word)) {
			return
		}
	}
}

// decodeCore reads a record, for a puzzle with so many moves. It returns nil for any but a word.
func decodeCore(key, value []byte, moves int) puzzle.Word {
	d := knowledge.Decoder{Rest: value}
	if word := knowledge.List[puzzle.Move](&d, moves); d.OK() && len(key) > 0 {
		return word
	}
	return nil
}

// loadCores tries each stored word afresh, so nothing is taken on trust.
func loadCores(owner *knowledge.Puzzle) *Cores {
	g := owner.Graph
	c := newCollector(g, new(Cores))
	knowledge.Scan(owner, kindTriples, func(key, value []byte) bool {
		if len(key) == 0 {
			d := knowledge.Decoder{Rest: value}
			c.depth = int(min(d.Number(), MaxCoreLength))
			c.branches = int(min(d.Number(), math.MaxInt32))
		}
		c.consider(decodeCore(key, value, g.Count(g.Forward)))
		return true
	})
	return c.result()
}

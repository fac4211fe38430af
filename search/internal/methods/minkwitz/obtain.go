package minkwitz

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"math/big"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

var (
	tableKey  = knowledge.TableKey[*table]{Name: "words"}
	kindWords = knowledge.NewKind('w', knowledge.OfPuzzle)
)

const (
	// A complete table is worked on until a round shortens its words by less than a share: firstGain at first, and
	// polishedGain in the end.
	firstGain, polishedGain = 0.25, 0.002
	// polishLimit bounds the work on a table whose words keep getting shorter.
	polishLimit = 60 * time.Second
	// refineWork is one more stint for a table that is polished already.
	refineWork = 2 * time.Second
)

// A stint is work on the table, which ends when a round gains less than some share, or at a limit unless that is 0.
type stint struct {
	name  string
	gain  float64
	limit time.Duration
}

// obtain returns the puzzle's table, from memory or the archive, or works on it until it is complete.
func obtain(ctx context.Context, t *task.Task) (*table, error) {
	return stint{"complete", firstGain, 0}.until(ctx, t, func(held *table) bool { return held.complete })
}

// polish shortens the table's words while that gains anything.
func polish(ctx context.Context, t *task.Task) error {
	_, err := stint{"polish", polishedGain, polishLimit}.until(ctx, t, func(held *table) bool { return held.polished })
	return err
}

// refine goes on shortening the table's words until ctx ends, however little a round gains.
func refine(ctx context.Context, t *task.Task) error {
	held, err := obtain(ctx, t)
	for err == nil {
		before := held
		held, err = stint{"refine", math.Inf(-1), refineWork}.until(ctx, t, func(held *table) bool { return held != before })
	}
	return err
}

// until repeats the stint on a copy of the table until that is enough. What it has done is saved even if it is abandoned.
func (s stint) until(ctx context.Context, t *task.Task, enough func(*table) bool) (*table, error) {
	owner := t.Store.Puzzle()
	var order *big.Int
	if ctx != clock.Ended() {
		var err error
		if order, err = t.Puzzle.Order(ctx); err != nil {
			return nil, err
		}
	}
	return tableKey.Obtain(ctx, owner, knowledge.Recipe[*table]{
		Name:   s.name,
		Enough: enough,
		Improve: func(ctx context.Context, held *table, lease *budget.Lease) (*table, error) {
			if held == nil {
				held = loadTable(t)
				elements, _ := held.measure()
				held.complete = elements.Cmp(order) == 0
				return held, nil
			}
			next := held.clone()
			var err error
			clock.For(ctx, cmp.Or(s.limit, clock.Left(ctx)), func(ctx context.Context) {
				err = next.improve(ctx, order, s.gain, lease)
			})
			if err != nil {
				return nil, err
			}
			next.polished = next.complete && s.gain <= polishedGain && ctx.Err() == nil
			knowledge.Save(owner, kindWords, next.Bytes(), next.records)
			return next, nil
		},
	})
}

// records has each word under its number, 4 bytes big-endian. Reading sifts them in afresh, so
// nothing about the table is taken on trust.
func (t *table) records(yield func(key, value []byte) bool) {
	for i, e := range t.entries() {
		if !yield(binary.BigEndian.AppendUint32(nil, uint32(i)), knowledge.AppendList(nil, e.word)) {
			return
		}
	}
}

func loadTable(t *task.Task) *table {
	s := &sifter{table: newTable(t.Graph), scratch: t.Make(2)}
	knowledge.Scan(t.Store.Puzzle(), kindWords, func(_, value []byte) bool {
		d := knowledge.Decoder{Rest: value}
		if word := knowledge.List[puzzle.Move](&d, t.Count(t.Forward)); d.OK() {
			s.limit = max(s.limit, len(word))
			s.sift(s.entryOf(word))
		}
		return true
	})
	return s.table
}

package auto

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/factor"
	"github.com/cayleyd/cayleyd/search/internal/optimal"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// wordsLimit bounds the time that Prepare spends on the table of words.
const wordsLimit = 90 * time.Second

// provableRing is the largest ring on which memory is better spent on proofs than on the beam's ball.
const provableRing = 19

// Prepare builds what the portfolio uses for the task's goal, and waits until it is stored.
func Prepare(ctx context.Context, t *task.Task) error {
	var saves []<-chan error
	if t.Ring == nil && t.Degree() <= factor.MaxTablePoints && (t.Line == nil || t.Degree() <= 32) {
		limited, cancel := task.Within(ctx, wordsLimit)
		defer cancel()
		t.Log.Advanced("words", 0)
		_, saved, _ := factor.ObtainTable(limited, t, true) // a puzzle may have to do without
		saves = append(saves, saved)
	}
	if t.Ring == nil && t.Line == nil {
		t.Log.Advanced("macros", 0)
		_, saved, _ := factor.ObtainMacros(ctx, t, true) // likewise
		saves = append(saves, saved)
	}
	if t.Degree() <= factor.MaxTablePoints {
		t = simplest(ctx, t)
	}
	if usesPatterns(t) {
		_, saved, err := pattern.Obtain(ctx, t, 1)
		if err != nil {
			return err
		}
		saves = append(saves, saved)
	}
	bytes := t.Side.FullBytes()
	if _, ok := optimal.RingTablesCost(ctx, t); ok && t.Degree() <= provableRing {
		_, saved, err := optimal.BuildRingTables(ctx, t)
		if err != nil {
			return err
		}
		saves, bytes = append(saves, saved), t.Side.ModestBytes()
	}
	if t.Ring != nil && t.Degree() > 32 || t.Line != nil && t.Pair.Distinct() || t.Degree() > 64 {
		bytes = t.Side.ModestBytes() // the ball is too small a part of such paths to matter
	}
	saved, err := t.Side.Grow(ctx, bytes, t.Threads, func(states int64) { t.Log.Advanced("ball", states) })
	t.Log.Advanced("saving", t.Side.Ball().Len())
	for _, saved := range append(saves, saved) {
		if saved != nil && err == nil {
			select {
			case err = <-saved:
			case <-ctx.Done():
				err = ctx.Err()
			}
		}
	}
	return err
}

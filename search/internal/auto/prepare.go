package auto

import (
	"context"

	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Prepare builds what the portfolio uses for the task's goal, and waits until it is stored.
func Prepare(ctx context.Context, t *task.Task) error {
	if t.Element != nil && isRigid(ctx, t) {
		t = t.Relative(true)
	}
	bytes := t.Side.FullBytes()
	if t.Ring != nil && t.Degree() > 32 {
		bytes = t.Side.ModestBytes() // the ball is too small a part of such paths to matter
	}
	saved, err := t.Side.Grow(ctx, bytes, t.Threads, func(states int64) { t.Log.Advanced("ball", states) })
	if err != nil {
		return err
	}
	t.Log.Advanced("saving", t.Side.Ball().Len())
	select {
	case err = <-saved:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

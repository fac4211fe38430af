package beam

import (
	"context"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/pace"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

const (
	// A repeated pass is planned for repeatShare of the time left, since it yields nothing if cut short.
	repeatShare = 0.8
	// It is at most maxGrowth times as wide as the last, whose time says little about a far wider one.
	maxGrowth = 16
	// Its openings have fewer than openingMoves random moves.
	openingMoves = 8
)

// Repeat runs ever wider passes on each thread until the task is done. It serves a method whose pass
// cannot change its width as it goes. A pass gets unit random openings for each unit of its width, and
// takes nodeBytes for each opening. newPass is called once on each thread.
func Repeat(
	ctx context.Context,
	t *task.Task,
	unit int,
	nodeBytes int64,
	newPass func(*rand.Rand) func([]puzzle.Word),
) {
	kernel.Parallel(t.Threads, t.Threads, func(_, lane int) {
		rng := t.FreshRand()
		lease := t.Memory.Lease()
		defer lease.Release()
		run := newPass(rng)
		pacer := task.Bookmark[pace.Pacer](t, lane)
		for !t.Done(ctx) {
			pass := pace.Pass{
				Time:      clock.Part(ctx, repeatShare),
				Layers:    1,
				NodeBytes: nodeBytes * int64(unit),
				Beams:     t.Threads,
				Widest:    max(1, maxGrowth*pacer.Width),
			}
			if !pacer.Plan(ctx, lease, pass) {
				return
			}
			openings := make([]puzzle.Word, unit*pacer.Width)
			for i := range openings {
				openings[i] = t.Puzzle.RandomWord(rng.IntN(openingMoves), rng)
			}
			run(openings)
			if clock.Spend(ctx, 2000*len(openings)) {
				pacer.CutOff()
			} else {
				pacer.Whole()
			}
		}
	})
}

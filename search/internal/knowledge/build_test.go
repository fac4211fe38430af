package knowledge

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

const mebibyte = 1 << 20

type ballast int64

func (b ballast) Bytes() int64 { return int64(b) }

var ballastKey = TableKey[ballast]{Name: "ballast"}

// slowly is a recipe that holds 60 MiB for 10 ms of work. It counts how often it is begun.
func slowly(begun *int) Recipe[ballast] {
	return Recipe[ballast]{Improve: func(ctx context.Context, _ ballast, lease *budget.Lease) (ballast, error) {
		*begun++
		if !lease.Take(60 * mebibyte) {
			return 0, budget.ErrMemory
		}
		for range 10 {
			clock.Spend(ctx, int(time.Millisecond))
		}
		return 60 * mebibyte, ctx.Err()
	}}
}

func openRing(t *testing.T) *Handle {
	ledger := new(budget.Ledger)
	ledger.SetLimit(100 * mebibyte)
	cache := New(ledger, nil, "", slog.New(slog.DiscardHandler))
	t.Cleanup(cache.Close)
	p, err := puzzle.Builtin("lrx:5", 0)
	if err != nil {
		t.Fatal(err)
	}
	return cache.Open(p)
}

func obtainFor(t *testing.T, d time.Duration, h *Handle, r Recipe[ballast]) (err error) {
	clock.For(clock.Counted(t.Context(), 1), d, func(ctx context.Context) { _, err = ballastKey.Obtain(ctx, h.Puzzle, r) })
	return err
}

func TestABuildGoesOnWhereItStopped(t *testing.T) {
	h, begun := openRing(t), 0
	defer h.Close()
	if _, err := ballastKey.Obtain(clock.Ended(), h.Puzzle, slowly(&begun)); err == nil || begun > 0 {
		t.Errorf("a look began %d builds, with the error %v", begun, err)
	}
	if err := obtainFor(t, 6*time.Millisecond, h, slowly(&begun)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the first 6 ms gave %v", err)
	}
	if err := obtainFor(t, 6*time.Millisecond, h, slowly(&begun)); err != nil || begun != 1 {
		t.Errorf("6 ms more gave %v, after %d beginnings", err, begun)
	}
}

func TestWorkThatNobodyWaitsForGivesItsMemoryToASearch(t *testing.T) {
	for name, leave := range map[string]func(*testing.T, *Handle){
		"a build that stands still": func(t *testing.T, h *Handle) {
			_ = obtainFor(t, time.Millisecond, h, slowly(new(int)))
			t.Cleanup(h.Close) // the search is on the same puzzle
		},
		"a table that is being written": func(t *testing.T, h *Handle) {
			_ = obtainFor(t, time.Second, h, slowly(new(int)))
			h.Background(func(ctx context.Context) { <-ctx.Done() })
			h.Close()
		},
	} {
		t.Run(name, func(t *testing.T) {
			h := openRing(t)
			leave(t, h)
			ledger := h.Cache().Ledger
			if used := ledger.Used(); used < 60*mebibyte || !ledger.Lease().Take(90*mebibyte) {
				t.Errorf("%d bytes were in use, and %d are", used, ledger.Used())
			}
		})
	}
}

func TestABuildThatPanicsFailsOnlyItsCaller(t *testing.T) {
	h := openRing(t)
	defer h.Close()
	broken := Recipe[ballast]{Improve: func(context.Context, ballast, *budget.Lease) (ballast, error) { panic("a bug") }}
	if err := obtainFor(t, time.Second, h, broken); !errors.Is(err, errBuildFailed) {
		t.Errorf("got %v", err)
	}
	if err := obtainFor(t, time.Second, h, slowly(new(int))); err != nil {
		t.Errorf("the next build gave %v", err)
	}
}

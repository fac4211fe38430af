package pace

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

func leaseOf(limit int64) *budget.Lease {
	ledger := new(budget.Ledger)
	ledger.SetLimit(limit)
	return ledger.Lease()
}

// halfASecond has room for 50,000 nodes a layer, at 100 ns each.
var halfASecond = Pass{Time: time.Second / 2, Layers: 100, NodeBytes: 80, Beams: 1, Widest: math.MaxInt32}

func TestTheFirstWidthFitsTimeAndMemory(t *testing.T) {
	for _, c := range []struct {
		name                string
		memory              int64
		beams, widest, want int
	}{
		{"time", 1 << 30, 1, math.MaxInt32, 50_000},
		{"the beam's own limit", 1 << 30, 1, 700, 700},
		{"memory", 1e6, 1, math.MaxInt32, 5000},
		{"memory among four beams", 1e6, 4, math.MaxInt32, 1250},
	} {
		pacer, lease, pass := Pacer{Rate: 1e7}, leaseOf(c.memory), halfASecond
		pass.Beams, pass.Widest = c.beams, c.widest
		if !pacer.Plan(t.Context(), lease, pass) || pacer.Width != c.want || lease.Held() < int64(80*c.want) {
			t.Errorf("bounded by %s: a width of %d in %d bytes, want %d", c.name, pacer.Width, lease.Held(), c.want)
		}
	}
	if pacer := (Pacer{Rate: 1e7}); pacer.Plan(t.Context(), leaseOf(79), halfASecond) {
		t.Error("a node of 80 bytes was planned in 79")
	}
}

func TestAPassEndsOnTimeWhateverTheMachineDoes(t *testing.T) {
	for name, nodeWork := range map[string][2]int{ // in each half of the layers
		"as guessed": {100, 100}, "slower": {300, 300}, "quicker": {40, 40}, "slowing": {100, 250}, "speeding up": {100, 50},
	} {
		ctx := clock.Counted(t.Context(), 1)
		pacer, watch := Pacer{Rate: 1e7}, clock.Start(ctx)
		pacer.Plan(ctx, leaseOf(1<<30), halfASecond)
		for layer := range halfASecond.Layers {
			clock.Spend(ctx, pacer.Width*nodeWork[2*layer/halfASecond.Layers])
			pacer.Step(layer, pacer.Width)
		}
		if took := watch.Elapsed(); (took - halfASecond.Time).Abs() > halfASecond.Time/20 {
			t.Errorf("%s: the pass took %v", name, took)
		}
	}
}

func TestAFixedWidthOnlyChangesByWidening(t *testing.T) {
	ctx := clock.Counted(t.Context(), 1)
	var pacer Pacer
	pacer.Fix(ctx, 4, 200)
	clock.Spend(ctx, 1e6)
	pacer.Step(0, 1000)
	if pacer.Width != 4 || math.Round(pacer.Rate) != 1e6 {
		t.Errorf("1,000 nodes in a millisecond leave a width of %d and a rate of %g", pacer.Width, pacer.Rate)
	}
	var widths []int
	for len(widths) < 10 && pacer.Widen() {
		widths = append(widths, pacer.Width)
	}
	if !slices.Equal(widths, []int{12, 36, 108, 200}) {
		t.Errorf("it widens to %v", widths)
	}
}

func TestAWholePassSetsTheNextWidth(t *testing.T) {
	ctx, lease := clock.Counted(t.Context(), 1), leaseOf(1<<30)
	pass := Pass{Time: time.Second, Layers: 1, NodeBytes: 1, Beams: 1, Widest: 1 << 20}
	pacer := Pacer{Rate: 100}
	pacer.Plan(ctx, lease, pass)
	clock.Spend(ctx, pacer.Width*int(time.Second/1024))
	pacer.Whole()
	if pacer.Plan(ctx, lease, pass); pacer.Width < 1023 || pacer.Width > 1024 {
		t.Errorf("a width of %d for a second, at 1,024 a second", pacer.Width)
	}
}

func TestAPassThatWasCutOffNeverWidensTheNext(t *testing.T) {
	ctx := clock.Counted(t.Context(), 1)
	pacer, pass := Pacer{Rate: 100}, Pass{Time: time.Second, Layers: 1, NodeBytes: 1, Beams: 1, Widest: 1000}
	for _, c := range []struct {
		took time.Duration
		next int
	}{{time.Millisecond, 100}, {time.Second, 50}} {
		pacer.Plan(ctx, leaseOf(1<<20), pass)
		clock.Spend(ctx, int(c.took))
		pacer.CutOff()
		if pacer.Plan(ctx, leaseOf(1<<20), pass); pacer.Width != c.next {
			t.Errorf("cut off after %v, the next has a width of %d", c.took, pacer.Width)
		}
	}
}

func TestFinishersGetTwiceTheirTimeButAtMostAThird(t *testing.T) {
	clock.For(clock.Counted(t.Context(), 1), 9*time.Second, func(ctx context.Context) {
		for took, want := range map[time.Duration]float64{0: 9, time.Second: 7, 5 * time.Second: 6} {
			if got := BeforeFinishing(ctx, took); got.Seconds() != want {
				t.Errorf("finishers that took %v leave %v of 9 s", took, got)
			}
		}
	})
}

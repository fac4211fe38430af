package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
)

var testDegrees = []int{1, 3, 15, 16, 17, 32, 33, 64, 65, 128, 129, 255, 256, 257, 1000}

func randomPerms(rng *rand.Rand, l *Layout, count int) (perms []puzzle.Perm, rows Rows) {
	for range count {
		p := puzzle.Identity(l.n)
		rng.Shuffle(len(p), func(i, j int) { p[i], p[j] = p[j], p[i] })
		perms = append(perms, p)
		rows = append(rows, l.Pack(p)...)
	}
	return perms, rows
}

// definedDistance follows the definitions on plain permutations.
func definedDistance(metric Metric, state, target puzzle.Perm) (sum uint32) {
	n := len(state)
	abs := func(x int) int { return max(x, -x) }
	relative := []int{0}
	for _, label := range state {
		relative = append(relative, slices.Index(target, label)+1)
	}
	relative = append(relative, n+1)
	for i := range n + 1 {
		switch {
		case metric == Breakpoint && abs(relative[i+1]-relative[i]) > 1:
			sum++
		case metric == Manhattan && i < n:
			sum += uint32(abs(int(state[i]) - int(target[i])))
		case metric == Adjacency && i < n && n > 1:
			apart := abs(relative[i+1] - relative[(i+1)%n+1])
			sum += uint32(min(apart, n-apart) - 1)
		}
	}
	return sum
}

func eachLayout(t *testing.T, test func(t *testing.T, l *Layout, rng *rand.Rand)) {
	for _, set := range InstructionSets() {
		for _, n := range testDegrees {
			t.Run(fmt.Sprint(set, "/", n),
				func(t *testing.T) { test(t, NewLayout(n, set), rand.New(rand.NewPCG(1, uint64(n)))) })
		}
	}
}

func TestWordsActAsPermutationsDo(t *testing.T) {
	eachLayout(t, func(t *testing.T, l *Layout, rng *rand.Rand) {
		moves, moveRows := randomPerms(rng, l, 3)
		states, stateRows := randomPerms(rng, l, 5)
		word := puzzle.Word{2, 0, 0, 1, 2}
		var prefixes, applied Rows
		whole := puzzle.Identity(l.n)
		for _, m := range word {
			whole = whole.Then(moves[m])
			prefixes = append(prefixes, l.Pack(whole)...)
		}
		for _, state := range states {
			applied = append(applied, l.Pack(state.Then(whole))...)
		}
		if got, _ := (CPU{}).Trace(t.Context(), l, moveRows, []puzzle.Word{word, nil}); !slices.Equal(got, prefixes) {
			t.Error("Trace differs from Perm.Then")
		}
		if got, _ := (CPU{2}).Apply(t.Context(), l, moveRows, word, stateRows); !slices.Equal(got, applied) {
			t.Error("Apply differs from Perm.Then")
		}
	})
}

func TestDistancesFollowTheirDefinitions(t *testing.T) {
	eachLayout(t, func(t *testing.T, l *Layout, rng *rand.Rand) {
		states, stateRows := randomPerms(rng, l, 40)
		targets, targetRows := randomPerms(rng, l, 2)
		for _, metric := range []Metric{Manhattan, Breakpoint, Adjacency} {
			var want []uint32
			for _, target := range targets {
				for _, state := range states {
					want = append(want, definedDistance(metric, state, target))
				}
			}
			if got, _ := (CPU{2}).Distances(t.Context(), l, metric, stateRows, targetRows); !slices.Equal(got, want) {
				t.Fatalf("metric %d: got %v, want %v", metric, got, want)
			}
			first := slices.Index(want, slices.Min(want))
			if got, _ := (CPU{2}).Closest(
				t.Context(),
				l,
				metric,
				stateRows,
				targetRows,
			); got != (Match{first % 40, first / 40, want[first]}) {
				t.Errorf("metric %d: closest is %v, want pair %d", metric, got, first)
			}
		}
	})
}

func TestExpandVisitsEachStateInOrder(t *testing.T) {
	eachLayout(t, func(t *testing.T, l *Layout, rng *rand.Rand) {
		perms, rows := randomPerms(rng, l, 6)
		cycle := Cycle{
			Seed:    l.Row(rows, 0),
			Whole:   l.Row(rows, 1),
			Offsets: l.Span(rows, 2, 5),
			Laps:    1 + 2*pieceBytes/l.stride/3,
		}
		var hashes []uint64
		var distances []uint32
		for lap, at := 0, perms[0]; lap < cycle.Laps; lap, at = lap+1, at.Then(perms[1]) {
			for _, offset := range perms[2:5] {
				hashes = append(hashes, l.HashOne(l.Pack(at.Then(offset))))
				distances = append(distances, definedDistance(Manhattan, at.Then(offset), perms[5]))
			}
		}
		for _, threads := range []int{1, 3} {
			seen := 0
			err := CPU{threads}.Expand(t.Context(), l, Expansion{[]Cycle{{}, cycle}, Manhattan, l.Row(rows, 5)}, func(c Chunk) {
				end := seen + len(c.Hashes)
				if c.Cycle != 1 || c.First != seen || !slices.Equal(c.Hashes, hashes[seen:end]) ||
					!slices.Equal(c.Distances, distances[seen:end]) {
					t.Fatalf("%d threads: wrong chunk at state %d", threads, seen)
				}
				seen = end
			})
			if err != nil || seen != len(hashes) {
				t.Fatalf("%d threads: %d of %d states, error %v", threads, seen, len(hashes), err)
			}
		}
		if last := len(hashes) - 1; l.HashOne(l.State(l.Make(4), cycle, last)) != hashes[last] {
			t.Error("State does not give the last state")
		}
	})
}

// The values come from a separate program written from the package comment.
func TestHashIsTheDocumentedOne(t *testing.T) {
	for n, want := range map[int]uint64{14: 0xee5e645dc128ef7, 20: 0x6cf439855abf806d, 300: 0x730d8d0fc03b3261} {
		l := NewLayout(n, "")
		if got := l.HashOne(l.Pack(puzzle.Identity(n))); got != want {
			t.Errorf("identity on %d points: hash %#x, want %#x", n, got, want)
		}
	}
}

func TestParallelRaisesAPanicInTheCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the panic was lost")
		}
	}()
	Parallel(4, 100, func(_, item int) {
		if item == 57 {
			panic("boom")
		}
	})
}

// BenchmarkExpand makes, hashes and measures the states of 100 cycles of 60 laps of 25 offsets.
func BenchmarkExpand(b *testing.B) {
	for _, n := range []int{14, 20, 100} {
		for _, set := range InstructionSets() {
			b.Run(fmt.Sprintf("n=%d/%s", n, set), func(b *testing.B) {
				l := NewLayout(n, set)
				_, rows := randomPerms(rand.New(rand.NewPCG(1, 1)), l, 28)
				cycle := Cycle{Seed: l.Row(rows, 0), Whole: l.Row(rows, 1), Offsets: l.Span(rows, 3, 28), Laps: 60}
				e := Expansion{slices.Repeat([]Cycle{cycle}, 100), Manhattan, l.Row(rows, 2)}
				states := 0
				for b.Loop() {
					_ = CPU{1}.Expand(b.Context(), l, e, func(c Chunk) { states += len(c.Hashes) })
				}
				b.ReportMetric(float64(states)/b.Elapsed().Seconds()/1e6, "Mstates/s")
			})
		}
	}
}

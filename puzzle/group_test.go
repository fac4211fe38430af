package puzzle

import (
	"errors"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

func builtin(t testing.TB, name string) *Puzzle {
	t.Helper()
	p, err := Builtin(name, 0)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func factorial(n int64) *big.Int { return new(big.Int).MulRange(1, n) }

func TestKnownOrders(t *testing.T) {
	square := new(big.Int).Mul(factorial(10), factorial(10))
	for name, want := range map[string]string{
		"topspin:7,4": "2520", "topspin:9,3": "362880", "topspin:6,3": "72", "topspin:5,4": "10", "topspin:20,4": "2432902008176640000",
		"topspin:1000,1000": "2000", "topspin:1000,4": factorial(1000).String(), "topspin:20,3": square.Lsh(square, 1).String(),
		"cube:2": "88179840", "cube:3": "43252003274489856000", "burnt-pancake:5": "3840",
	} {
		if got, err := builtin(t, name).Order(t.Context()); err != nil || got.String() != want {
			t.Errorf("%s: order %.40s, error %v, want %.40s", name, got, err, want)
		}
	}
}

func drawPuzzle(t *rapid.T) *Puzzle {
	n := rapid.IntRange(1, 7).Draw(t, "n")
	var def Definition
	for i := range rapid.IntRange(1, 3).Draw(t, "moves") {
		def.Moves = append(def.Moves, Generator{fmt.Sprint("m", i), rapid.Permutation(Identity(n)).Draw(t, "move")})
	}
	p, err := New(def)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func closure(p *Puzzle) []Perm {
	all := []Perm{Identity(p.Degree())}
	seen := map[string]bool{Identity(p.Degree()).key(): true}
	for i := 0; i < len(all); i++ {
		for _, move := range p.Moves() {
			if next := all[i].Then(move.Perm); !seen[next.key()] {
				seen[next.key()] = true
				all = append(all, next)
			}
		}
	}
	return all
}

func TestOrderReachAndRigidityMatchEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPuzzle(t)
		n, all := p.Degree(), closure(p)
		if order, _ := p.Order(t.Context()); order.Int64() != int64(len(all)) {
			t.Fatalf("order %v, want %d", order, len(all))
		}
		goal := State(rapid.SliceOfN(rapid.SampledFrom(Numbered(n, 0)), n, n).Draw(t, "goal"))
		pair, _ := p.Pair(rapid.Permutation(goal).Draw(t, "start"), goal)
		pair.Wildcards = rapid.IntRange(0, 3).Draw(t, "wildcards")
		reachable, fixers := false, 0
		for _, element := range all {
			reachable = reachable || pair.Wrong(element) <= pair.Wildcards
			if (Pair{Start: pair.Goal, Goal: pair.Goal}).Wrong(element) == 0 {
				fixers++
			}
		}
		element, err := p.Reach(t.Context(), pair)
		if _, refused := errors.AsType[*UnreachableError](
			err,
		); refused == reachable ||
			reachable && pair.Wrong(element) > pair.Wildcards {
			t.Fatalf("reachable is %v, but got %v, %v", reachable, element, err)
		}
		if rigid, _ := p.Rigid(t.Context(), pair.Goal); rigid != (fixers == 1) {
			t.Fatalf("rigid is %v, but %d elements fix the goal", rigid, fixers)
		}
	})
}

func TestRandomElementsAreUniform(t *testing.T) {
	p := builtin(t, "topspin:6,3")
	rng := rand.New(rand.NewPCG(1, 1))
	counts := map[string]int{}
	for range 72 * 200 {
		element, _ := p.RandomElement(t.Context(), rng)
		counts[element.key()]++
	}
	for _, element := range closure(p) {
		if count := counts[element.key()]; count < 140 || count > 260 {
			t.Errorf("%v was drawn %d times, where 200 is expected", element, count)
		}
	}
}

func TestCycleMatchesAWalk(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawPuzzle(t)
		word := p.RandomWord(rapid.IntRange(1, 12).Draw(t, "length"),
			rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
		walk, _ := p.Walk(p.Goal(nil), word)
		steps, seen := int64(0), map[string]bool{}
		for _, state := range walk {
			steps, seen[state.String()] = steps+1, true
		}
		if c, _ := p.Cycle(word); c.Steps().Int64() != steps || c.UniqueStates().Int64() != int64(len(seen)) {
			t.Fatalf("%v steps and %v states, but the walk has %d and %d", c.Steps(), c.UniqueStates(), steps, len(seen))
		}
		if undo, _ := p.Invert(word); !p.Perm(append(word, undo...)).IsIdentity() {
			t.Fatalf("%v does not undo %v", undo, word)
		}
	})
}

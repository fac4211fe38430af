package growth

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const plenty = 1 << 30

// newCache returns a cache whose memory must all have been given back when the test ends.
func newCache(t testing.TB, memory int64, archive knowledge.Archive) *knowledge.Cache {
	ledger := new(budget.Ledger)
	ledger.SetLimit(memory)
	cache := knowledge.New(ledger, archive, "", slog.New(slog.DiscardHandler))
	t.Cleanup(func() {
		cache.Close()
		if ledger.Used() != 0 {
			t.Errorf("%d bytes were never given back", ledger.Used())
		}
	})
	return cache
}

// newRequest counts from a state with a letter or digit for each point, or with "" from the identity.
func newRequest(t testing.TB, cache *knowledge.Cache, p *puzzle.Puzzle, state string) Request {
	handle := cache.Open(p)
	t.Cleanup(handle.Close)
	r := Request{
		Puzzle:  handle.Puzzle,
		Start:   puzzle.Colouring(puzzle.Identity(p.Degree())),
		Threads: 2,
		Memory:  cache.Ledger.Lease(),
		Report:  func(string, int64, int64) {},
	}
	for i, label := range state {
		r.Start[i] = uint16(label - '0')
	}
	return r
}

func builtin(name string) *puzzle.Puzzle { return must(puzzle.Builtin(name, 0)) }

// plainCount is the independent answer. It gives up after so many states, and then has no last layer.
func plainCount(r Request, most int) (sizes []int64, last map[string]puzzle.Colouring) {
	after := func(state puzzle.Colouring, move puzzle.Perm) puzzle.Colouring {
		return puzzle.Colouring(puzzle.Perm(state).Then(move))
	}
	seen := map[string]bool{}
	layer := map[string]puzzle.Colouring{text(r.Start): r.Start}
	for _, rotation := range r.Rotations {
		layer[text(after(r.Start, rotation))] = after(r.Start, rotation)
	}
	for len(layer) > 0 {
		sizes = append(sizes, int64(len(layer)))
		for key := range layer {
			seen[key] = true
		}
		if len(seen) > most {
			return sizes, nil
		}
		last, layer = layer, map[string]puzzle.Colouring{}
		for state := range maps.Values(last) {
			for _, move := range r.Puzzle.Graph.Puzzle.Moves() {
				if child := after(state, move.Perm); !seen[text(child)] {
					layer[text(child)] = child
				}
			}
		}
	}
	return sizes, last
}

// compare checks each representation that suits a request against plainCount, and returns their names.
func compare(t *testing.T, r Request, most int) (tried []string) {
	t.Helper()
	want, last := plainCount(r, most)
	if last == nil {
		r.MaxDepth = len(want) - 1
	}
	check := func(name string, run func(*count) error) {
		c := newCount(r)
		if err := run(c); err != nil || !slices.Equal(c.result.Sizes, want) || c.result.Complete != (last != nil) {
			t.Errorf("%s: got %v, %v, want %v", name, c.result.Sizes, err, want)
		}
		listed := map[string]bool{}
		for _, state := range c.result.Farthest {
			if last[text(state)] == nil || !firstTime(listed, state) {
				t.Errorf("%s: %v is not farthest, or is listed twice", name, state)
			}
		}
		if len(listed) != min(len(last), maxFarthest) {
			t.Errorf("%s lists %d of %d farthest states", name, len(listed), len(last))
		}
		tried = append(tried, name)
	}
	check("hashed", func(c *count) error { return c.hash(t.Context(), 0) })
	check("the usual choice", func(c *count) error { return c.run(t.Context(), new(Counter)) })
	tried = []string{"hashed"}
	p := newCount(r).problem
	checkSpace := func(name string, s space) {
		if len(p.moves) > 0 && arrayBytes(s) < 32<<20 && s.shape().preparation < 200_000 {
			check(name, func(c *count) error { return c.sweep(t.Context(), new(Counter), s) })
		}
	}
	if s := newCosets(t.Context(), p, 2*plenty); s != nil {
		checkSpace("cosets", s)
	}
	if s := newArrangements(p); s != nil {
		checkSpace("arrangements", s)
	}
	return tried
}

func TestEachKindOfGraph(t *testing.T) {
	const all = "hashed cosets arrangements"
	cubeColours := ""
	for face := range 6 {
		cubeColours += strings.Repeat(fmt.Sprint(face), 4)
	}
	for _, c := range []struct{ puzzle, state, want string }{
		{"lrx:7", "", all},
		{"lx:7", "", all},                             // directed
		{"topspin:9,4", "", all},                      // the alternating group
		{"topspin:10,3", "", all},                     // two orbits that the shift exchanges
		{"cubic-pancake:9,5", "", all},                // two orbits
		{"rand-generators:8,2,5", "", all},            // many tables
		{"burnt-pancake:5", "", all},                  // oriented pieces
		{"cube:2<R,U>", cubeColours, "hashed cosets"}, // repeated labels that hide nothing
		{"pancake:8", "00112345", all},
		{"burnt-pancake:6", "0101234567:;", all},
		{"lrx:10", "0011223344", "hashed arrangements"},
		{"topspin:16,4", "0000000011111111", "hashed arrangements"},
		{"lx:64", "11" + strings.Repeat("0", 62), "hashed arrangements"},
		{"lrx:300", "1" + strings.Repeat("0", 299), "hashed"},
		{"lrx:5", "00000", "hashed"},
		{"megaminx", "", "hashed"},
	} {
		t.Run(c.puzzle+" "+c.state[:min(len(c.state), 16)], func(t *testing.T) {
			r := newRequest(t, newCache(t, plenty, nil), builtin(c.puzzle), c.state)
			if tried := strings.Join(compare(t, r, 15_000), " "); tried != c.want {
				t.Errorf("counted by %s, want %s", tried, c.want)
			}
		})
	}
}

// randomRequest has a few orbits, whose tokens may be oriented and may share colours.
func randomRequest(t *testing.T, rng *rand.Rand) Request {
	type part struct{ tokens, faces int }
	var parts []part
	for range 1 + rng.IntN(3) {
		parts = append(parts, part{1 + rng.IntN(7-2*len(parts)), 1 + rng.IntN(3)/2})
	}
	var numbering puzzle.Perm
	randomElement := func() (element puzzle.Perm) {
		for _, p := range parts {
			first := len(element)
			for _, token := range rng.Perm(p.tokens) {
				turn := rng.IntN(p.faces)
				for face := range p.faces {
					element = append(element, uint16(first+token*p.faces+(face+turn)%p.faces))
				}
			}
		}
		if numbering == nil {
			numbering = puzzle.Identity(len(element))
			rng.Shuffle(len(element), func(i, j int) { numbering[i], numbering[j] = numbering[j], numbering[i] })
		}
		return numbering.Inverse().Then(element).Then(numbering)
	}
	var def puzzle.Definition
	undirected := rng.IntN(2) == 0
	for i := range 1 + rng.IntN(3) {
		move := randomElement()
		def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("m", i), Perm: move})
		if undirected {
			def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("-m", i), Perm: move.Inverse()})
		}
	}
	r := newRequest(t, newCache(t, plenty, nil), must(puzzle.New(def)), "")
	for range rng.IntN(3) * rng.IntN(len(r.Start)) {
		r.Start[rng.IntN(len(r.Start))] = r.Start[rng.IntN(len(r.Start))]
	}
	for range rng.IntN(2) * rng.IntN(3) {
		r.Rotations = append(r.Rotations, randomElement())
	}
	r.Threads = 1 + rng.IntN(3)
	return r
}

func TestRandomGraphs(t *testing.T) {
	const graphs = 120
	tried := map[string]int{}
	for seed := range uint64(graphs) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			for _, name := range compare(t, randomRequest(t, rand.New(rand.NewPCG(seed, 1))), 6000) {
				tried[name]++
			}
		})
	}
	if tried["cosets"] < graphs/5 || tried["arrangements"] < graphs/5 {
		t.Errorf("too few graphs suit the arrays: %v", tried)
	}
}

// The rows are those that the CayleyPy project has published.
const (
	pancake10 = "[1 9 72 575 3963 22825 106461 377863 919365 1309756 814678 73232]"
	burnt7    = "[1 7 42 252 1386 6230 24024 71568 159326 222995 136301 21951 1021 15 1]"
)

func TestLittleMemory(t *testing.T) {
	// The hashed states would take 40 MB, and the tables of the largest blocks more than they may.
	r := newRequest(t, newCache(t, 3<<20, nil), builtin("pancake:10"), "")
	if got, err := new(Counter).Count(t.Context(), r); fmt.Sprint(got.Sizes) != pancake10 || !got.Complete {
		t.Errorf("got %v, %v", got.Sizes, err)
	}

	r = newRequest(t, newCache(t, 3<<20, nil), builtin("pancake:12"), "")
	got, err := new(Counter).Count(t.Context(), r)
	if !errors.Is(err, budget.ErrMemory) || !strings.Contains(err.Error(), "all states needs 1") ||
		got.Complete || !strings.HasPrefix(fmt.Sprint(got.Sizes), "[1 11 110 1099") {
		t.Errorf("got %v, %v", got.Sizes, err)
	}
}

func TestWithoutMemoryForEdges(t *testing.T) {
	c := newCount(newRequest(t, newCache(t, plenty, nil), builtin("burnt-pancake:7"), ""))
	s := newCosets(t.Context(), c.problem, plenty)
	c.Puzzle.Cache().Ledger.SetLimit(c.Puzzle.Cache().Ledger.Used() + arrayBytes(s))
	c.Puzzle.Cache().Ledger.Reclaim = nil
	if err := c.sweep(t.Context(), new(Counter), s); fmt.Sprint(c.result.Sizes) != burnt7 || s.edges != nil {
		t.Errorf("got %v, %v with %d edges", c.result.Sizes, err, len(s.edges))
	}
}

func TestAWaitForMemoryEnds(t *testing.T) {
	var counter Counter
	ledger := newCache(t, 100, nil).Ledger
	first, second := knowledge.Shelf{Kind: 1}, knowledge.Shelf{Kind: 2}
	release := must(counter.claim(t.Context(), first, ledger.Lease(), 60, nil))

	ctx, cancel := context.WithCancel(t.Context())
	if _, err := counter.claim(ctx, first, ledger.Lease(), 1, cancel); !errors.Is(err, context.Canceled) {
		t.Errorf("an equal count did not wait: %v", err)
	}
	must(counter.claim(t.Context(), second, ledger.Lease(), 60, release))()
	if _, err := counter.claim(t.Context(), second, ledger.Lease(), 101, nil); !errors.Is(err, budget.ErrMemory) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkCount(b *testing.B) {
	for _, c := range []struct {
		puzzle, state string
		depth         int
	}{
		{"lrx:11", "", 0},
		{"pancake:10", "", 0},
		{"topspin:11,4", "", 0},
		{"burnt-pancake:8", "", 0},
		{"lrx:26", strings.Repeat("0", 13) + strings.Repeat("1", 13), 0},
		{"lrx:12", "001122334455", 0},
		{"burnt-pancake:9", "010123234545676789", 0},
		{"topspin:20,4", "", 22},
		{"cube:3", "", 6},
	} {
		b.Run(c.puzzle, func(b *testing.B) {
			r := newRequest(b, newCache(b, 2*plenty, nil), builtin(c.puzzle), c.state)
			r.MaxDepth = c.depth
			for b.Loop() {
				must(new(Counter).Count(b.Context(), r))
			}
		})
	}
}

// An edge names a block in 32 bits, so a space with more blocks would give wrong counts.
func TestCosetsHaveNoMoreBlocksThanAnEdgeCanName(t *testing.T) {
	// The group is S11 times some cyclic groups. The last of those has 101 patterns, and the rest are the blocks.
	cosetsOf := func(cycles ...int) *cosets {
		points := 0
		for _, length := range cycles {
			points += length
		}
		swap := puzzle.Identity(points)
		swap[0], swap[1] = 1, 0
		def := puzzle.Definition{Moves: []puzzle.Generator{{Name: "swap", Perm: swap}}}
		first := 0
		for i, length := range cycles {
			turn := puzzle.Identity(points)
			for place := range length {
				turn[first+place] = uint16(first + (place+1)%length)
			}
			def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("turn", i), Perm: turn})
			first += length
		}
		r := newRequest(t, newCache(t, plenty, nil), must(puzzle.New(def)), "")
		return newCosets(t.Context(), newCount(r).problem, 1<<40)
	}
	const elevenFactorial = 39_916_800
	if s := cosetsOf(11, 2, 53, 101); s == nil || s.shape().blocks != elevenFactorial*2*53 {
		t.Error("a space with just under 2³² blocks was refused, or has another shape")
	}
	if s := cosetsOf(11, 3, 53, 101); s != nil {
		t.Errorf("got a space of %d blocks", s.shape().blocks)
	}
}

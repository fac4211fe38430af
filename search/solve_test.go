package search_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

func TestAutoNeverGivesUpOnARing(t *testing.T) {
	e := OpenEngine(t, Config{})
	names := []string{"lx:40", "topspin:256,7", "topspin:301,150", "topspin:300,297", "topspin:1000,999", "topspin:1000,4"}
	for _, n := range []int{9, 14, 17, 22} {
		for k := 2; k <= n; k++ {
			names = append(names, fmt.Sprintf("topspin:%d,%d", n, k))
		}
	}
	for _, name := range names {
		problem := RandomProblem(t, name, 1)
		problem.Goals = []puzzle.State{RandomProblem(t, name, 2).Start}
		o := Brief(time.Second)
		o.NoCache = true
		FirstPath(t, e, problem, o)
	}
}

func TestSameSeedGivesTheSamePath(t *testing.T) {
	for _, c := range []struct {
		name     string
		strategy Strategy
	}{{"topspin:12,4", ICI}, {"topspin:12,4", Hub}, {"topspin:12,4", BFS}, {"topspin:12,4", Optimal}, {"topspin:12,4", Auto}, {"pancake:25", Auto}, {"cube:2", Auto}} {
		var first []string
		for i, set := range kernel.InstructionSets() {
			for _, threads := range []int{1, 2 + i} {
				e := OpenEngine(t, Config{Threads: threads, InstructionSet: set})
				r := MustSolve(t, e, RandomProblem(t, c.name, 3),
					Options{Strategy: c.strategy, Seed: new(uint64(5)), NoCache: true, Time: Duration(time.Minute)})
				if first == nil {
					first = r.Path
				}
				if !slices.Equal(r.Path, first) {
					t.Errorf("%v on %d threads of %s gives another path", c, threads, set)
				}
			}
		}
	}
}

func TestOneMethodAlone(t *testing.T) {
	e, problem := OpenEngine(t, Config{}), RandomProblem(t, "topspin:12,4", 1)
	shortest := MustSolve(t, e, problem, Options{Strategy: Optimal})
	for _, name := range []string{"three-cycles", "ring-beam", "ball-proof", "bfs"} {
		r := MustSolve(t, e, problem, Options{Method: name, Effort: Duration(100 * time.Millisecond)})
		if r.Method != name && name != "bfs" || r.Optimal != (name == "ball-proof" || name == "bfs") ||
			r.Length < shortest.Length {
			t.Errorf("%s gave %+v", name, r)
		}
	}
	for name, want := range map[string]string{"phases": "these do: ring-beam", "luck": "the methods are formula"} {
		_, err := e.Solve(t.Context(), problem, Options{Method: name})
		if _, refused := errors.AsType[*puzzle.InputError](err); !refused || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestShortenKeepsTheEffect(t *testing.T) {
	e, rng := OpenEngine(t, Config{}), rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"topspin:20,4", "lx:9", "cube:3", "burnt-pancake:12"} {
		p := Builtin(name)
		for _, length := range []int{0, 3, 400} {
			word := p.RandomWord(length, rng)
			r := Must(e.Shorten(t.Context(), p, word, Brief(30*time.Millisecond)))
			if r.Length > length || length == 400 && r.Length == length ||
				!slices.Equal(p.Perm(Must(p.Word(r.Path))), p.Perm(word)) {
				t.Errorf("%s: %d moves became %v", name, length, r.Path)
			}
		}
	}
}

func TestPathsAreFreelyReduced(t *testing.T) {
	e, problem := OpenEngine(t, Config{}), RandomProblem(t, "rand-generators:40,2", 1)
	p := problem.Puzzle
	for _, o := range []Options{{Method: "powers", Effort: Duration(100 * time.Millisecond)}, {Strategy: ICI, NoShorten: true}} {
		if o.Strategy == ICI {
			problem = RandomProblem(t, "topspin:12,4", 1)
			p = problem.Puzzle
		}
		word := Must(p.Word(MustSolve(t, e, problem, o).Path))
		for i := range word[1:] {
			if undo, ok := p.Inverse(word[i]); ok && undo == word[i+1] {
				t.Fatalf("%+v: move %d undoes the one before", o, i+2)
			}
		}
	}
}

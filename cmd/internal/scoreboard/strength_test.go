package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

var store = flag.Bool("store", false, "write the lengths to "+strengthFile+" instead of checking them")

// strengthFile has a line for each case: the puzzle, the method or auto, the effort, and the length to be matched.
const strengthFile = "testdata/strength.txt"

type strength struct {
	puzzle, method, effort string
	length                 int
}

func readStrengths(t *testing.T) (all []strength) {
	text, err := os.ReadFile(strengthFile)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		var s strength
		if _, err := fmt.Sscan(line, &s.puzzle, &s.method, &s.effort, &s.length); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		all = append(all, s)
	}
	return all
}

func entryNamed(t *testing.T, name string) entry {
	if p, err := puzzle.Builtin(name, 0); err == nil {
		return entry{name: name, puzzle: p}
	}
	entries, err := chooseEntries(regexp.MustCompile("^"+regexp.QuoteMeta(name)+"$"), nil, t.TempDir())
	if len(entries) != 1 {
		t.Fatalf("there is no puzzle %s: %v", name, err)
	}
	return entries[0]
}

// solve runs a case on counted work, so that its path does not depend on the machine.
func (s strength) solve(t *testing.T, engine *search.Engine) search.Result {
	e := entryNamed(t, s.puzzle)
	o := search.Options{Method: strings.TrimPrefix(s.method, "auto"), Seed: new(uint64(1)), NoCache: true, Threads: 1}
	if err := o.Effort.UnmarshalText([]byte(s.effort)); err != nil {
		t.Fatal(err)
	}
	o.Time = search.Duration(2 * time.Minute) // only reached by a loop that does not count its work
	r, err := engine.Solve(t.Context(), search.Problem{Puzzle: e.puzzle, Start: e.state(0)}, o)
	if err != nil || !r.HasPath() || o.Method != "" && r.Method != o.Method {
		t.Fatalf("%v; the path is by %q; %s", err, r.Method, r.Reason)
	}
	return r
}

func newEngine(t *testing.T, set kernel.InstructionSet) *search.Engine {
	engine := search.NewEngine(search.Config{InstructionSet: set})
	t.Cleanup(engine.Close)
	return engine
}

// After a change that is meant to alter lengths, run the scoreboard, and then this test with -store.
func TestNoPathGetsLonger(t *testing.T) {
	all := readStrengths(t)
	t.Run("", func(t *testing.T) {
		for i, s := range all {
			t.Run(s.puzzle+" by "+s.method, func(t *testing.T) {
				t.Parallel()
				all[i].length = s.solve(t, newEngine(t, "")).Length
				if all[i].length > s.length && !*store {
					t.Errorf("the path has %d moves, where it had %d", all[i].length, s.length)
				}
			})
		}
	})
	if !*store || t.Failed() {
		return
	}
	var text []byte
	for _, s := range all {
		text = fmt.Appendf(text, "%-26s %-15s %-6s %d\n", s.puzzle, s.method, s.effort, s.length)
	}
	if err := os.WriteFile(strengthFile, text, 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestAnEffortRepeatsASearchThatIsCutOff(t *testing.T) {
	sets := kernel.InstructionSets()
	for _, s := range []strength{
		{puzzle: "topspin:30,14", method: "auto", effort: "200ms"},
		{puzzle: "topspin:18,4", method: "auto", effort: "100ms"},
		{puzzle: "globe:3,4", method: "auto", effort: "400ms"},
	} {
		t.Run(s.puzzle, func(t *testing.T) {
			t.Parallel()
			engine := newEngine(t, sets[len(sets)-1])
			first := s.solve(t, engine)
			if first.Optimal {
				t.Error("the search was not cut off")
			}
			for _, other := range []*search.Engine{engine, newEngine(t, sets[0])} {
				if again := s.solve(t, other); !slices.Equal(again.Path, first.Path) || again.LowerBound != first.LowerBound {
					t.Errorf("first %v, and then %v", first, again)
				}
			}
		})
	}
}

func TestTheFixedStatesAreReachableAndDiffer(t *testing.T) {
	e := entryNamed(t, "globe:3,4")
	pair, err := e.puzzle.Pair(e.state(0), e.state(1))
	if err == nil {
		_, err = e.puzzle.Reach(t.Context(), pair)
	}
	if err != nil || slices.Equal(e.state(0), e.state(1)) || !slices.Equal(e.state(0), e.state(0)) {
		t.Errorf("%v and %v: %v", e.state(0), e.state(1), err)
	}
}

package library_test

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/library"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/query"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

// bredLibrary returns the export of a library after the first breeding and the first search for 3-cycles.
func bredLibrary(t *testing.T, p *puzzle.Puzzle) library.Contents {
	host := OpenHost(t)
	q := Must(host.Begin(t.Context(), p, query.Terms{}))
	defer q.End()
	s := Must(q.Open(t.Context(), Must(p.Pair(p.Goal(nil), p.Goal(nil)))))
	Must(macros.Obtain(t.Context(), s.Task))
	Must(macros.ObtainCores(t.Context(), s.Task))
	return library.Show(host.Cache, p, nil, 0)
}

func TestAnImportedLibrarySteersICI(t *testing.T) {
	p := Builtin("topspin:20,4")
	host, bred := OpenHost(t), bredLibrary(t, p)
	if change := Must(library.Import(t.Context(), host, p, bred, query.Terms{})); change.AddedMacros != bred.TotalMacros {
		t.Fatalf("%d of %d macros were added", change.AddedMacros, bred.TotalMacros)
	}
	if again := library.Show(host.Cache, p, nil, 0); !reflect.DeepEqual(again, bred) {
		t.Error("the export of an import differs from it")
	}
	const solves = 3
	for seed := range uint64(solves) {
		// Without macros the median is about 60 rounds.
		r := MustSolveOn(t, host, RandomProblem(t, p.Name(), seed), query.Terms{Strategy: ICI, Seed: &seed})
		if r.Rounds > 8 || r.Reused.Macros == 0 {
			t.Errorf("%d rounds, with %+v", r.Rounds, r.Reused)
		}
	}
	if most := library.Show(host.Cache, p, nil, 1).Macros[0].Solves; most < 1 || most > solves {
		t.Errorf("after %d solves the most used macro has %d", solves, most)
	}
	for _, m := range bred.Macros[:100] {
		state := Replay(p, p.Goal(nil), m.Word)
		cycle := strings.Split(strings.Trim(m.Cycles, "()"), ",")
		if len(cycle) != 3 || state[slices.Index(p.Goal(nil), puzzle.Label(cycle[1]))] != puzzle.Label(cycle[0]) {
			t.Fatalf("%v leads to %s, which is not %s", m.Word, state, m.Cycles)
		}
	}
}

// A plain round hardly gets anywhere on these.
func TestMacrosSteerICIOnOtherPuzzles(t *testing.T) {
	for name, colours := range map[string]int{"globe:3,4": 8, "rings:12,3,12,4": 22, "topspin:31,7": 31} {
		p := Builtin(name)
		host := OpenHost(t)
		Must(library.Import(t.Context(), host, p, bredLibrary(t, p), query.Terms{}))
		var goal puzzle.State
		for point := range p.Size() {
			goal = append(goal, puzzle.Label(strconv.Itoa(point%colours)))
		}
		start := Must(p.Apply(goal, p.RandomWord(2000, rand.New(rand.NewPCG(1, 1)))))
		terms := query.Terms{Strategy: ICI, Seed: new(uint64(1)), Cycles: CycleOptions{MaxIterations: 100}}
		MustSolveOn(t, host, Problem{Puzzle: p, Start: start, Goals: []puzzle.State{goal}}, terms)
	}
}

func TestImportsAreChecked(t *testing.T) {
	p := Builtin("lrx:8")
	load := func(e *Engine, entries string) (LibraryChange, error) {
		from := Library{Fingerprint: p.Fingerprint().String()}
		if err := json.Unmarshal([]byte("{"+entries+"}"), &from); err != nil {
			t.Fatal(err)
		}
		return e.ImportLibrary(t.Context(), p, from, Options{})
	}
	// This is all that the first releases wrote.
	const old = `"combinations": [{"word": ["L"], "order": 8, "steps": 8, "unique_states": 8, "uses": 2}]`
	e := OpenEngine(t, Config{})
	for entries, want := range map[string]string{
		`"macros": [{"word": ["X"], "cycles": "(1,3)"}]`: "macro 1: it claims the cycles (1,3), but on lrx:8 it has (1,2)",
		`"macros": [{"word": ["X"]}, {"word": ["Q"]}]`:   "macro 2",
		`"macros": [{"word": []}]`:                       "empty",
		`"macros": [{"word": ["L", "R"]}]`:               "it moves 0 points",
		`"macros": [{"word": ["X"], "sources": ["me"]}]`: `its source "me"`,
		`"search_depth": -1`:                             "search_depth",
	} {
		if _, err := load(e, old+","+entries); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", entries, err, want)
		}
	}
	if change := Must(load(e, old)); change.Added != 1 || change.TotalMacros != 0 {
		t.Errorf("after refused imports, an old export gives %+v", change)
	}
	Must(load(e, `"macros": [{"word": ["X", "L", "X", "R"], "solves": 5}]`))
	if own := Must(e.Library(p, nil, 1)).Macros[0]; own.Solves != 5 || own.Points != 3 {
		t.Errorf("a macro of the user's own became %+v", own)
	}
	whole, other := Must(e.Library(p, nil, 0)), OpenEngine(t, Config{})
	Must(other.ImportLibrary(t.Context(), p, whole, Options{}))
	again := Must(other.Library(p, nil, 0))
	if !reflect.DeepEqual(again.Combinations, whole.Combinations) || again.Macros[0].Effect != whole.Macros[0].Effect {
		t.Errorf("the import of %+v gave %+v", whole, again)
	}
}

func TestARouteFillsTheLibraryButReusesOnlyEarlierQueries(t *testing.T) {
	p := Builtin("topspin:12,4")
	route := func(first uint64) Route {
		r := Route{Puzzle: p}
		for seed := range uint64(4) {
			r.Waypoints = append(r.Waypoints, RandomProblem(t, p.Name(), first+seed).Start)
		}
		return r
	}
	for _, strategy := range []Strategy{Auto, ICI} {
		e, o := OpenEngine(t, Config{}), Options{Strategy: strategy}
		if first := Must(e.Route(t.Context(), route(0), o)); first.Reused != (Reused{}) {
			t.Errorf("%s: the first query reused %+v", strategy, first.Reused)
		}
		if Must(e.Library(p, nil, 1)).TotalMacros == 0 {
			t.Errorf("%s: the route left no macro", strategy)
		}
		second := Must(e.Route(t.Context(), route(10), o)).Reused
		if second.States == 0 || strategy == ICI && second.Combos+second.Macros == 0 {
			t.Errorf("%s: the second query reused %+v", strategy, second)
		}
	}
}

package search

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
)

// studied lets an engine study until it has nothing left to do.
func studied(t *testing.T, e *Engine, limit time.Duration) []Study {
	t.Helper()
	time.Sleep(quietTime)
	e.Study(t.Context(), limit)
	return e.Studies()
}

func TestStudyKeepsToItsLimit(t *testing.T) {
	e := newEngine(t, Config{})
	solved(t, e, randomProblem(t, "globe:6,8", 1), Options{Time: Duration(time.Second), Overtime: Duration(time.Minute)})
	if studies := studied(t, e, 0); len(studies) != 1 || studies[0].SpentMS > 0 {
		t.Fatalf("with no time, the studies are %+v", studies)
	}
	first := studied(t, e, 300*time.Millisecond)[0]
	if first.SpentMS < 299 || first.Done || first.Step != "" {
		t.Errorf("after its limit the study is %+v", first)
	}
	if again := studied(t, e, 300*time.Millisecond)[0]; again.SpentMS != first.SpentMS {
		t.Errorf("it went on from %+v to %+v", first, again)
	}
}

func TestAQueryInterruptsStudy(t *testing.T) {
	e := newEngine(t, Config{})
	solved(t, e, randomProblem(t, "globe:6,8", 1), Options{Time: Duration(time.Second), Overtime: Duration(time.Minute)})
	time.Sleep(quietTime)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	returned := make(chan struct{})
	go func() {
		defer close(returned)
		e.Study(ctx, time.Hour)
	}()
	for e.Studies()[0].Step == "" {
		time.Sleep(time.Millisecond)
	}
	solved(t, e, randomProblem(t, "lrx:5", 1), Options{})
	<-returned
	if study := e.Studies()[0]; study.Done {
		t.Errorf("it ran to its end: %+v", study)
	}
}

func TestQuickProofsGetOnlyABall(t *testing.T) {
	e := newEngine(t, Config{})
	solved(t, e, randomProblem(t, "lrx:9", 1), Options{})
	if studies, stores := studied(t, e, time.Hour), e.Stores(); len(studies) > 0 || !stores[0].Complete {
		t.Errorf("the studies are %+v, and the stores %+v", studies, stores)
	}
}

func TestOneMethodAlone(t *testing.T) {
	e, problem := newEngine(t, Config{}), randomProblem(t, "topspin:12,4", 1)
	shortest := solved(t, e, problem, Options{Strategy: Optimal})
	for _, name := range []string{"three-cycles", "ring-beam", "ball-proof", "bfs"} {
		r := solved(t, e, problem, Options{Method: name, Effort: Duration(200 * time.Millisecond)})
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

// The mean distances are 20.7 for the cube in quarter turns (DeepCubeA's test set), and 69.1 for TopSpin(20,4).
func TestAWeakBoundComesWithAnEstimate(t *testing.T) {
	for name, mean := range map[string]float64{"cube:3": 20.7, "topspin:20,4": 69.1} {
		o := Options{Method: "minkwitz", Effort: Duration(500 * time.Millisecond), Threads: 1}
		if name != "cube:3" {
			o.Method = "three-cycles"
		}
		r := solved(t, newEngine(t, Config{}), randomProblem(t, name, 1), o)
		if ratio := float64(r.TypicalDistance) / mean; ratio < 0.85 || ratio > 1.05 || !strings.Contains(r.Hint, "prepare") {
			t.Errorf("%s: %d moves, with the estimate %d and the hint %q", name, r.Length, r.TypicalDistance, r.Hint)
		}
	}
}

func TestPathsAreFreelyReduced(t *testing.T) {
	e, problem := newEngine(t, Config{}), randomProblem(t, "rand-generators:40,2", 1)
	p := problem.Puzzle
	for _, o := range []Options{{Method: "powers"}, {Strategy: ICI, NoShorten: true}} {
		if o.Strategy == ICI {
			problem = randomProblem(t, "topspin:12,4", 1)
			p = problem.Puzzle
		}
		word := must(p.Word(solved(t, e, problem, o).Path))
		for i := range word[1:] {
			if undo, ok := p.Inverse(word[i]); ok && undo == word[i+1] {
				t.Fatalf("%+v: move %d undoes the one before", o, i+2)
			}
		}
	}
}

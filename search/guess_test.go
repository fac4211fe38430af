package search

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/factor"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// taskFor lets a test run one method for a set amount of work, with no clock involved.
func taskFor(t *testing.T, e *Engine, problem Problem) *task.Task {
	q := must(e.begin(t.Context(), problem.Puzzle, Options{Seed: new(uint64(1))}))
	t.Cleanup(q.end)
	work := q.newTask(must(problem.Pairs())[0], task.None)
	work.Element = must(problem.Puzzle.Reach(t.Context(), work.Pair))
	return work
}

func TestInsertingBeatsTheTableOfWords(t *testing.T) {
	e := newEngine(t, Config{})
	for _, name := range []string{"cube:4", "globe:2,8", "rings:20,5,20,6"} {
		problem := randomProblem(t, name, 1)
		work := taskFor(t, e, problem)
		table, _, err := factor.ObtainTable(t.Context(), work, false)
		macros, _, other := factor.ObtainMacros(t.Context(), work, false)
		if err != nil || other != nil {
			t.Fatal(name, err, other)
		}
		relative := work.Relative(false)
		spelled, _ := table.Spell(t.Context(), relative.Start, relative.Goal, []puzzle.Word{nil}, 1)
		mended, found := factor.NewInserter(work, macros, work.Rand(1)).Mend(t.Context(), []puzzle.Word{nil}, 4)
		for _, path := range []puzzle.Word{spelled, mended} {
			if !accepts(problem, replay(problem.Puzzle, problem.Start, problem.Puzzle.Names(path))) {
				t.Errorf("%s: a path of %d moves misses the goal", name, len(path))
			}
		}
		if !found || len(mended) >= len(spelled) {
			t.Errorf("%s: %d moves by inserting, %d by the table", name, len(mended), len(spelled))
		}
	}
}

// The sizes lie around those of the packed rows, whose padding stands for the plate.
func TestTheStackBeamStaysNearTheGapBound(t *testing.T) {
	e := newEngine(t, Config{})
	for _, name := range []string{"pancake:15", "pancake:16", "pancake:17", "pancake:64", "pancake:128", "pancake:254"} {
		problem := randomProblem(t, name, 1)
		work, gaps := taskFor(t, e, problem), 0
		for i, token := range work.Pair.Start {
			below := uint16(work.Degree())
			if i+1 < work.Degree() {
				below = work.Pair.Start[i+1]
			}
			if token+1 != below && below+1 != token {
				gaps++
			}
		}
		beam.NewStack(work, func(context.Context, []puzzle.Word) { t.Errorf("%s: the beam stalled", name) }).Sketch(t.Context())
		path := problem.Puzzle.Names(work.Outcome().Path)
		if !accepts(problem, replay(problem.Puzzle, problem.Start, path)) || len(path) > gaps+3+gaps/16 {
			t.Errorf("%s: %d moves for %d gaps", name, len(path), gaps)
		}
	}
}

func TestTheRingBeamNeverUndoesAMove(t *testing.T) {
	e, undone := newEngine(t, Config{}), regexp.MustCompile("XX|LR|RL")
	for seed := range uint64(60) {
		problem := randomProblem(t, "topspin:24,4", seed)
		work := taskFor(t, e, problem)
		beam.NewRing(work, func(ctx context.Context, state puzzle.Perm) (puzzle.Word, error) {
			return factor.ByThreeCycles(ctx, work, state)
		}).Sketch(t.Context())
		if path := strings.Join(problem.Puzzle.Names(work.Outcome().Path), ""); path == "" || undone.MatchString(path) {
			t.Errorf("seed %d: %q", seed, path)
		}
	}
}

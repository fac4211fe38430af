package knowledge_test

import (
	"log/slog"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// withGoal opens a state folder, as a daemon that starts would, and closes it after use.
func withGoal(t *testing.T, dir, name string, use func(store *knowledge.Goal, built int64)) {
	folder := methodtest.Must(persist.Open(dir, 1<<30, slog.New(slog.DiscardHandler)))
	cache := methodtest.NewCache(folder.Archive)
	p := methodtest.Must(puzzle.Builtin(name, 0))
	handle := cache.Open(p)
	use(handle.Goal(graph.Target{Goal: puzzle.Colouring(puzzle.Identity(p.Degree()))}))
	handle.Close()
	cache.Close()
	if used := cache.Ledger.Used(); used != 0 {
		t.Errorf("a closed cache holds %d bytes", used)
	}
	if err := folder.Close(); err != nil {
		t.Error(err)
	}
}

// answerFor returns the answer that undoes a word.
func answerFor(store *knowledge.Goal, path puzzle.Word, bound int) states.Answer {
	g := store.Puzzle().Graph
	return states.Answer{Start: g.Pack(g.Puzzle.Perm(path).Inverse()), Path: path, Bound: bound}
}

func TestWhatWasLearnedOutlivesARestart(t *testing.T) {
	dir, path := t.TempDir(), slices.Repeat(puzzle.Word{0, 2, 0, 0, 2}, 9)
	var radius int
	withGoal(t, dir, "lrx:20", func(store *knowledge.Goal, _ int64) {
		core := store.Ball().Radius()
		if err := store.Grow(t.Context(), 4<<20, 1, func(int64) {}); err != nil || store.Ball().Radius() <= core {
			t.Fatalf("the radius went from %d to %d: %v", core, store.Ball().Radius(), err)
		}
		radius = store.Ball().Radius()
		store.Remember(answerFor(store, path, 30))
		store.Remember(answerFor(store, append(puzzle.Word{2, 2}, path...), 31))
		store.SaveCheckpoint([]byte("proof"), []byte("half"))
		store.Puzzle().NextEdition()
		store.Enrol(time.Second, time.Second, false)
	})
	withGoal(t, dir, "lrx:20", func(store *knowledge.Goal, built int64) {
		if store.Wait(t.Context()); built != 0 || store.Ball().Radius() != radius {
			t.Errorf("it built %d states, and has a radius of %d for %d", built, store.Ball().Radius(), radius)
		}
		if a, _ := store.Recall(answerFor(store, path, 0).Start); !slices.Equal(a.Path, path) || a.Bound != 31 {
			t.Errorf("the shorter path and the higher bound came back as %+v", a)
		}
		if progress, _ := store.Checkpoint([]byte("proof")); string(progress) != "half" {
			t.Errorf("the checkpoint is %q", progress)
		}
		if edition := store.Puzzle().Edition(); edition != 2 {
			t.Errorf("the edition is %d", edition)
		}
		if subjects := store.Puzzle().Cache().Subjects(); len(subjects) != 1 || !subjects[0].Hard {
			t.Errorf("the subjects are %+v", subjects)
		}
	})
}

var (
	kindWordList = knowledge.NewKind('~', knowledge.OfLibrary)
	kindTable    = knowledge.NewKind('^', knowledge.OfPuzzle)
)

func TestADeclaredKindIsDroppedWithItsPlace(t *testing.T) {
	withGoal(t, t.TempDir(), "lrx:5", func(store *knowledge.Goal, _ int64) {
		owner, key := store.Puzzle(), []byte("key")
		for _, kind := range []knowledge.Kind{kindWordList, kindTable} {
			knowledge.Save(owner, kind, 6, func(yield func(key, value []byte) bool) { yield(key, key) })
		}
		handle := owner.Cache().Open(owner.Graph.Puzzle)
		defer handle.Close()
		if err := handle.Flush(t.Context()); err != nil || !knowledge.Has(owner, kindWordList, key) {
			t.Fatalf("it was not saved: %v", err)
		}
		methodtest.Must(owner.Cache().Drop(knowledge.InLibrary))
		if knowledge.Has(owner, kindWordList, key) || !knowledge.Has(owner, kindTable, key) {
			t.Error("dropping the library must take its own shelves, and no others")
		}
	})
}

func TestALetterServesOneKind(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the ball's letter was given out again")
		}
	}()
	knowledge.NewKind(knowledge.KindBall, knowledge.OfGoal)
}

// The mean distances are those of complete counts.
func TestTheTypicalDistanceIsNearTheMean(t *testing.T) {
	for name, mean := range map[string]float64{"pancake:10": 8.68, "topspin:14,4": 38.25} {
		withGoal(t, t.TempDir(), name, func(store *knowledge.Goal, _ int64) {
			methodtest.Must(store.Puzzle().Graph.Puzzle.Order(t.Context()))
			if typical := store.TypicalDistance(); math.Abs(typical/mean-1) > 0.15 {
				t.Errorf("%s: %.1f, where the mean is %.1f", name, typical, mean)
			}
		})
	}
}

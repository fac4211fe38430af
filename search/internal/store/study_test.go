package store_test

import (
	"context"
	"testing"
	"time"

	. "github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/search/internal/query"
	. "github.com/cayleyd/cayleyd/search/internal/searchtest"
)

// studied lets an engine study until it has nothing left to do.
func studied(t *testing.T, e *Engine, limit time.Duration) []Study {
	t.Helper()
	time.Sleep(query.QuietTime)
	e.Study(t.Context(), limit)
	return e.Studies()
}

func TestStudyKeepsToItsLimit(t *testing.T) {
	e := OpenEngine(t, Config{})
	MustSolve(t, e, RandomProblem(t, "globe:6,8", 1), Brief(100*time.Millisecond))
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
	e := OpenEngine(t, Config{})
	MustSolve(t, e, RandomProblem(t, "globe:6,8", 1), Brief(100*time.Millisecond))
	time.Sleep(query.QuietTime)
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
	MustSolve(t, e, RandomProblem(t, "lrx:5", 1), Options{})
	<-returned
	if study := e.Studies()[0]; study.Done {
		t.Errorf("it ran to its end: %+v", study)
	}
}

func TestQuickProofsGetOnlyABall(t *testing.T) {
	e := OpenEngine(t, Config{})
	MustSolve(t, e, RandomProblem(t, "lrx:9", 1), Options{})
	if studies, stores := studied(t, e, time.Hour), e.Stores(); len(studies) > 0 || !stores[0].Complete {
		t.Errorf("the studies are %+v, and the stores %+v", studies, stores)
	}
}

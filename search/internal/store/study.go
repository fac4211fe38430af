package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/portfolio"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Study is the work on one goal. It converts to search.Study.
type Study struct {
	Puzzle, Step  string
	SpentMS       float64
	Done          bool
	Before, After int
}

const (
	// A goal whose queries were all quick and proved gets at most glimpseTime.
	glimpseTime = 3 * time.Second
	// The methods are compared with the time of the latest query, but with at most longestTrial.
	longestTrial = 2 * time.Second
)

// A Student uses a host's idle time. It is safe for concurrent use.
type Student struct {
	Host *query.Host

	mu sync.Mutex
	// These are set while a goal is studied.
	shelf knowledge.Shelf
	step  string
	began time.Time
}

// Studies lists the goals that are studied, or have been, or wait for it. The one that was last asked about is first.
func (s *Student) Studies() (studies []Study) {
	subjects := s.Host.Cache.Subjects()
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, subject := range subjects {
		study := Study{Puzzle: subject.Name, Done: subject.Done, Before: subject.Before, After: subject.After}
		if subject.Shelf == s.shelf {
			study.Step = s.step
			subject.Spent += time.Since(s.began)
		}
		study.SpentMS = float64(subject.Spent.Milliseconds())
		if subject.Hard || study.Step != "" {
			studies = append(studies, study)
		}
	}
	return studies
}

// Study prepares the goals that queries have asked about, with at most so much time for each in all. It returns
// when nothing is left to do, when ctx ends, or as soon as a query begins.
func (s *Student) Study(ctx context.Context, limit time.Duration) {
	for idle := true; idle && ctx.Err() == nil; {
		subject, allowed := nextSubject(s.Host.Cache.Subjects(), limit)
		idle = allowed > 0 && s.Host.WhileIdle(ctx, func(ctx context.Context) {
			clock.For(clock.Idle(ctx), allowed, func(ctx context.Context) { s.spell(ctx, subject) })
		})
	}
}

// announce notes the next step, and returns the time since the last call.
func (s *Student) announce(shelf knowledge.Shelf, step string) (spent time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	spent = time.Since(s.began)
	s.shelf, s.step, s.began = shelf, step, time.Now()
	return spent
}

// firstSteps is about the time of the quick builds and the trials, which gain most.
const firstSteps = 15 * time.Second

// nextSubject returns the latest subject that has yet to have its first steps, or else the latest of all, with the
// time that it may have now.
func nextSubject(subjects []knowledge.Subject, limit time.Duration) (next knowledge.Subject, allowed time.Duration) {
	subjects = slices.DeleteFunc(subjects, func(s knowledge.Subject) bool { return s.Done })
	for _, stage := range []time.Duration{min(firstSteps, limit), limit} {
		for _, s := range subjects {
			allowed = stage - s.Spent
			if !s.Hard {
				allowed = min(glimpseTime, stage) - s.Spent
			}
			if allowed > 0 {
				return s, allowed
			}
		}
	}
	return next, 0
}

// spell keeps the account of one spell of study. A subject that cannot be studied is given up.
func (s *Student) spell(ctx context.Context, subject knowledge.Subject) {
	s.announce(subject.Shelf, "beginning")
	defer func() {
		if cause := recover(); cause != nil {
			s.Host.Cache.Log().Error("the study of a puzzle failed", "puzzle", subject.Name, "panic", cause)
		}
		spent := s.announce(knowledge.Shelf{}, "")
		s.Host.Cache.UpdateSubject(subject.Shelf, func(kept *knowledge.Subject) {
			kept.Spent += spent
			kept.Done = ctx.Err() == nil && kept.Hard == subject.Hard
		})
	}()
	if err := s.study(ctx, subject); err != nil && !query.Stopped(err) {
		s.Host.Cache.Log().Warn("giving up the study of a puzzle", "puzzle", subject.Name, "error", err)
	}
}

func (s *Student) study(ctx context.Context, subject knowledge.Subject) error {
	p := s.Host.Cache.PuzzleOf(subject)
	if p == nil {
		return nil // it has been evicted
	}
	handle := s.Host.Cache.Open(p)
	defer handle.Close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	memory := s.Host.Cache.Ledger.Lease()
	defer memory.Release()
	best := task.NewBest(handle.Graph.Puzzle, subject.Target.Goal, subject.Target)
	t, _ := task.New(handle, best, task.Resources{
		Threads:    int(s.Host.Threads.Load()),
		Memory:     memory,
		Report:     func(string, int64) {},
		ReportPart: func(string, int64, int64) {},
	})
	defer context.AfterFunc(t.Store.Wanted(), stop)()
	student := portfolio.Student{Request: portfolio.Request{
		Task: t, Best: best, Methods: s.Host.Table(new(ici.Setup)),
		Strategy: task.Auto, Time: min(subject.Time, longestTrial),
	}}
	s.announce(subject.Shelf, "building a ball")
	if !subject.Hard {
		return t.Store.Grow(ctx, t.Store.ModestBytes(), 1, func(int64) {})
	}
	if err := cmp.Or(t.Recognise(ctx), setElements(ctx, t)); err != nil {
		return err
	}
	student.BeforeStep = func(ctx context.Context, step string) {
		s.measureGain(ctx, student, &subject)
		spent := s.announce(subject.Shelf, step)
		s.Host.Cache.UpdateSubject(subject.Shelf, func(kept *knowledge.Subject) { kept.Spent += spent })
	}
	if err := student.Prepare(ctx); err != nil {
		return err
	}
	s.measureGain(ctx, student, &subject)
	return handle.Flush(ctx)
}

// setElements gives a task whose start is its goal an element for each of its goals.
func setElements(ctx context.Context, t *task.Task) error {
	for _, goal := range t.Target.Goals() {
		element, err := t.Puzzle.Reach(ctx, query.Recoloured(puzzle.Pair{Start: t.Target.Goal}, goal))
		if err != nil {
			return fmt.Errorf("working out the group: %w", err)
		}
		t.Elements = append(t.Elements, element)
	}
	return nil
}

// measureGain solves the subject's random state again, if anything has changed that should shorten its path.
func (s *Student) measureGain(ctx context.Context, student portfolio.Student, subject *knowledge.Subject) {
	edition := student.Task.Store.Puzzle().Edition()
	if edition == subject.SampledAt {
		return
	}
	length := student.Sample(ctx).Length
	if ctx.Err() != nil {
		return
	}
	if length == task.None {
		length = 0
	}
	s.Host.Cache.UpdateSubject(subject.Shelf, func(kept *knowledge.Subject) {
		if kept.SampledAt == 0 {
			kept.Before = length
		}
		kept.After, kept.SampledAt = length, edition
	})
	subject.SampledAt = edition
}

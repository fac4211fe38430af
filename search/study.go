package search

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
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Study is the work in idle time on one goal that queries have asked about.
type Study struct {
	Puzzle string `json:"puzzle"`
	// Step says what is being done now, and is empty while nothing is.
	Step    string  `json:"step,omitzero"`
	SpentMS float64 `json:"spent_ms"`
	// Done means that there is nothing left to do.
	Done bool `json:"done"`
	// Before and After are the lengths for one random state, when the study began and now. They are 0 if it got no path.
	Before int `json:"before,omitzero"`
	After  int `json:"after,omitzero"`
}

const (
	// Study begins when no query has run for quietTime, so that it does not come between those of a script.
	quietTime = 200 * time.Millisecond
	// A query waits at most yieldTime for study to let go of its memory.
	yieldTime = 25 * time.Millisecond
	// A goal whose queries were all quick and proved gets at most glimpseTime.
	glimpseTime = 3 * time.Second
	// The methods are compared with the time of the latest query, but with at most longestTrial.
	longestTrial = 2 * time.Second
)

// A studyRoom keeps study and queries apart.
type studyRoom struct {
	mu      sync.Mutex
	queries int
	lastEnd time.Time
	// These are set while a goal is studied.
	shelf     knowledge.Shelf
	step      string
	began     time.Time
	interrupt context.CancelFunc
	ended     chan struct{}
}

// enter interrupts study, and keeps it out until leave is called.
func (r *studyRoom) enter() {
	r.mu.Lock()
	r.queries++
	interrupt, ended := r.interrupt, r.ended
	r.mu.Unlock()
	if interrupt == nil {
		return
	}
	interrupt()
	select {
	case <-ended:
	case <-time.After(yieldTime):
	}
}

func (r *studyRoom) leave() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.queries--
	r.lastEnd = time.Now()
}

// begin returns the context for studying a goal, or nil if a query runs or has just run. Calling end frees the room.
func (r *studyRoom) begin(ctx context.Context, shelf knowledge.Shelf) (studying context.Context, end func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.queries > 0 || r.interrupt != nil || time.Since(r.lastEnd) < quietTime {
		return nil, nil
	}
	studying, r.interrupt = context.WithCancel(ctx)
	r.shelf, r.step, r.began, r.ended = shelf, "beginning", time.Now(), make(chan struct{})
	return studying, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.interrupt()
		close(r.ended)
		r.shelf, r.interrupt = knowledge.Shelf{}, nil
	}
}

// announce notes the next step, and returns the time since the last call.
func (r *studyRoom) announce(step string) (spent time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	spent = time.Since(r.began)
	r.step, r.began = step, time.Now()
	return spent
}

// Studies lists the goals that are studied, or have been, or wait for it. The one that was last asked about is first.
func (e *Engine) Studies() []Study {
	subjects := e.cache.Subjects()
	room := &e.studyRoom
	room.mu.Lock()
	defer room.mu.Unlock()
	var studies []Study
	for _, subject := range subjects {
		study := Study{Puzzle: subject.Name, Done: subject.Done, Before: subject.Before, After: subject.After}
		if subject.Shelf == room.shelf {
			study.Step = room.step
			subject.Spent += time.Since(room.began)
		}
		study.SpentMS = float64(subject.Spent.Milliseconds())
		if subject.Hard || study.Step != "" {
			studies = append(studies, study)
		}
	}
	return studies
}

// Study does what Prepare does for the goals that queries have asked about, with at most so much time for each in
// all. It returns when nothing is left to do, when ctx ends, or as soon as a query begins, and the next call goes
// on from there. Call it whenever the engine is idle.
func (e *Engine) Study(ctx context.Context, limit time.Duration) {
	for {
		subject, allowed := nextSubject(e.cache.Subjects(), limit)
		if allowed <= 0 || ctx.Err() != nil {
			return
		}
		studying, end := e.studyRoom.begin(ctx, subject.Shelf)
		if studying == nil {
			return
		}
		func() {
			defer end()
			clock.For(clock.Idle(studying), allowed, func(ctx context.Context) { e.studyUntilDone(ctx, subject) })
		}()
	}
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

// studyUntilDone keeps the account of one spell of study. A subject that cannot be studied is given up.
func (e *Engine) studyUntilDone(ctx context.Context, subject knowledge.Subject) {
	defer func() {
		if cause := recover(); cause != nil {
			e.cache.Log().Error("the study of a puzzle failed", "puzzle", subject.Name, "panic", cause)
		}
		spent := e.studyRoom.announce("")
		e.cache.UpdateSubject(subject.Shelf, func(s *knowledge.Subject) {
			s.Spent += spent
			s.Done = ctx.Err() == nil && s.Hard == subject.Hard
		})
	}()
	if err := e.study(ctx, subject); err != nil && !gaveUp(err) {
		e.cache.Log().Warn("giving up the study of a puzzle", "puzzle", subject.Name, "error", err)
	}
}

func (e *Engine) study(ctx context.Context, subject knowledge.Subject) error {
	p := e.cache.PuzzleOf(subject)
	if p == nil {
		return nil // it has been evicted
	}
	handle := e.cache.Open(p)
	defer handle.Close()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	memory := e.cache.Ledger.Lease()
	defer memory.Release()
	best := task.NewBest(handle.Graph.Puzzle, subject.Target.Goal, subject.Target)
	t, _ := task.New(handle, best, task.Resources{
		Threads:    e.Threads(),
		Memory:     memory,
		Report:     func(string, int64) {},
		ReportPart: func(string, int64, int64) {},
	})
	defer context.AfterFunc(t.Store.Wanted(), stop)()
	student := portfolio.Student{Request: portfolio.Request{
		Task: t, Best: best, Methods: e.methods(new(ici.Setup)), Strategy: Auto, Time: min(subject.Time, longestTrial),
	}}
	e.studyRoom.announce("building a ball")
	if !subject.Hard {
		return t.Store.Grow(ctx, t.Store.ModestBytes(), 1, func(int64) {})
	}
	if err := cmp.Or(t.Recognise(ctx), setElements(ctx, t)); err != nil {
		return err
	}
	student.BeforeStep = func(ctx context.Context, step string) {
		e.measureGain(ctx, student, &subject)
		spent := e.studyRoom.announce(step)
		e.cache.UpdateSubject(subject.Shelf, func(s *knowledge.Subject) { s.Spent += spent })
	}
	if err := student.Prepare(ctx); err != nil {
		return err
	}
	e.measureGain(ctx, student, &subject)
	return handle.Flush(ctx)
}

// setElements gives a task whose start is its goal an element for each of its goals.
func setElements(ctx context.Context, t *task.Task) error {
	for _, goal := range t.Target.Goals() {
		element, err := t.Puzzle.Reach(ctx, recoloured(puzzle.Pair{Start: t.Target.Goal}, goal))
		if err != nil {
			return fmt.Errorf("working out the group: %w", err)
		}
		t.Elements = append(t.Elements, element)
	}
	return nil
}

// measureGain solves the subject's random state again, if anything has changed that should shorten its path.
func (e *Engine) measureGain(ctx context.Context, student portfolio.Student, subject *knowledge.Subject) {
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
	e.cache.UpdateSubject(subject.Shelf, func(s *knowledge.Subject) {
		if s.SampledAt == 0 {
			s.Before = length
		}
		s.After, s.SampledAt = length, edition
	})
	subject.SampledAt = edition
}

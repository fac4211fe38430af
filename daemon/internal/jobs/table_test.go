package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
)

var quiet = slog.New(slog.DiscardHandler)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A fixture is a table on a state folder of its own.
type fixture struct {
	*Table
	t      *testing.T
	dir    string
	folder *persist.Folder
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{t: t, dir: t.TempDir()}
	f.open()
	t.Cleanup(f.stop)
	return f
}

func (f *fixture) open() {
	f.folder = must(persist.Open(f.dir, 1<<30, quiet))
	f.Table = NewTable(f.folder.Jobs, quiet, func(api.Job) {})
	f.SetLimit(10)
}

func (f *fixture) stop() {
	f.Close()
	if err := f.folder.Close(); err != nil {
		f.t.Error(err)
	}
}

// restart opens the folder anew, and returns the requests of the jobs that go on, each with some work.
func (f *fixture) restart(work Work) (requests []string) {
	f.stop()
	f.open()
	resumed := make(chan string, 10)
	err := f.Resume(func(_ api.Job, request json.RawMessage) (Work, error) {
		resumed <- string(request)
		return work, nil
	})
	if err != nil {
		f.t.Fatal(err)
	}
	f.running.Wait()
	for range len(resumed) {
		requests = append(requests, <-resumed)
	}
	return requests
}

func (f *fixture) start(summary api.Job, work Work) *Job {
	return must(f.Start(Spec{Summary: summary, Request: []byte("{}"), Work: work}))
}

// stored waits for a job's end, and returns it as it is on disk.
func (f *fixture) stored(job *Job) api.JobDetail {
	<-job.Done()
	return must(must(f.Find(FormatID(job.ID))).Detail())
}

func answer(text string) Outcome { return Outcome{Result: func(api.Receipt) any { return text }} }

func finishes(context.Context, *Job) (Outcome, error) { return answer("done"), nil }

func waits(ctx context.Context, _ *Job) (Outcome, error) {
	<-ctx.Done()
	return Outcome{}, ctx.Err()
}

func codeOf(err error) api.Code {
	if err == nil {
		return ""
	}
	return Explain(err).Code
}

func TestHowAJobEndsIsOnDisk(t *testing.T) {
	cancelled := func(keep bool) Work {
		return func(ctx context.Context, job *Job) (Outcome, error) {
			job.Cancel(ErrCancelled)
			outcome := answer("so far")
			outcome.KeepIfCancelled = keep
			return outcome, ctx.Err()
		}
	}
	fails := func(err error) Work { return func(context.Context, *Job) (Outcome, error) { return Outcome{}, err } }
	panics := func(context.Context, *Job) (Outcome, error) {
		kernel.Parallel(2, 2, func(_, item int) {
			if item == 1 {
				panic("boom")
			}
		})
		return answer("done"), nil
	}
	f := newFixture(t)
	f.SetLimit(1) // so each must have given its place back
	for _, c := range []struct {
		name   string
		work   Work
		state  api.State
		code   api.Code
		result string
	}{
		{"a panic", panics, api.Failed, api.CodeFailed, ""},
		{"a result", finishes, api.Done, "", `"done"`},
		{"bad input", fails(puzzle.Invalid("no")), api.Failed, api.CodeInvalid, ""},
		{"a failure", fails(errors.New("no")), api.Failed, api.CodeFailed, ""},
		{"cancelled", cancelled(false), api.Cancelled, api.CodeCancelled, ""},
		{"cancelled with a path", cancelled(true), api.Cancelled, api.CodeCancelled, `"so far"`},
	} {
		got := f.stored(f.start(api.Job{}, c.work))
		var code api.Code
		if got.Error != nil {
			code = got.Error.Code
		}
		if got.State != c.state || code != c.code || string(got.Result) != c.result {
			t.Errorf("%s: got %s, %q, %s", c.name, got.State, code, got.Result)
		}
	}
}

func TestOnlyDurableJobsGoOnAfterARestart(t *testing.T) {
	f := newFixture(t)
	ids := map[string]string{}
	for name, summary := range map[string]api.Job{
		`"attached"`: {},
		`"batch"`:    {Kind: api.KindBatch},
		`"budgeted"`: {Budget: api.Budget{Total: 1e12}},
		`"detached"`: {Detached: true},
	} {
		ids[name] = must(f.Start(Spec{Summary: summary, Request: []byte(name), Work: waits})).Summary().ID
	}
	<-f.start(api.Job{Detached: true}, finishes).Done()

	resumed := f.restart(finishes)
	slices.Sort(resumed)
	if want := []string{`"batch"`, `"budgeted"`, `"detached"`}; !slices.Equal(resumed, want) {
		t.Errorf("%v went on, want %v", resumed, want)
	}
	for name, id := range ids {
		if state := must(f.Find(id)).Summary().State; (state == api.Done) != slices.Contains(resumed, name) {
			t.Errorf("the %s job is %s", name, state)
		}
	}
	if again := f.restart(finishes); again != nil {
		t.Errorf("%v went on a second time", again)
	}
}

func TestAJobThatRunsIsNotResumedAsWell(t *testing.T) {
	f := newFixture(t)
	job := f.start(api.Job{Detached: true}, waits)
	if err := f.Resume(func(api.Job, json.RawMessage) (Work, error) { return waits, nil }); err != nil {
		t.Fatal(err)
	}
	if active, _ := f.Active(); len(active) != 1 || active[0] != job {
		t.Error("the job was started a second time")
	}
}

func TestAFullOrClosedTableRefusesJobs(t *testing.T) {
	f := newFixture(t)
	f.SetLimit(1)
	f.start(api.Job{}, waits)
	if _, err := f.Start(Spec{Work: waits}); codeOf(err) != api.CodeBusy {
		t.Errorf("when full: %v", err)
	}
	if err := f.WhileEmpty(func() error { return nil }); codeOf(err) != api.CodeBusy {
		t.Errorf("a change while a job runs: %v", err)
	}
	f.Close()
	if _, err := f.Start(Spec{Work: waits}); codeOf(err) != api.CodeInterrupted {
		t.Errorf("when closed: %v", err)
	}
}

func TestListHasEachJobOnceAndPruneOnlyTakesFinishedOnes(t *testing.T) {
	f := newFixture(t)
	listed := func(limit int) (ids []string) {
		for _, job := range must(f.List(limit)) {
			ids = append(ids, job.ID)
		}
		return ids
	}
	oldest := f.stored(f.start(api.Job{}, finishes)).ID
	onDiskToo := f.start(api.Job{Detached: true}, waits).Summary().ID
	finished := f.stored(f.start(api.Job{}, finishes)).ID
	inMemory := f.start(api.Job{}, waits).Summary().ID
	want := []string{inMemory, finished, onDiskToo, oldest}
	if !slices.Equal(listed(0), want) || !slices.Equal(listed(2), want[:2]) {
		t.Errorf("all are %v and the newest %v, want %v", listed(0), listed(2), want)
	}

	removed := must(f.Prune(func(job api.Job) bool { return job.ID != oldest }))
	if want := []string{inMemory, onDiskToo, oldest}; removed != 1 || !slices.Equal(listed(0), want) {
		t.Errorf("%d were removed and %v are left, want %v", removed, listed(0), want)
	}
	for _, name := range []string{finished, "", "not an id"} {
		if _, err := f.Find(name); codeOf(err) != api.CodeNotFound {
			t.Errorf("job %q: %v", name, err)
		}
	}
}

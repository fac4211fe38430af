package schedule

import (
	"context"
	"encoding/json"
	"log/slog"
	"testing"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
)

var quiet = slog.New(slog.DiscardHandler)

func openFolder(t *testing.T) *persist.Folder {
	folder, err := persist.Open(t.TempDir(), 1<<30, quiet)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = folder.Close() })
	return folder
}

func TestResumingABatchOfTheFirstReleaseKeepsCostsAndProofs(t *testing.T) {
	const row = `{"id":"a","start":"2 1 3"}`
	store := openFolder(t).Jobs
	for part, value := range map[persist.Part]string{
		persist.Summary:   `{"job":"1","kind":"batch","state":"cancelled","rows":1,"tally":{"solved":1}}`,
		persist.Request:   `{"puzzle":"lrx"}`,
		persist.Row:       row,
		persist.RowResult: `{"id":"a","status":"solved","path":["X"],"length":1,"optimal":true,"lower_bound":1}`,
	} {
		if err := store.Put(persist.Entry{Part: part, Job: 1, Value: []byte(value)}); err != nil {
			t.Fatal(err)
		}
	}
	s := &Scheduler{log: quiet, jobs: jobs.NewTable(store, quiet, func(api.Job) {})}
	s.jobs.SetLimit(1)
	request := api.BatchRequest{Work: api.Work{Puzzle: api.Puzzle{Name: "lrx"}}, Resume: "1"}
	b := &batch{Scheduler: s, BatchRequest: request}
	job, err := s.jobs.Start(jobs.Spec{
		Summary: api.Job{Kind: api.KindBatch},
		Request: []byte("{}"),
		Rows:    func(yield func(json.RawMessage, error) bool) { yield([]byte(row), nil) },
		Work: func(ctx context.Context, job *jobs.Job) (jobs.Outcome, error) {
			return pathOutcome(search.Result{}, b.takeOver(ctx, job))
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	<-job.Done()
	got, err := job.Row(0)
	if err != nil || got.Result == nil || got.Result.Cost != 1 || !got.Result.Optimal {
		t.Errorf("got %+v, %v; want a cost of 1, proved", got.Result, err)
	}
}

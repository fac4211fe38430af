package server

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/daemon/internal/schedule"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (s *Server) watchJob(w http.ResponseWriter, r *http.Request) error {
	job, err := s.Jobs.Find(r.PathValue("id"))
	if err != nil {
		return err
	}
	from, err := queryNumber(r, "from_row")
	if err != nil {
		return err
	}
	attach, err := queryFlag(r, "attach")
	if err == nil && attach && !peerOf(r).owns(job.Summary()) {
		err = forbidden("cancel another user's job")
	}
	if err == nil {
		s.stream(w, r, job, from, attach)
	}
	return err
}

// listRows sends the best result so far of each row of a batch.
func (s *Server) listRows(w http.ResponseWriter, r *http.Request) error {
	job, err := s.Jobs.Find(r.PathValue("id"))
	if err != nil {
		return err
	}
	summary := job.Summary()
	if summary.Kind != api.KindBatch {
		return puzzle.Invalid("job %s is a %s, which has no rows", summary.ID, summary.Kind)
	}
	w.Header().Set("Content-Type", api.EventStream)
	out := json.NewEncoder(w)
	for row, err := range job.Rows() {
		if row.Result == nil {
			row.Result = new(schedule.Unsearched(search.Rules{Metric: summary.Tally.Metric}, "this row has not had its turn"))
			row.Result.ID, row.Result.Start = row.ID, row.Start
		}
		if err != nil || out.Encode(row.Result) != nil {
			panic(http.ErrAbortHandler) // so that the client cannot take a part for the whole
		}
	}
	return nil
}

// progressEvery is how often a stream looks at a job's progress.
const progressEvery = 100 * time.Millisecond

// stream sends a job's events until it ends. If the client goes away, an attached job is cancelled.
// A batch whose client only reads slowly goes on, since the client can ask for the rest later.
func (s *Server) stream(w http.ResponseWriter, r *http.Request, job *jobs.Job, fromRow int, attached bool) {
	w.Header().Set("Content-Type", api.EventStream)
	events := eventStream{out: bufio.NewWriterSize(w, 32<<10), job: job, nextRow: fromRow}
	tick := time.NewTicker(progressEvery)
	defer tick.Stop()
	for {
		view, changed := job.View()
		ended := view.State.Finished() || view.Error != nil
		events.catchUp(view, ended)
		err := errors.Join(events.out.Flush(), http.NewResponseController(w).Flush())
		slowBatchReader := errors.Is(err, os.ErrDeadlineExceeded) && view.Kind == api.KindBatch
		if ended || events.broken || slowBatchReader {
			return
		}
		if err == nil {
			select {
			case <-changed:
				continue
			case <-tick.C:
				continue
			case <-r.Context().Done():
			}
		}
		if attached {
			job.Cancel(jobs.ErrAbandoned)
		}
		return
	}
}

type eventStream struct {
	out     *bufio.Writer // keeps the first error, for Flush to return
	job     *jobs.Job
	sent    jobs.View
	nextRow int
	broken  bool
}

func (e *eventStream) send(event api.Event) { _ = json.NewEncoder(e.out).Encode(event) }

func (e *eventStream) catchUp(view jobs.View, ended bool) {
	hasChanged := view.State != e.sent.State || view.Tally != e.sent.Tally || view.Budget != e.sent.Budget
	if e.sent.ID == "" || !ended && hasChanged {
		first := view.Job
		first.Error = nil
		e.send(api.Event{Job: &first})
	}
	if view.Notice != e.sent.Notice && view.Notice != "" {
		e.send(api.Event{Notice: view.Notice})
	}
	if view.Progress != e.sent.Progress && !ended {
		e.send(api.Event{Progress: &view.Progress})
	}
	rowsAreFinal := view.Budget.Total == 0 || view.State.Finished()
	if rowsAreFinal && (view.Tally.Done() > e.nextRow || ended && view.Kind == api.KindBatch) {
		for row, err := range e.job.RowResults(e.nextRow, view.State.Finished()) {
			if err != nil {
				e.broken = true
				e.send(api.Event{Error: jobs.Explain(err)})
				return
			}
			if _, err := fmt.Fprintf(e.out, "{\"row\":%s}\n", row.Value); err != nil {
				return
			}
			e.nextRow = row.Index + 1
		}
	}
	e.sent = view
	switch {
	case view.Error != nil: // the best path so far is in the job's detail
		e.send(api.Event{Job: &view.Job, Error: view.Error})
	case ended:
		e.send(api.Event{Job: &view.Job, Result: view.Result})
	}
}

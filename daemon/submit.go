package daemon

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"strings"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
)

// maxRows bounds a batch.
const maxRows = 100_000_000

// submit starts a job. With ?detach=true it answers with the job at once. Otherwise the job lasts
// as long as the connection, and the answer is its events if the client accepts them, else its result.
func (d *daemon) submit(kind api.Kind) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		detached := r.URL.Query().Get("detach") == "true"
		spec := jobs.Spec{Summary: api.Job{Kind: kind, Owner: peerOf(r).uid, Detached: detached}}
		var err error
		if kind == api.KindBatch {
			spec.Request, spec.Rows, err = readBatch(r.Body)
		} else {
			spec.Request, err = readBody(r)
		}
		if err != nil {
			return err
		}
		plan, err := planners[kind](d, spec.Request)
		if err == nil && plan.ready != nil {
			err = plan.ready(r.Context())
		}
		if err != nil {
			return err
		}
		spec.Summary.Puzzle, spec.Work = plan.puzzle, plan.work
		spec.Summary.Budget = plan.budget
		job, err := d.jobs.Start(spec)
		switch {
		case err != nil:
			return err
		case spec.Summary.Detached:
			w.WriteHeader(http.StatusAccepted)
			_ = json.NewEncoder(w).Encode(job.Summary()) // the job goes on even if the client has gone
			return nil
		case kind == api.KindBatch || strings.Contains(r.Header.Get("Accept"), api.EventStream):
			d.stream(w, r, job, 0, true)
			return nil
		}
		return awaitResult(w, r, job)
	}
}

func awaitResult(w http.ResponseWriter, r *http.Request, job *jobs.Job) error {
	select {
	case <-r.Context().Done():
		job.Cancel(jobs.ErrAbandoned)
		return jobs.ErrAbandoned
	case <-job.Done():
	}
	view, _ := job.View()
	if view.Error != nil {
		return view.Error
	}
	_, _ = fmt.Fprintf(w, "%s\n", view.Result) // only fails if the client has gone
	return nil
}

// readBatch returns the first line of a batch, and the rest as they arrive.
func readBatch(body io.Reader) (header json.RawMessage, rows iter.Seq2[json.RawMessage, error], err error) {
	lines := bufio.NewScanner(http.MaxBytesReader(nil, io.NopCloser(body), maxUpload))
	lines.Buffer(make([]byte, 64<<10), maxRequest)
	failure := func() error {
		if errors.Is(lines.Err(), bufio.ErrTooLong) {
			return errTooLarge
		}
		return lines.Err()
	}
	lines.Scan()
	return bytes.Clone(lines.Bytes()), func(yield func(json.RawMessage, error) bool) {
		for line := 2; lines.Scan(); line++ {
			row := bytes.TrimSpace(lines.Bytes())
			switch {
			case len(row) == 0:
			case line > maxRows+1:
				yield(nil, puzzle.Invalid("the batch has more than %d rows, which is the limit", maxRows))
				return
			case !json.Valid(row):
				yield(nil, errors.Join(failure(), puzzle.Invalid("line %d of the batch is not valid JSON", line)))
				return
			case !yield(bytes.Clone(row), nil):
				return
			}
		}
		if err := failure(); err != nil {
			yield(nil, err)
		}
	}, failure()
}

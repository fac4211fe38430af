package server

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
)

// submit starts a job. With ?detach=true it answers with the job at once. Otherwise the job lasts
// as long as the connection, and the answer is its events if the client accepts them, else its result.
func (s *Server) submit(kind api.Kind) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		detached, err := queryFlag(r, "detach")
		if err != nil {
			return err
		}
		spec := jobs.Spec{Summary: api.Job{Kind: kind, Owner: peerOf(r).uid, Detached: detached}}
		if kind == api.KindBatch {
			spec.Request, spec.Rows, err = s.readBatch(r.Body)
		} else {
			spec.Request, err = s.readBody(r)
		}
		if err != nil {
			return err
		}
		job, err := s.Scheduler.Submit(r.Context(), spec)
		switch {
		case err != nil:
			return err
		case spec.Summary.Detached:
			w.WriteHeader(http.StatusAccepted)
			_ = json.NewEncoder(w).Encode(job.Summary()) // the job goes on even if the client has gone
			return nil
		case kind == api.KindBatch || strings.Contains(r.Header.Get("Accept"), api.EventStream):
			s.stream(w, r, job, 0, true)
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

package server

import (
	"encoding/json"
	"net/http"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (s *Server) listJobs(r *http.Request) ([]api.Job, error) {
	limit, err := queryNumber(r, "limit")
	if err != nil {
		return nil, err
	}
	return s.Jobs.List(limit)
}

func (s *Server) showJob(r *http.Request) (api.JobDetail, error) {
	job, err := s.Jobs.Find(r.PathValue("id"))
	if err != nil {
		return api.JobDetail{}, err
	}
	if !r.URL.Query().Has("part") {
		return job.Detail()
	}
	part, err := queryNumber(r, "part")
	if err != nil {
		return api.JobDetail{}, err
	}
	return job.PartDetail(part)
}

func (s *Server) cancelJob(r *http.Request) (api.Job, error) {
	job, err := s.Jobs.Find(r.PathValue("id"))
	if err != nil {
		return api.Job{}, err
	}
	if !peerOf(r).owns(job.Summary()) {
		return api.Job{}, forbidden("cancel another user's job")
	}
	job.Cancel(jobs.ErrCancelled)
	select {
	case <-job.Done():
	case <-r.Context().Done():
	}
	return job.Summary(), nil
}

// A pruning is an api.PruneRequest that tells a list of jobs that is null from one that is left out.
type pruning struct {
	Jobs      json.RawMessage `json:"jobs"`
	OlderThan search.Duration `json:"older_than"`
}

// namedJobs returns the ids of the jobs in a list, which must all be the caller's to delete.
func (s *Server) namedJobs(list json.RawMessage, caller peer) (map[string]bool, error) {
	var names []string
	if json.Unmarshal(list, &names) != nil || names == nil {
		return nil, puzzle.Invalid("the request's jobs must be a list of ids, and not %.40s", list)
	}
	ids := map[string]bool{}
	for _, name := range names {
		job, err := s.Jobs.Find(name)
		switch {
		case err != nil:
			return nil, err
		case !caller.owns(job.Summary()):
			return nil, forbidden("delete another user's job")
		case !job.Summary().State.Finished():
			return nil, puzzle.Invalid("job %s is not finished; cancel it first", name)
		}
		ids[job.Summary().ID] = true
	}
	return ids, nil
}

// pruneJobs deletes only the caller's own jobs, unless the caller is an administrator.
func (s *Server) pruneJobs(r *http.Request, request pruning) (_ api.Removed, err error) {
	if request.OlderThan < 0 {
		return api.Removed{}, puzzle.Invalid("older_than is %v, but must not be negative", request.OlderThan)
	}
	caller := peerOf(r)
	var named map[string]bool
	if request.Jobs != nil {
		if named, err = s.namedJobs(request.Jobs, caller); len(named) == 0 {
			return api.Removed{}, err
		}
	}
	removed, err := s.Jobs.Prune(func(job api.Job) bool {
		isMeant := request.Jobs == nil || named[job.ID]
		return isMeant && caller.owns(job) && time.Since(job.Finished) >= time.Duration(request.OlderThan)
	})
	if err != nil {
		return api.Removed{}, err
	}
	result := api.Removed{Jobs: removed}
	if result.Bytes, err = s.Database.Shrink(); err != nil {
		s.Log.Warn("jobs.db could not be shrunk", "error", err)
		result.Unshrunk = err.Error()
	}
	return result, nil
}

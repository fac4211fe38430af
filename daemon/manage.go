package daemon

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (d *daemon) listJobs(r *http.Request) ([]api.Job, error) {
	limit, err := queryNumber(r, "limit")
	if err != nil {
		return nil, err
	}
	return d.jobs.List(limit)
}

func (d *daemon) showJob(r *http.Request) (api.JobDetail, error) {
	job, err := d.jobs.Find(r.PathValue("id"))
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

func (d *daemon) cancelJob(r *http.Request) (api.Job, error) {
	job, err := d.jobs.Find(r.PathValue("id"))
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
func (d *daemon) namedJobs(list json.RawMessage, caller peer) (map[string]bool, error) {
	var names []string
	if json.Unmarshal(list, &names) != nil || names == nil {
		return nil, puzzle.Invalid("the request's jobs must be a list of ids, and not %.40s", list)
	}
	ids := map[string]bool{}
	for _, name := range names {
		job, err := d.jobs.Find(name)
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
func (d *daemon) pruneJobs(r *http.Request, request pruning) (_ api.Removed, err error) {
	if request.OlderThan < 0 {
		return api.Removed{}, puzzle.Invalid("older_than is %v, but must not be negative", request.OlderThan)
	}
	caller := peerOf(r)
	var named map[string]bool
	if request.Jobs != nil {
		if named, err = d.namedJobs(request.Jobs, caller); len(named) == 0 {
			return api.Removed{}, err
		}
	}
	removed, err := d.jobs.Prune(func(job api.Job) bool {
		isMeant := request.Jobs == nil || named[job.ID]
		return isMeant && caller.owns(job) && time.Since(job.Finished) >= time.Duration(request.OlderThan)
	})
	if err != nil {
		return api.Removed{}, err
	}
	result := api.Removed{Jobs: removed}
	if result.Bytes, err = d.folder.Jobs.Shrink(); err != nil {
		d.log.Warn("jobs.db could not be shrunk", "error", err)
		result.Unshrunk = err.Error()
	}
	return result, nil
}

func (d *daemon) listLibraries(*http.Request) ([]search.LibraryInfo, error) {
	return d.engine.Libraries(), nil
}

func (d *daemon) showLibrary(_ *http.Request, q api.LibraryQuery) (search.Library, error) {
	if q.Limit < 0 {
		return search.Library{}, puzzle.Invalid("limit is %d, but must not be negative", q.Limit)
	}
	p, err := d.checkWork(q.Work, 0)
	if err != nil {
		return search.Library{}, err
	}
	steps, err := q.Steps(p)
	if err != nil {
		return search.Library{}, err
	}
	library, err := d.engine.Library(steps, q.SortBy, q.Limit)
	if steps != p {
		library.Metric = q.Metric
	}
	return library, err
}

func (d *daemon) listStores(*http.Request) ([]search.StoreInfo, error) { return d.engine.Stores(), nil }

func (d *daemon) exportStore(w http.ResponseWriter, r *http.Request) error {
	q, err := decodeBody[api.StoreQuery](d, r)
	if err != nil {
		return err
	}
	p, err := d.puzzle(q.Puzzle, len(q.Goal))
	if err != nil {
		return err
	}
	out, begun := bufio.NewWriterSize(w, 64<<10), false
	encoder := json.NewEncoder(out)
	choice := search.StoreChoice{Goal: q.Goal, Wildcards: q.Wildcards, Rules: q.Rules}
	begin := func(extent search.StoreExtent) {
		text, _ := json.Marshal(extent) // it always encodes
		w.Header().Set(api.ExtentHeader, string(text))
	}
	err = d.engine.ExportChosenStore(r.Context(), p, choice, begin, func(state search.StoredState) error {
		begun = true
		return errors.Join(d.ctx.Err(), encoder.Encode(state))
	})
	if err = errors.Join(err, out.Flush()); err != nil && begun {
		panic(http.ErrAbortHandler) // the only way left to tell the client that the list is not whole
	}
	return err
}

func dropper(
	drop func(match func(puzzle.Fingerprint) bool) (int64, error),
) func(*http.Request, api.DropRequest) (api.Removed, error) {
	return func(_ *http.Request, request api.DropRequest) (api.Removed, error) {
		const shortest = 6
		if request.All == (request.Fingerprint != "") || !request.All && len(request.Fingerprint) < shortest {
			return api.Removed{}, puzzle.Invalid("give either all, or at least %d digits of a fingerprint", shortest)
		}
		bytes, err := drop(func(f puzzle.Fingerprint) bool {
			return strings.HasPrefix(f.String(), request.Fingerprint)
		})
		return api.Removed{Bytes: bytes}, err
	}
}

func (d *daemon) backup(w http.ResponseWriter, r *http.Request) error {
	file, err := d.folder.Jobs.Backup()
	if err != nil {
		return fmt.Errorf("copying the database: %w", err)
	}
	defer func() { _ = file.Close() }() // it was only read
	w.Header().Set("Content-Type", "application/octet-stream")
	http.ServeContent(w, r, "", time.Time{}, file)
	return nil
}

func (d *daemon) restore(r *http.Request) (api.Restored, error) {
	old, err := d.folder.Jobs.Restore(io.LimitReader(r.Body, maxUpload), d.jobs.WhileEmpty)
	if err != nil {
		return api.Restored{}, blameBackup(err)
	}
	d.log.Info("restored a backup", "replaced", old)
	return api.Restored{Replaced: old}, d.resumeJobs()
}

func blameBackup(err error) error {
	if errors.Is(err, persist.ErrDamaged) {
		return puzzle.Invalid("%w", err)
	}
	return err
}

// Restore puts a backup into a state folder that no daemon has open, and returns where the database
// that it replaced now is.
func Restore(stateDir string, backup io.Reader) (replaced string, err error) {
	replaced, err = persist.Restore(stateDir, backup)
	return replaced, blameBackup(err)
}

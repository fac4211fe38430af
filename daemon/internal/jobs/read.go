package jobs

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func load[T any](store *persist.Jobs, part persist.Part, id persist.JobID, index int) (value T, err error) {
	data, err := store.Get(part, id, index)
	if err != nil {
		return value, err
	}
	err = json.Unmarshal(data, &value)
	return value, err
}

// optional forgives a record that is not there.
func optional[T any](value T, err error) (T, error) {
	if errors.Is(err, persist.ErrNotFound) {
		err = nil
	}
	return value, err
}

// Find returns a job by the id that users see. One that has ended is read from disk.
func (t *Table) Find(name string) (*Job, error) {
	number, _ := strconv.ParseUint(name, 36, 64) // no job has id 0
	id := persist.JobID(number)
	job := t.unfinished(id)
	if job != nil {
		return job, nil
	}
	job = &Job{ID: id, table: t, cancel: func(error) {}, done: make(chan struct{})}
	close(job.done)
	var err error
	if job.view.Job, err = load[api.Job](t.store, persist.Summary, id, 0); errors.Is(err, persist.ErrNotFound) {
		message := fmt.Sprintf("there is no job %q; `cayleyctl job list` shows the jobs", name)
		return nil, &api.Error{Code: api.CodeNotFound, Message: message}
	} else if err != nil {
		return nil, err
	}
	job.view.Result, err = optional(t.store.Get(persist.Result, id, 0))
	return job, err
}

// List returns the newest jobs, or with limit 0 all.
func (t *Table) List(limit int) ([]api.Job, error) {
	active, _ := t.Active()
	list := []api.Job{}
	for stored, err := range t.store.Newest(persist.Summary) {
		var summary api.Job
		if err = cmp.Or(err, json.Unmarshal(stored.Value, &summary)); err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(active, func(j *Job) bool { return j.ID == stored.Job }) {
			list = append(list, summary)
		}
		if limit > 0 && len(list) == limit {
			break
		}
	}
	for _, job := range active {
		list = append(list, job.Summary())
	}
	slices.SortFunc(list, func(a, b api.Job) int { return cmp.Or(len(b.ID)-len(a.ID), cmp.Compare(b.ID, a.ID)) })
	return list[:min(len(list), cmp.Or(limit, len(list)))], nil
}

// Prune deletes the finished jobs that match, a thousand at a time.
func (t *Table) Prune(match func(api.Job) bool) (removed int, err error) {
	var ids []persist.JobID
	deleteListed := func() error {
		if err := t.store.Delete(ids...); err != nil {
			return err
		}
		removed += len(ids)
		ids = ids[:0]
		return nil
	}
	for stored, err := range t.store.Newest(persist.Summary) {
		var summary api.Job
		if err = cmp.Or(err, json.Unmarshal(stored.Value, &summary)); err != nil {
			return removed, err
		}
		if summary.State.Finished() && match(summary) {
			ids = append(ids, stored.Job)
		}
		if len(ids) == 1000 {
			if err := deleteListed(); err != nil {
				return removed, err
			}
		}
	}
	err = deleteListed()
	return removed, err
}

// RowResults yields the saved results of a batch from an index on, up to the first that is missing.
// Once the job has ended it passes over missing ones, which will never come.
func (j *Job) RowResults(from int, ended bool) iter.Seq2[persist.Entry, error] {
	return func(yield func(persist.Entry, error) bool) {
		for e, err := range j.table.store.Records(persist.RowResult, j.ID, from) {
			if err == nil && e.Index != from && !ended || !yield(e, err) {
				return
			}
			from++
		}
	}
}

// Detail returns all that is kept of the job.
func (j *Job) Detail() (d api.JobDetail, err error) {
	view, _ := j.View()
	d = api.JobDetail{Job: view.Job, Request: j.request, Result: view.Result}
	if d.Request == nil {
		d.Request, err = j.table.store.Get(persist.Request, j.ID, 0)
	}
	if err == nil && d.Kind != api.KindBatch && d.Kind != api.KindRoute {
		d.Trace, err = optional(load[search.Trace](j.table.store, persist.Trace, j.ID, 0))
	} else if err == nil {
		d.Trace, err = j.wholeTrace()
	}
	return d, err
}

// PartDetail returns a row of a batch, or a leg of a route, as a solve.
func (j *Job) PartDetail(index int) (api.JobDetail, error) {
	d, err := j.Detail()
	if err != nil {
		return d, err
	}
	var solve api.SolveRequest
	switch d.Kind {
	case api.KindBatch:
		solve, d.Result, err = j.row(d, index)
	case api.KindRoute:
		solve, d.Result, err = leg(d, index)
	default:
		err = puzzle.Invalid("job %s is a %s, which has no rows or legs", d.ID, d.Kind)
	}
	if err != nil {
		return d, err
	}
	d.Kind = api.KindSolve
	d.Request = entry(j, persist.Request, 0, solve).Value
	d.Rows = 0
	d.Tally = api.Tally{}
	d.Outcome = ""
	d.Trace, err = optional(load[search.Trace](j.table.store, persist.Trace, j.ID, index))
	return d, err
}

func (j *Job) row(d api.JobDetail, index int) (solve api.SolveRequest, result json.RawMessage, err error) {
	if index < 0 || index >= d.Rows {
		return solve, nil, puzzle.Invalid("job %s has %d rows, counted from 0, so no row %d", d.ID, d.Rows, index)
	}
	var batch api.BatchRequest
	stored, err := j.table.store.Get(persist.Row, j.ID, index)
	row := decodeRow(index, stored)
	if err = cmp.Or(err, json.Unmarshal(d.Request, &batch)); err != nil {
		return solve, nil, err
	}
	solve = api.SolveRequest{Work: batch.Work, Start: row.Start, Goals: row.Goals, Wildcards: row.Wildcards}
	if typed, ok := batch.Types[row.Type]; ok {
		solve.Puzzle = typed
	}
	result, err = optional(j.table.store.Get(persist.RowResult, j.ID, index))
	return solve, result, err
}

func leg(d api.JobDetail, index int) (solve api.SolveRequest, result json.RawMessage, err error) {
	var (
		request api.RouteRequest
		route   api.RouteResult
	)
	if d.Result != nil {
		err = errors.Join(json.Unmarshal(d.Request, &request), json.Unmarshal(d.Result, &route))
	}
	if err != nil {
		return solve, nil, err
	}
	if legs := len(route.Legs); index < 0 || index >= legs {
		return solve, nil, puzzle.Invalid("job %s has %d legs, counted from 0, so no leg %d", d.ID, legs, index)
	}
	from, to := route.Order[index], route.Order[(index+1)%len(route.Order)]
	result, err = json.Marshal(api.Result{Result: route.Legs[index], Receipt: route.Receipt})
	solve = api.SolveRequest{Work: request.Work, Start: request.Waypoints[from], Goals: request.Waypoints[to : to+1]}
	if route.States != nil {
		solve.Start = route.States[index]
	}
	return solve, result, err
}

package jobs

import (
	"cmp"
	"context"
	"iter"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
)

// A Row is a row of a batch with its place.
type Row struct {
	Index int
	api.Row
	// Result is the one that is saved for the row, or nil.
	Result *api.Result
}

// A RowSolver solves each of rows once, in any order, and hands each result to emit, which is safe
// for concurrent use. It returns when all are done or ctx ends.
type RowSolver func(ctx context.Context, rows iter.Seq[Row], emit Saver) error

const (
	// commitEvery groups quick rows, so that they share a sync.
	commitEvery = 20 * time.Millisecond
	// maxTracedRows of a batch keep their bridge histories and trees.
	maxTracedRows = 1000
)

// A Saver saves a result in place of the one that the row had when it was loaded. It is safe for concurrent use.
type Saver = func(Row, api.Result)

type finishedRow struct {
	entries []persist.Entry
	// replaced has no status if the row had no result.
	result, replaced tallied
}

// SolveRows gives solve the rows that have no result yet, and saves the results as they come.
func (j *Job) SolveRows(ctx context.Context, solve RowSolver) error {
	err := j.ReviseRows(ctx, func(ctx context.Context, save Saver) error {
		ctx, fail := context.WithCancelCause(ctx)
		defer fail(nil)
		unsolved := func(yield func(Row) bool) {
			for row, err := range j.Rows() {
				if err != nil {
					fail(err)
				}
				if err != nil || row.Result == nil && !yield(row) {
					return
				}
			}
		}
		err := solve(ctx, unsolved, save)
		return cmp.Or(context.Cause(ctx), err)
	})
	if summary := j.Summary(); summary.Tally.Done() == summary.Rows {
		return nil
	}
	return err
}

// ReviseRows runs work, which may save one result for each row. They are all on disk when it returns nil.
func (j *Job) ReviseRows(ctx context.Context, work func(context.Context, Saver) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	finished := make(chan finishedRow, 2048)
	var saver sync.WaitGroup
	saver.Go(func() {
		if err := j.saveRows(ctx, finished); err != nil {
			fail(err)
		}
	})
	err := Guard(j.table.log, func() error {
		return work(ctx, func(row Row, result api.Result) {
			result.ID = row.ID
			result.Start = row.Start
			result.Job = FormatID(j.ID)
			f := finishedRow{result: tally(&result), replaced: tally(row.Result)}
			f.entries = []persist.Entry{entry(j, persist.RowResult, row.Index, result)}
			if result.Trace != nil && row.Index < maxTracedRows {
				f.entries = append(f.entries, entry(j, persist.Trace, row.Index, result.Trace))
			}
			finished <- f
		})
	})
	close(finished)
	saver.Wait()
	return cmp.Or(context.Cause(ctx), err)
}

// Rows yields each row of a batch with its result. It ends after an error.
func (j *Job) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		hasResults := j.Summary().Tally.Done() > 0
		for stored, err := range j.table.store.Records(persist.Row, j.ID, 0) {
			row := decodeRow(stored.Index, stored.Value)
			if err == nil && hasResults {
				row.Result, err = j.rowResult(row.Index)
			}
			if !yield(row, err) || err != nil {
				return
			}
		}
	}
}

// Row returns one row of a batch with its result.
func (j *Job) Row(index int) (Row, error) {
	stored, err := j.table.store.Get(persist.Row, j.ID, index)
	row := decodeRow(index, stored)
	if err == nil {
		row.Result, err = j.rowResult(index)
	}
	return row, err
}

func (j *Job) rowResult(index int) (*api.Result, error) {
	result, err := optional(load[*api.Result](j.table.store, persist.RowResult, j.ID, index))
	if result != nil {
		FillCost(result)
	}
	return result, err
}

// FillCost completes a result of the first release, which knew no metrics and gave only a length.
func FillCost(result *api.Result) {
	if result.Metric == "" {
		result.Cost = result.Length
	}
}

// saveRows commits results in groups. It drains finished in any case.
func (j *Job) saveRows(ctx context.Context, finished <-chan finishedRow) (err error) {
	for first := range finished {
		group := []finishedRow{first}
		for range len(finished) {
			group = append(group, <-finished)
		}
		if err == nil {
			err = j.commit(ctx, group)
		}
		summary := j.Summary()
		moreToCome := summary.Tally.Done() < summary.Rows || summary.Budget.Total > 0
		if moreToCome && ctx.Err() == nil {
			time.Sleep(commitEvery)
		}
	}
	return err
}

// commit writes results together with the tally that counts them.
func (j *Job) commit(ctx context.Context, group []finishedRow) error {
	j.saving.Lock()
	defer j.saving.Unlock()
	summary := j.Summary()
	var entries []persist.Entry
	for _, row := range group {
		entries = append(entries, row.entries...)
		row.replaced.addTo(&summary.Tally, -1)
		row.result.addTo(&summary.Tally, +1)
	}
	err := j.insist(ctx, append(entries, entry(j, persist.Summary, 0, summary)))
	if err == nil {
		j.update(func(v *View) { v.Tally = summary.Tally })
	}
	return err
}

// tallied is what a tally counts of a result.
type tallied struct {
	status              search.Status
	metric              search.Metric
	length, cost, bound int
	optimal             bool
}

func tally(r *api.Result) tallied {
	if r == nil {
		return tallied{}
	}
	t := tallied{status: r.Status, metric: r.Metric, length: r.Length, cost: r.Cost, optimal: r.Optimal}
	if r.HasPath() {
		t.bound = r.LowerBound
	}
	return t
}

func (r tallied) addTo(t *api.Tally, times int) {
	switch r.status {
	case "":
		return
	case search.Solved:
		t.Solved += times
	case search.Unreachable:
		t.Unreachable += times
	case search.GaveUp:
		t.GaveUp += times
	default:
		t.Invalid += times
	}
	t.Moves += int64(times * r.length)
	t.LowerBound += int64(times * r.bound)
	if r.metric != "" {
		t.Cost += int64(times * r.cost)
		t.Metric = r.metric
	}
	if r.optimal {
		t.Optimal += times
	}
}

package schedule

import (
	"cmp"
	"context"
	"encoding/json"
	"reflect"
	"slices"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// earlierJob returns the batch that this one goes on from, if its results mean the same here.
func (b *batch) earlierJob() (*jobs.Job, error) {
	job, err := b.jobs.Find(b.Resume)
	if err != nil {
		return nil, err
	}
	detail, err := job.Detail()
	if err != nil {
		return nil, err
	}
	if detail.Kind != api.KindBatch {
		return nil, puzzle.Invalid("job %s is a %s, and only a batch can be resumed", detail.ID, detail.Kind)
	}
	var earlier api.BatchRequest
	if err := json.Unmarshal(detail.Request, &earlier); err != nil {
		return nil, err
	}
	switch {
	case !reflect.DeepEqual(earlier.Puzzle, b.Puzzle) || !reflect.DeepEqual(earlier.Types, b.Types):
		return nil, puzzle.Invalid("job %s cannot be resumed with another puzzle; it had %s", detail.ID, detail.Puzzle)
	case earlier.Rules != b.Rules:
		return nil, puzzle.Invalid("job %s cannot be resumed under another metric or rule for rotations", detail.ID)
	}
	return job, nil
}

// takeOver copies the earlier job's result for each row that stands there too, in the same place. It leaves
// out those that gave up without a path.
func (b *batch) takeOver(ctx context.Context, job *jobs.Job) error {
	earlier, err := b.earlierJob()
	if err != nil {
		b.log.Warn("a batch goes on without the job that it resumes", "job", b.Resume, "error", err)
		return nil // it was there when the batch was accepted, so this is after a restart
	}
	return job.ReviseRows(ctx, func(ctx context.Context, save jobs.Saver) error {
		for old, err := range earlier.Rows() {
			if err = cmp.Or(err, context.Cause(ctx)); err != nil || old.Index >= job.Summary().Rows {
				return err
			}
			if old.Result == nil || !old.Result.HasPath() && old.Result.Status != search.Unreachable {
				continue
			}
			row, err := job.Row(old.Index)
			if err != nil {
				return err
			}
			if row.Result == nil && sameProblem(row.Row, old.Row) {
				save(row, api.Result{Result: old.Result.Merge(b.resultWithoutSearch(row))})
			}
		}
		return nil
	})
}

func sameProblem(a, b api.Row) bool {
	sameStates := slices.Equal(a.Start, b.Start) && slices.EqualFunc(a.Goals, b.Goals, slices.Equal)
	return sameStates && a.Type == b.Type && a.Wildcards == b.Wildcards && a.Error == ""
}

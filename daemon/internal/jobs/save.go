package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
)

// commitBytes of rows are written at a time while a batch arrives.
const commitBytes = 1 << 20

// accept writes a durable job. Its rows go first, under a mark that has them deleted after a crash.
func (j *Job) accept(ctx context.Context, spec Spec) error {
	store := j.table.store
	pending := []persist.Entry{entry(j, persist.Unfinished, 0, false)}
	var (
		size, rows int
		unknown    unknownFields
	)
	if spec.Rows != nil {
		for row, err := range spec.Rows {
			if err = errors.Join(err, context.Cause(ctx)); err != nil {
				return err
			}
			pending = append(pending, persist.Entry{Part: persist.Row, Job: j.ID, Index: rows, Value: row})
			unknown.add(row)
			rows++
			size += len(row)
			if size >= commitBytes {
				if err := store.Put(pending...); err != nil {
					return unsaved(err)
				}
				pending, size = pending[:0], 0
			}
		}
	}
	j.update(func(v *View) { v.Rows, v.Notice = rows, unknown.notice() })
	pending = append(pending,
		entry(j, persist.Unfinished, 0, true),
		entry(j, persist.Summary, 0, j.Summary()),
		persist.Entry{Part: persist.Request, Job: j.ID, Value: j.request})
	return unsaved(store.Put(pending...))
}

func unsaved(err error) error {
	if err != nil {
		return fmt.Errorf("the job was not accepted, because it could not be saved: %w", err)
	}
	return nil
}

func (j *Job) finish(ctx context.Context, final View, traces []*search.Trace) error {
	entries := []persist.Entry{
		entry(j, persist.Summary, 0, final.Job),
		{Part: persist.Result, Job: j.ID, Value: final.Result},
	}
	for i, trace := range traces {
		if trace != nil {
			entries = append(entries, entry(j, persist.Trace, i, trace))
		}
	}
	if j.durable {
		return j.insist(ctx, append(entries, persist.Entry{Part: persist.Unfinished, Job: j.ID}))
	}
	return j.table.store.Put(append(entries, persist.Entry{Part: persist.Request, Job: j.ID, Value: j.request})...)
}

// insist writes entries, and on a full disk waits for room until ctx ends.
func (j *Job) insist(ctx context.Context, entries []persist.Entry) error {
	err := j.table.store.Put(entries...)
	if err == nil {
		return nil
	}
	j.table.log.Error("a job is waiting to be saved", "job", FormatID(j.ID), "error", err)
	j.Notify("waiting until results can be saved: " + err.Error())
	defer j.Notify("")
	for err != nil && ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-time.After(250 * time.Millisecond):
		}
		err = j.table.store.Put(entries...)
	}
	return err
}

package follow

import (
	"context"
	"errors"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/reach"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/ctl/internal/submission"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// A collector writes the results of a batch.
type collector struct {
	*Watcher
	path   string
	layout submission.Layout

	// written is the tally of the last copy of the output, and nextCopy when another may be made.
	written  api.Tally
	nextCopy time.Time
}

type batchStarter = Starter[api.BatchResult]

// Collect writes the results of a batch to a path, and sums them up.
func (w *Watcher) Collect(
	ctx context.Context, path string, layout submission.Layout, hasTotalTime bool, start batchStarter,
) error {
	c := &collector{Watcher: w, path: path, layout: layout}
	collect := c.collectInOrder
	if hasTotalTime {
		collect = c.collectCopies
	}
	err := collect(ctx, start)
	if job := c.job; c.isOwn && job.ID != "" && (ctx.Err() != nil || reach.HasCode(err, api.CodeCancelled)) {
		output.Say("Stopped at %s.", render.Standing(job))
		output.Say("To go on, run the same command with --resume %s.", job.ID)
	}
	return err
}

// collectInOrder writes each row as it comes.
func (c *collector) collectInOrder(ctx context.Context, start batchStarter) error {
	toScreen := c.path == "" && term.IsTerminal(int(os.Stdout.Fd()))
	return output.To(c.path, func(out *output.Printer) error {
		write := c.layout.Writer(out)
		c.Also = func(e api.Event) error {
			if e.Row == nil {
				return out.Flush()
			}
			if toScreen {
				c.progress.clear()
			}
			if err := write(*e.Row); err != nil {
				return err
			}
			const quickMS = 10 // rows that come faster than this are not worth a write each
			if !toScreen && e.Row.ElapsedMS < quickMS {
				return nil
			}
			return out.Flush()
		}
		result, err := outlast(ctx, c.Watcher, start)
		if err != nil {
			c.stop(ctx, err)
			return err
		}
		return sumUp(result, out)
	})
}

// A copy of the output is made at most every leastCopyGap, and copying takes at most 1/copyGapFactor of the time.
const leastCopyGap, copyGapFactor = 2 * time.Second, 50

// errFirstPass has a copy that may lack some paths kept beside the output, and not in its place.
var errFirstPass = errors.New("the first pass is not over")

// collectCopies serves a batch whose results keep improving. It writes the whole output again and again.
func (c *collector) collectCopies(ctx context.Context, start batchStarter) error {
	if err := output.CheckWritable(c.path); err != nil {
		return err
	}
	c.Also = func(e api.Event) error {
		isDue := e.Job != nil && e.Job.Budget.PastFirstPaths() && time.Now().After(c.nextCopy)
		if !isDue || e.Job.Tally == c.written || e.Job.State.Finished() || !output.CanRewrite(c.path) {
			return nil
		}
		started := time.Now()
		err := c.copyRows(ctx, func(*output.Printer) error { return nil })
		c.written = e.Job.Tally
		c.nextCopy = time.Now().Add(max(leastCopyGap, copyGapFactor*time.Since(started)))
		if err != nil && ctx.Err() == nil && !reach.HasCode(err, api.CodeInterrupted) {
			c.progress.tell("The best paths so far could not be written, but the job has them: %v", err)
		}
		return nil
	}
	result, err := outlast(ctx, c.Watcher, start)
	if err == nil {
		return c.copyRows(context.WithoutCancel(ctx), func(out *output.Printer) error { return sumUp(result, out) })
	}
	if !c.stop(ctx, err) {
		return err
	}
	copyErr := c.copyRows(context.WithoutCancel(ctx), func(*output.Printer) error {
		if !c.job.Budget.PastFirstPaths() {
			return errFirstPass
		}
		return nil
	})
	switch {
	case copyErr == nil && output.CanRewrite(c.path):
		output.Say("The best paths so far are in %s.", c.path)
	case copyErr != nil && !errors.Is(copyErr, errFirstPass):
		output.Say("The best paths so far could not be written: %v", copyErr)
	}
	return err
}

// copyRows writes the best result so far of each row. The copy only replaces the output if then agrees.
func (c *collector) copyRows(ctx context.Context, then func(*output.Printer) error) error {
	client, err := c.finder.Running(ctx)
	if err != nil {
		return &api.Error{Code: api.CodeInterrupted, Message: err.Error()}
	}
	// The rows are fetched first, so that no half-written file is left if the daemon goes away.
	var results []api.Result
	err = client.Rows(ctx, c.job.ID, func(r api.Result) error {
		results = append(results, r)
		return nil
	})
	if err != nil {
		return err
	}
	err = output.To(c.path, func(out *output.Printer) error {
		write := c.layout.Writer(out)
		for _, r := range results {
			if err := write(r); err != nil {
				return err
			}
		}
		return then(out)
	})
	if output.IsFinished(err) {
		c.layout.NoteWritten()
	}
	return err
}

func sumUp(r api.BatchResult, out *output.Printer) error {
	_ = out.Flush() // before the summary; the error is kept
	output.Say("%d of %s solved, %d proved optimal, %s in all (%s, job %s)",
		r.Solved, render.Plural(r.Done(), "row"), r.Optimal, render.Length(r.Moves, r.Cost, r.Metric),
		render.Elapsed(r.ElapsedMS), r.Job)
	if r.Solved < r.Done() {
		output.Say("%d invalid, %d unreachable, %d gave up", r.Invalid, r.Unreachable, r.GaveUp)
	}
	switch {
	case r.GaveUp > 0:
		return output.ExitGaveUp
	case r.Unreachable > 0:
		return output.ExitUnreachable
	case r.Invalid > 0:
		return output.ExitBadInput
	}
	return nil
}

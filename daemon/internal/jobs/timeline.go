package jobs

import (
	"cmp"
	"encoding/json"
	"math"
	"time"

	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
)

// A job with a total time goes over its rows or legs again and again. Its timeline has the sums of their
// paths and bounds, from when each has had its first turn.

// wholeJob is the index of the trace that holds that timeline. No row or leg has it.
const wholeJob = math.MaxInt32

// maxTimeline bounds a timeline. Past it, every second point is dropped.
const maxTimeline = 500

func (j *Job) wholeTrace() (search.Trace, error) {
	return optional(load[search.Trace](j.table.store, persist.Trace, j.ID, wholeJob))
}

// markTimeline saves a point for the present sums, if they have changed.
func (j *Job) markTimeline() error {
	view, _ := j.View()
	if !view.Budget.PastFirstPaths() {
		return nil
	}
	sums := search.Result{Cost: int(cmp.Or(view.Tally.Cost, view.Tally.Moves)), LowerBound: int(view.Tally.LowerBound)}
	if view.Result != nil { // a route's best so far
		if err := json.Unmarshal(view.Result, &sums); err != nil {
			return err
		}
	}
	trace, err := j.wholeTrace()
	if err != nil {
		return err
	}
	points := trace.Timeline
	if len(points) > 0 {
		last := points[len(points)-1]
		if last.Length == sums.Cost && last.LowerBound == sums.LowerBound {
			return nil
		}
	}
	if len(points) >= maxTimeline {
		for i := range len(points) / 2 {
			points[i] = points[2*i]
		}
		points = points[:len(points)/2]
	}
	spent := float64(time.Duration(view.Budget.Spent).Milliseconds())
	trace.Timeline = append(points, search.Progress{ElapsedMS: spent, Length: sums.Cost, LowerBound: sums.LowerBound})
	return j.table.store.Put(entry(j, persist.Trace, wholeJob, trace))
}

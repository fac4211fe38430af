package schedule

import (
	"context"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
)

// A waitingRoom has the rows of a batch that were solved before their puzzle was ready. They get a second search
// once it is, or at the end. Their results are held back until then, since a client writes each row only once.
type waitingRoom struct {
	mu   sync.Mutex
	rows []solvedRow
}

type solvedRow struct {
	jobs.Row
	first api.Result
}

// maxWaiting bounds the room's memory. Further rows keep their first results.
const maxWaiting = 2000

// admit reports whether a row has to wait.
func (w *waitingRoom) admit(row jobs.Row, result api.Result) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !result.Provisional || len(w.rows) >= maxWaiting {
		return false
	}
	w.rows = append(w.rows, solvedRow{row, result})
	return true
}

// release takes out the rows that match.
func (w *waitingRoom) release(match func(api.Row) bool) (released []solvedRow) {
	w.mu.Lock()
	defer w.mu.Unlock()
	var staying []solvedRow
	for _, waiting := range w.rows {
		if match(waiting.Row.Row) {
			released = append(released, waiting)
		} else {
			staying = append(staying, waiting)
		}
	}
	w.rows = staying
	return released
}

// sharesTables returns a test for the rows that have the same puzzle and goal as one.
func sharesTables(row api.Row) func(api.Row) bool {
	return func(other api.Row) bool {
		return other.Type == row.Type && len(other.Start) == len(row.Start) &&
			slices.EqualFunc(other.Goals, row.Goals, slices.Equal)
	}
}

// revisit searches some rows again, and saves the better result of each. If ctx ends, the rest keep their first.
func (b *batch) revisit(ctx context.Context, rows []solvedRow, threads int, emit jobs.Saver) (err error) {
	for _, row := range rows {
		result := row.first
		if err == nil {
			var second api.Result
			second, err = b.solveRowOn(ctx, row.Row.Row, threads, func() {})
			if second.HasPath() {
				result.Result = result.Merge(second.Result)
				result.Provisional = false
			}
		}
		emit(row.Row, result)
	}
	return err
}

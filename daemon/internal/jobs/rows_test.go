package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/search"
)

func batchOf(work Work, rows ...string) Spec {
	return Spec{
		Summary: api.Job{Kind: api.KindBatch}, Request: []byte(`{"puzzle":"lrx"}`), Work: work,
		Rows: func(yield func(json.RawMessage, error) bool) {
			for _, row := range rows {
				if !yield([]byte(row), nil) {
					return
				}
			}
		},
	}
}

var fourRows = []string{`{"id":"a"}`, `{"id":"b"}`, `{"id":"c"}`, `{"id":"d"}`}

func solvedIn(moves int) api.Result {
	path := slices.Repeat([]string{"X"}, moves)
	return api.Result{Result: search.Result{Status: search.Solved, Path: path, Length: moves}}
}

func indexesOf(results iter.Seq2[persist.Entry, error]) (indexes []int) {
	for result, err := range results {
		indexes = append(indexes, must(result, err).Index)
	}
	return indexes
}

func TestABatchSolvesNoRowTwiceAcrossARestart(t *testing.T) {
	var given []string
	solving := func(wanted string) Work {
		return func(ctx context.Context, job *Job) (Outcome, error) {
			return answer("done"), job.SolveRows(ctx, func(_ context.Context, rows iter.Seq[Row], emit Saver) error {
				given = nil
				for row := range rows {
					given = append(given, row.ID)
					if strings.Contains(wanted, row.ID) {
						emit(row, solvedIn(1+row.Index))
					}
				}
				job.Cancel(ErrStopping)
				return nil
			})
		}
	}
	f := newFixture(t)
	job := must(f.Start(batchOf(solving("ac"), fourRows...)))
	<-job.Done()
	inOrder, all := indexesOf(job.RowResults(0, false)), indexesOf(job.RowResults(0, true))
	if !slices.Equal(inOrder, []int{0}) || !slices.Equal(all, []int{0, 2}) {
		t.Errorf("the results up to a gap are %v, and all are %v", inOrder, all)
	}

	f.restart(solving("abcd"))
	got := f.stored(job)
	if !slices.Equal(given, []string{"b", "d"}) || got.State != api.Done {
		t.Errorf("the restart gave it the rows %v, and it is %s", given, got.State)
	}
	if want := (api.Tally{Solved: 4, Moves: 1 + 2 + 3 + 4}); got.Tally != want {
		t.Errorf("the tally is %+v, want %+v", got.Tally, want)
	}
}

func TestTheTallyCountsEachRowsLatestResult(t *testing.T) {
	unsolved := func(status search.Status) api.Result { return api.Result{Result: search.Result{Status: status}} }
	proved := solvedIn(3)
	proved.Optimal, proved.LowerBound = true, 3
	passes := []map[int]api.Result{
		{0: solvedIn(9), 1: unsolved(search.GaveUp), 2: unsolved(search.Invalid), 3: unsolved(search.GaveUp)},
		{0: proved, 1: solvedIn(5)},
		{3: unsolved(search.Unreachable)},
	}
	work := func(ctx context.Context, job *Job) (_ Outcome, err error) {
		for _, pass := range passes {
			err = errors.Join(err, job.ReviseRows(ctx, func(_ context.Context, save Saver) error {
				for index, result := range pass {
					save(must(job.Row(index)), result)
				}
				return nil
			}))
		}
		return answer("done"), err
	}
	f := newFixture(t)
	got := f.stored(must(f.Start(batchOf(work, fourRows...))))
	want := api.Tally{Solved: 2, Optimal: 1, Invalid: 1, Unreachable: 1, Moves: 8, LowerBound: 3}
	if got.Tally != want || got.State != api.Done {
		t.Errorf("it is %s with %+v, want %+v", got.State, got.Tally, want)
	}
}

func TestABatchThatBreaksOffLeavesNothing(t *testing.T) {
	f := newFixture(t)
	broken := errors.New("the client went away")
	spec := batchOf(finishes)
	var id persist.JobID
	spec.Rows = func(yield func(json.RawMessage, error) bool) {
		yield(fmt.Appendf(nil, `{"id":%q}`, strings.Repeat("a", commitBytes)), nil)
		active, _ := f.Active()
		id = active[0].ID
		must(f.store.Get(persist.Row, id, 0)) // so there is something to leave
		yield(nil, broken)
	}
	if _, err := f.Start(spec); !errors.Is(err, broken) {
		t.Fatalf("got %v", err)
	}
	if _, err := f.store.Get(persist.Row, id, 0); !errors.Is(err, persist.ErrNotFound) || len(must(f.List(0))) > 0 {
		t.Errorf("its row: %v; the jobs: %v", err, must(f.List(0)))
	}
}

func TestARowIsShownAsASolve(t *testing.T) {
	f := newFixture(t)
	job := must(f.Start(batchOf(waits, `{"start":[1,2,3]}`, `{"start":[2,1,3],"goal":[3,2,1],"colour":1}`)))
	var solve api.SolveRequest
	if err := json.Unmarshal(must(job.PartDetail(1)).Request, &solve); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(solve.Puzzle, solve.Start, solve.Goals); got != "lrx 2 1 3 [3 2 1]" {
		t.Errorf("the row is %s", got)
	}
	if view, _ := job.View(); !strings.HasSuffix(view.Notice, `ignored: "colour"`) {
		t.Errorf("the notice is %q", view.Notice)
	}
	if _, err := job.PartDetail(2); codeOf(err) != api.CodeInvalid {
		t.Errorf("a row past the end: %v", err)
	}
}

func TestSpentTimeIsNotGivenBackByARestart(t *testing.T) {
	const total, step = time.Hour, 20 * time.Millisecond
	var left []time.Duration
	work := func(ctx context.Context, job *Job) (Outcome, error) {
		return Outcome{}, job.Spend(func(now time.Duration) error {
			left = append(left, now)
			time.Sleep(step)
			job.Cancel(ErrStopping)
			return ctx.Err()
		})
	}
	f := newFixture(t)
	job := f.start(api.Job{Budget: api.Budget{Total: search.Duration(total)}}, work)
	<-job.Done()
	spent := time.Duration(job.Summary().Budget.Spent)
	f.restart(work)
	if want := []time.Duration{total, total - spent}; spent < step || !slices.Equal(left, want) {
		t.Errorf("after %v it had %v, want %v", spent, left, want)
	}
}

package schedule

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/internal/allot"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// maxBudgetedRows bounds a batch with a total time, whose plan has about 100 bytes for each row.
const maxBudgetedRows = 2_000_000

// A cluster plans for clusterShare of the time, since the result of a row that ends late is lost.
const clusterShare = 0.97

// A budgeted batch shares one total time among its rows, as package allot directs. It goes over them several
// times. Each row's best result is in the job's database, and that is all that a restart needs.
type budgeted struct {
	*batch
	job *jobs.Job
	// sizes has the number of points of each row.
	sizes []int
}

func (b *batch) solveWithinTotal(ctx context.Context, job *jobs.Job) error {
	if rows := job.Summary().Rows; rows > maxBudgetedRows {
		return puzzle.Invalid("the batch has %d rows; the limit with a total time is %d", rows, maxBudgetedRows)
	}
	job.Begin()
	if b.Cluster { // a pass that a restart broke off is not taken up again
		b.cluster.Withdraw(passID(job, job.Summary().Budget.Pass))
	}
	t := &budgeted{batch: b, job: job}
	err := job.Spend(func(left time.Duration) error { return t.runPasses(ctx, time.Now().Add(left)) })
	if err = cmp.Or(err, context.Cause(ctx)); err != nil {
		return err
	}
	return job.ReviseRows(ctx, func(_ context.Context, save jobs.Saver) error {
		for row, err := range job.Rows() {
			if err != nil {
				return err
			}
			if row.Result == nil {
				save(row, Unsearched(b.Rules, "the total time ran out before this row's turn"))
			}
		}
		return nil
	})
}

func (t *budgeted) runPasses(ctx context.Context, deadline time.Time) error {
	var items []allot.Item
	err := t.job.ReviseRows(ctx, func(ctx context.Context, save jobs.Saver) (err error) {
		items, err = t.survey(ctx, save)
		return err
	})
	if err != nil {
		return err
	}
	l := t.lanes.Load()
	budget := allot.Budget{Time: time.Until(deadline), Limit: time.Duration(t.Time)}
	run := t.passInCluster
	if t.Cluster {
		budget.Time = time.Duration(clusterShare * float64(budget.Time))
	} else {
		run = t.passHere
		budget.Workers = l.threads / t.rowThreads(l)
		budget.Prepare = !t.NoCache && t.Method == "" &&
			(t.Strategy == "" || t.Strategy == search.Auto || t.Strategy == search.Beam)
	}
	for pass := range allot.New(items, budget).Passes() {
		t.job.BeginPass(string(pass.Aim))
		err := t.job.ReviseRows(ctx, func(ctx context.Context, save jobs.Saver) error {
			timed, cancel := context.WithDeadline(allot.Planned(ctx), deadline)
			defer cancel()
			if err := run(timed, pass, save); timed.Err() == nil {
				return err
			}
			return context.Cause(ctx)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// survey returns an item for each row. It saves the results that take no search: those of bad rows, and of
// rows that came with a path.
func (t *budgeted) survey(ctx context.Context, save jobs.Saver) (items []allot.Item, err error) {
	// Rows are of one kind if they share their tables: they have one puzzle, and goals that are coloured alike.
	type kind struct {
		puzzle puzzle.Fingerprint
		goal   uint64
	}
	kinds := map[kind]int{}
	seed := maphash.MakeSeed()
	for row, err := range t.job.Rows() {
		if err = cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		problem, err := t.checkedProblem(row.Row)
		if err != nil {
			save(row, t.invalidRow(row.Row, err))
			items = append(items, allot.Item{Outcome: allot.Outcome{Final: true}})
			t.sizes = append(t.sizes, 0)
			continue
		}
		goal := goalOf(problem)
		colours, _ := problem.Puzzle.Pair(goal, goal) // it fits the puzzle
		key := kind{problem.Puzzle.Fingerprint(), maphash.String(seed, fmt.Sprint(colours.Goal))}
		if _, known := kinds[key]; !known {
			kinds[key] = len(kinds)
		}
		best := t.resultWithoutSearch(row)
		if row.Result != nil {
			best = row.Result.Merge(best)
		}
		if best.HasPath() && (row.Result == nil || !row.Result.HasPath() || best.Cost < row.Result.Cost) {
			save(row, api.Result{Result: best})
		}
		size := problem.Puzzle.Degree()
		items = append(items, allot.Item{Kind: kinds[key], Size: size, Outcome: outcomeOf(best, best.ElapsedMS)})
		t.sizes = append(t.sizes, size)
	}
	return items, nil
}

func goalOf(problem search.Problem) puzzle.State {
	if len(problem.Goals) > 0 {
		return problem.Goals[0]
	}
	return problem.Puzzle.Goal(problem.Start)
}

func outcomeOf(r search.Result, elapsedMS float64) allot.Outcome {
	return allot.Outcome{
		HasPath: r.HasPath(),
		Cost:    r.Cost,
		Bound:   r.LowerBound,
		Typical: r.TypicalDistance,
		Final:   r.Status == search.Unreachable || r.Status == search.Invalid,
		Elapsed: time.Duration(elapsedMS * float64(time.Millisecond)),
	}
}

// rowFor loads the row of a try, and sets its time. A search here finds the row's best path in the store. Only
// a path from elsewhere is handed to it, since it first spends a good part of its time rewriting such a one.
func (t *budgeted) rowFor(try allot.Try) (jobs.Row, error) {
	row, err := t.job.Row(try.Item)
	row.Time, row.Overtime = search.Duration(try.Time), search.Duration(try.Overtime)
	row.Known = nil
	if old := row.Result; old != nil && old.HasPath() {
		inStore := !t.Cluster && !t.NoCache && old.Method != methodGiven
		if !inStore {
			row.Known = old.Path
		}
	}
	return row, err
}

// record saves the better of a row's results, and tells the plan.
func record(pass *allot.Pass, try allot.Try, row jobs.Row, result api.Result, elapsedMS float64, save jobs.Saver) {
	if row.Result != nil {
		result.Result = row.Result.Merge(result.Result)
	}
	save(row, result)
	pass.Record(try, outcomeOf(result.Result, elapsedMS))
}

// A brief search of a small puzzle makes poor use of many threads. If a pass has narrowTries of those for each
// thread, they run side by side, each on one thread for so many times as long.
const (
	narrowTime, narrowOvertime = 50 * time.Millisecond, time.Second
	narrowPoints, narrowTries  = 256, 8
)

func (t *budgeted) passHere(ctx context.Context, pass *allot.Pass, save jobs.Saver) error {
	l := t.lanes.Load()
	group, ctx := errgroup.WithContext(ctx)
	free := semaphore.NewWeighted(int64(l.threads))
	for try := range pass.Tries() {
		threads := t.rowThreads(l)
		isBrief := try.Time <= narrowTime && try.Overtime <= narrowOvertime
		isSmall := t.sizes[try.Item] <= narrowPoints
		if t.Threads == 0 && t.Time == 0 && isBrief && isSmall && pass.Size >= narrowTries*l.threads {
			threads = 1
		}
		if free.Acquire(ctx, int64(threads)) != nil {
			break
		}
		group.Go(func() error {
			defer free.Release(int64(threads))
			return t.tryHere(ctx, pass, try, threads, save)
		})
		if free.Acquire(ctx, 1) != nil { // the next try is drawn once it can start
			break
		}
		free.Release(1)
	}
	return group.Wait()
}

func (t *budgeted) tryHere(ctx context.Context, pass *allot.Pass, try allot.Try, threads int, save jobs.Saver) error {
	row, err := t.rowFor(try)
	if err != nil {
		return err
	}
	if pass.Aim == allot.Preparing {
		defer pass.Record(try, allot.Outcome{})
		return t.prepare(ctx, row.Row, try)
	}
	stretch := max(1, t.rowThreads(t.lanes.Load())/threads)
	row.Time *= search.Duration(stretch)
	result, err := t.solveRowOn(ctx, row.Row, threads, func() {})
	if result.Status != "" { // also if it was cut off
		record(pass, try, row, result, result.ElapsedMS/float64(stretch), save)
	}
	return err
}

// prepare builds the tables for a row's kind. If that fails or takes too long, the searches make do without.
func (t *budgeted) prepare(ctx context.Context, row api.Row, try allot.Try) error {
	problem, err := t.problem(row)
	if err != nil {
		return err
	}
	o := t.options(t.Options)
	o.Time = search.Duration(try.RaceTime())
	ctx, cancel := context.WithTimeout(ctx, try.Time)
	defer cancel()
	err = jobs.Guard(t.log, func() error {
		_, err := t.engine.Prepare(ctx, problem.Puzzle, goalOf(problem), o)
		return err
	})
	if err != nil && ctx.Err() == nil {
		t.log.Warn("a batch could not prepare a puzzle", "puzzle", problem.Puzzle.Name(), "error", err)
	}
	return nil
}

func passID(job *jobs.Job, pass int) string { return fmt.Sprintf("%s-%d", clusterID(job), pass) }

// passInCluster submits a pass as a batch of its own, whose rows are numbered in the order of the tries.
func (t *budgeted) passInCluster(ctx context.Context, pass *allot.Pass, save jobs.Saver) error {
	var (
		mu      sync.Mutex
		tries   []allot.Try
		failure error
	)
	rows := func(yield func(jobs.Row) bool) {
		for try := range pass.Tries() {
			row, err := t.rowFor(try)
			mu.Lock()
			row.Index = len(tries)
			tries = append(tries, try)
			failure = err
			mu.Unlock()
			if err != nil || !yield(row) {
				return
			}
		}
	}
	emit := func(row jobs.Row, result api.Result) {
		mu.Lock()
		try := tries[row.Index]
		mu.Unlock()
		row.Index = try.Item
		record(pass, try, row, result, result.ElapsedMS, save)
	}
	err := t.submitToCluster(ctx, passID(t.job, t.job.Summary().Budget.Pass), t.job, rows, emit)
	return cmp.Or(err, failure)
}

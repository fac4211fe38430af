package cluster

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/search"
)

// A Batch is a batch on its way through the cluster.
type Batch struct {
	// ID is unique in the cluster, and the same after a restart of the submitter.
	ID      string
	Request api.BatchRequest
	// Rows yields the rows that have no result yet, in the order of their indices.
	Rows iter.Seq[jobs.Row]
	// Verify replays a worker's result, and returns why it cannot be accepted.
	Verify func(jobs.Row, api.Result) error
	// Fallback returns the result of a row that no worker can search.
	Fallback func(jobs.Row) search.Result
	Emit     func(jobs.Row, api.Result)
	// Notify tells the user why nothing is happening, or with "" that this is over.
	Notify func(string)
}

// The window is the number of rows that a batch may have out at a time. The queue is first come,
// first served, so batches only take turns if each keeps little in it. The window is therefore twice
// what the workers can hold: one row in hand, and one ready for when that is done.
const (
	minWindow = 2
	maxWindow = 16384 // bounds the submitter's memory
)

func windowFor(workers *jetstream.ConsumerInfo) int {
	places := workers.NumAckPending + workers.NumWaiting
	return min(max(2*places, minWindow), maxWindow)
}

const (
	// upkeepEvery is how often the window is fitted to the workers, and taken results are deleted.
	upkeepEvery = 250 * time.Millisecond
	// maxRejections of one row end the batch, since a worker that is wrong tends to stay so.
	maxRejections = 3
	// parallelDeletes is how many deletions may be waiting for the server at once.
	parallelDeletes = 32
)

// An outRow has been drawn from the batch, and has no accepted result yet.
type outRow struct {
	jobs.Row
	rejections int
}

// A submission is the state of one call of Submit.
type submission struct {
	*Node
	Batch
	encodedRequest []byte

	next      func() (jobs.Row, bool)
	lastDrawn int             // the index of the last row that next gave
	out       map[int]*outRow // by index
	notice    string
}

// A fatalError ends the batch. Any other is the server's, and is waited out.
type fatalError struct{ error }

// Submit has the workers solve a batch's rows. Unless the daemon is only stopping, it then removes
// the batch from the server, at once or when that can be reached again, and workers drop its rows.
func (n *Node) Submit(ctx context.Context, b Batch) error {
	next, stop := iter.Pull(b.Rows)
	defer stop()
	n.withdrawals.forget(b.ID) // the daemon may have died between withdrawing the batch and ending its job
	s := &submission{
		Node:           n,
		Batch:          b,
		encodedRequest: encode(b.Request),
		next:           next,
		lastDrawn:      -1,
		out:            map[int]*outRow{},
	}
	err := s.run(ctx)
	if !errors.Is(context.Cause(ctx), jobs.ErrStopping) {
		n.withdrawals.withdraw(b.ID)
	}
	return err
}

// Withdraw removes a batch that will not be submitted again from the server, if it is there.
func (n *Node) Withdraw(id string) { n.withdrawals.withdraw(id) }

func (s *submission) run(ctx context.Context) error {
	for {
		err := s.attempt(ctx)
		_, fatal := errors.AsType[fatalError](err)
		if err == nil || fatal || ctx.Err() != nil {
			return err
		}
		s.notify("waiting for the cluster: " + err.Error())
		pause(ctx)
	}
}

func (s *submission) notify(notice string) {
	if notice != s.notice {
		s.notice = notice
		s.Notify(notice)
	}
}

// draw takes the next row of the batch, if there is one, and counts it as out.
func (s *submission) draw() (jobs.Row, bool) {
	row, more := s.next()
	if more {
		s.out[row.Index] = &outRow{Row: row}
		s.lastDrawn = row.Index
	}
	return row, more
}

// An exchange is the part of a submission that only holds while the connection is not in doubt.
type exchange struct {
	*submission
	*streams
	window     int
	reconnects uint64 // of the connection, when the exchange began
	lastResult time.Time
	// unheard is set if the last audit found a result on the server, and none has arrived since.
	unheard bool
	// taken has the sequence numbers of results that are done with, but still on the server.
	taken    []uint64
	deleting errgroup.Group
}

// attempt sends rows and takes results until all are in, or the connection is in doubt.
func (s *submission) attempt(ctx context.Context) error {
	streams, err := s.open(ctx)
	if err != nil {
		return err
	}
	x := &exchange{submission: s, streams: streams, reconnects: s.conn.Stats().Reconnects, lastResult: time.Now()}
	x.deleting.SetLimit(parallelDeletes)
	defer func() { _ = x.deleting.Wait() }() // a result that stays is met again, or is withdrawn with its batch
	if err := x.audit(ctx); err != nil {
		return err
	}
	results, unsubscribe, err := x.subscribe(ctx)
	if err != nil {
		return err
	}
	defer unsubscribe()

	upkeeps, audits := time.Tick(upkeepEvery), time.Tick(auditEvery)
	for err == nil {
		if err = x.fillWindow(ctx); err != nil || len(x.out) == 0 {
			break
		}
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case <-upkeeps:
			err = x.upkeep(ctx)
		case <-audits:
			err = x.audit(ctx)
		case result := <-results:
			err = x.take(ctx, result)
			for err == nil && len(results) > 0 { // so that their successors are sent together
				err = x.take(ctx, <-results)
			}
		}
	}
	return err
}

// subscribe delivers the batch's results that are on the server, and those that come later.
func (x *exchange) subscribe(ctx context.Context) (results <-chan jetstream.Msg, unsubscribe func(), err error) {
	consumer, err := x.results.CreateConsumer(ctx, jetstream.ConsumerConfig{
		FilterSubject:     x.subjects(resultKind, x.ID),
		AckPolicy:         jetstream.AckNonePolicy,
		MemoryStorage:     true,
		InactiveThreshold: 10 * time.Second, // after which the server deletes it
	})
	if err != nil {
		return nil, nil, err
	}
	arrived := make(chan jetstream.Msg, 256)
	stopped := make(chan struct{})
	consuming, err := consumer.Consume(func(result jetstream.Msg) {
		select {
		case arrived <- result:
		case <-stopped:
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return arrived, func() {
		close(stopped)
		consuming.Stop()
	}, nil
}

func (x *exchange) upkeep(ctx context.Context) error {
	if err := x.Problem(); err != nil {
		return err
	}
	if x.conn.Stats().Reconnects != x.reconnects {
		return errors.New("the connection to the NATS server was interrupted")
	}
	workers, err := x.workers.Info(ctx)
	if err != nil {
		return x.explain(err)
	}
	x.window = windowFor(workers)
	for _, sequence := range x.taken {
		x.deleting.Go(func() error { return deleteMessage(ctx, x.results, sequence) })
	}
	x.taken = nil
	return nil
}

// fillWindow sends new rows while the window has room.
func (x *exchange) fillWindow(ctx context.Context) error {
	var rows []jobs.Row
	for len(x.out) < x.window {
		row, more := x.draw()
		if !more {
			break
		}
		rows = append(rows, row)
	}
	return x.send(ctx, rows)
}

// send puts rows in the queue, and waits until the server has stored them.
func (x *exchange) send(ctx context.Context, rows []jobs.Row) error {
	var receipts []jetstream.PubAckFuture
	for _, row := range rows {
		data := encode(assignment{Batch: x.ID, Index: row.Index, Row: row.Row})
		receipt, err := x.js.PublishAsync(x.subject(rowKind, x.ID, row.Index), data)
		if errors.Is(err, nats.ErrMaxPayload) {
			return fatalError{fmt.Errorf("row %s is larger than the NATS server's max_payload", row.ID)}
		}
		if err != nil {
			return err
		}
		receipts = append(receipts, receipt)
	}
	for _, receipt := range receipts {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-receipt.Ok():
		case err := <-receipt.Err():
			if forgiveRepeat(err) != nil {
				return err
			}
		}
	}
	return nil
}

// take accepts a worker's answer or rejects it. The next audit sends a rejected row again.
func (x *exchange) take(ctx context.Context, message jetstream.Msg) error {
	x.lastResult, x.unheard = time.Now(), false
	x.notify("")
	metadata, err := message.Metadata()
	if err != nil {
		return err
	}
	sequence := metadata.Sequence.Stream
	row := x.out[indexIn(message.Subject())]
	if row == nil { // it was solved twice
		x.taken = append(x.taken, sequence)
		return nil
	}
	result, objection := x.judge(row.Row, message.Data())
	if objection == nil {
		x.Emit(row.Row, result)
		delete(x.out, row.Index)
		x.taken = append(x.taken, sequence)
		return nil
	}

	x.log.Warn("rejected a worker's result", "batch", x.ID, "row", row.ID, "error", objection)
	if err := deleteMessage(ctx, x.results, sequence); err != nil {
		return err
	}
	row.rejections++
	if row.rejections == maxRejections {
		return fatalError{fmt.Errorf("row %s was rejected %d times: %w", row.ID, maxRejections, objection)}
	}
	return nil
}

// judge returns the result in a worker's answer, or why the row should be solved again.
func (s *submission) judge(row jobs.Row, answer []byte) (api.Result, error) {
	o, err := decode[outcome](answer)
	switch {
	case err != nil:
		return api.Result{}, err
	case o.Final:
		return api.Result{Result: s.Fallback(row), Error: o.Failure}, nil
	case o.Failure != "":
		return api.Result{}, errors.New(o.Failure)
	}
	jobs.FillCost(&o.Result)
	return o.Result, s.Verify(row, o.Result)
}

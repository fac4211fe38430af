package cluster

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
)

// A Batch is a batch on its way through the cluster.
type Batch struct {
	// ID is unique in the cluster, and the same after a restart of the submitter.
	ID      string
	Request api.BatchRequest
	Rows    iter.Seq[jobs.Row]
	// Verify replays a worker's result, and returns why it cannot be accepted.
	Verify func(jobs.Row, api.Result) error
	Emit   func(jobs.Row, api.Result)
	// Notify tells the user why nothing is happening, or with "" that this is over.
	Notify func(string)
}

const (
	// window is the most rows that are out at a time, which bounds the submitter's memory.
	window = 2048
	// silence is how long nothing may come back before the submitter looks for the reason.
	silence = 2 * time.Second
	// maxRejections of one row end the batch, since a worker that is wrong tends to stay so.
	maxRejections = 3
)

// outcome is a worker's answer for one row.
type outcome struct {
	Result api.Result `json:"result"`
	// Failure is set if the worker could not run the row at all.
	Failure string `json:"failure,omitzero"`
}

type pending struct {
	jobs.Row
	rejections int
}

type submission struct {
	*Node
	Batch
	next   func() (jobs.Row, bool)
	out    map[int]*pending
	notice string
	idle   bool // the queue was empty at the last silence
}

// A fatal error ends the batch. Any other is the server's, and is waited out.
type fatal struct{ error }

// Submit has the workers solve a batch's rows. Unless the daemon is only stopping, it leaves nothing
// of the batch on the server, and workers drop the rows that they are on.
func (n *Node) Submit(ctx context.Context, b Batch) (err error) {
	s := &submission{Node: n, Batch: b, out: map[int]*pending{}}
	var stop func()
	s.next, stop = iter.Pull(b.Rows)
	defer stop()
	for {
		err = s.attempt(ctx)
		if _, isFatal := errors.AsType[fatal](err); err == nil || isFatal || ctx.Err() != nil {
			break
		}
		s.notify("waiting for the cluster: " + err.Error())
		pause(ctx)
	}
	if !errors.Is(context.Cause(ctx), jobs.ErrStopping) {
		s.withdraw()
	}
	return err
}

func (s *submission) notify(notice string) {
	if notice != s.notice {
		s.notice = notice
		s.Notify(notice)
	}
}

func (s *submission) withdraw() {
	ctx, cancel := context.WithTimeout(context.Background(), callLimit)
	defer cancel()
	q, err := s.open(ctx)
	if err == nil {
		err = errors.Join(q.batches.Delete(ctx, s.ID), q.rows.Purge(ctx, jetstream.WithPurgeSubject(s.subject("rows", s.ID, "*"))),
			s.conn.Publish(s.cancelSubject(), []byte(s.ID)), q.results.Purge(ctx, jetstream.WithPurgeSubject(s.subject("results", s.ID, "*"))))
	}
	if err != nil {
		s.log.Warn("could not remove a batch from the NATS server", "batch", s.ID, "error", err)
	}
}

// attempt runs until all rows are in, or the connection is in doubt. It starts by making the server
// agree with what is out, whatever the server has kept or lost.
func (s *submission) attempt(ctx context.Context) error {
	q, err := s.open(ctx)
	if err != nil {
		return err
	}
	reconnects := s.conn.Stats().Reconnects
	if _, err = q.batches.GetInfo(ctx, s.ID); errors.Is(err, jetstream.ErrObjectNotFound) {
		_, err = q.batches.PutBytes(ctx, s.ID, encode(s.Request))
	}
	if err != nil {
		return err
	}
	answered, err := q.results.Info(ctx, jetstream.WithSubjectFilter(s.subject("results", s.ID, "*")))
	if err != nil {
		return err
	}
	var unsent []jobs.Row
	for _, p := range s.out {
		unsent = append(unsent, p.Row)
	}
	var results jetstream.MessagesContext
	for {
		if err := s.send(append(unsent, s.refill()...), answered.State.Subjects); err != nil || len(s.out) == 0 {
			return err
		}
		if unsent = nil; results == nil {
			if results, err = s.subscribe(ctx, q); err != nil {
				return err
			}
			defer results.Stop()
		}
		waiting, cancel := context.WithTimeout(ctx, silence)
		message, err := results.Next(jetstream.NextContext(waiting))
		cancel()
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case s.conn.Stats().Reconnects != reconnects:
			return errors.New("the connection to the NATS server was interrupted")
		case err == nil:
			s.notify("")
			unsent, err = s.take(ctx, q, message, answered.State.Subjects)
		case errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrTimeout):
			err = s.explainSilence(ctx, q)
		}
		if err != nil {
			return err
		}
	}
}

func (s *submission) subscribe(ctx context.Context, q queues) (jetstream.MessagesContext, error) {
	consumer, err := q.results.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{FilterSubjects: []string{s.subject("results", s.ID, "*")}})
	if err != nil {
		return nil, err
	}
	return consumer.Messages()
}

// refill takes more rows, in bulk, once the window has room.
func (s *submission) refill() (rows []jobs.Row) {
	for room := len(s.out) <= window*3/4; room && len(s.out) < window; {
		row, more := s.next()
		if !more {
			break
		}
		s.out[row.Index], rows = &pending{Row: row}, append(rows, row)
	}
	return rows
}

// send publishes the rows that have no result on the server yet.
func (s *submission) send(rows []jobs.Row, answered map[string]uint64) error {
	var acks []jetstream.PubAckFuture
	for _, row := range rows {
		if answered[s.subject("results", s.ID, strconv.Itoa(row.Index))] > 0 {
			continue
		}
		ack, err := s.js.PublishAsync(s.subject("rows", s.ID, strconv.Itoa(row.Index)), encode(assignment{s.ID, row.Index, row.Row}))
		if errors.Is(err, nats.ErrMaxPayload) {
			return fatal{fmt.Errorf("row %s is larger than the NATS server's max_payload", row.ID)}
		} else if err != nil {
			return err
		}
		acks = append(acks, ack)
	}
	for _, ack := range acks {
		select {
		case <-ack.Ok():
		case err := <-ack.Err():
			if err = forgiveRepeat(err); err != nil {
				return err
			}
		}
	}
	return nil
}

// take accepts a result, or returns its row to be sent again.
func (s *submission) take(ctx context.Context, q queues, message jetstream.Msg, answered map[string]uint64) ([]jobs.Row, error) {
	delete(answered, message.Subject())
	o, err := decode[outcome](message.Data())
	index, _ := strconv.Atoi(strings.TrimPrefix(message.Subject(), s.subject("results", s.ID, "")))
	p := s.out[index]
	switch {
	case p == nil:
		return nil, nil // it has a result already
	case err == nil && o.Failure != "":
		err = errors.New(o.Failure)
	case err == nil:
		err = s.Verify(p.Row, o.Result)
	}
	if err == nil {
		delete(s.out, index)
		s.Emit(p.Row, o.Result)
		return nil, nil
	}
	s.log.Warn("rejected a worker's result", "batch", s.ID, "row", p.ID, "error", err)
	if p.rejections++; p.rejections == maxRejections {
		return nil, fatal{fmt.Errorf("row %s was rejected %d times: %w", p.ID, maxRejections, err)}
	}
	// The row may not have been acknowledged yet, and would then keep its successor out.
	return []jobs.Row{p.Row}, errors.Join(q.results.Purge(ctx, jetstream.WithPurgeSubject(message.Subject())),
		q.rows.Purge(ctx, jetstream.WithPurgeSubject(s.subject("rows", s.ID, strconv.Itoa(index)))))
}

func (s *submission) explainSilence(ctx context.Context, q queues) error {
	if err := s.Problem(); err != nil {
		return err
	}
	info, err := q.workers.Info(ctx)
	switch {
	case err != nil:
		return err
	case info.NumPending == 0 && info.NumAckPending == 0 && s.idle:
		s.idle = false
		return errors.New("rows have gone missing from the queue, and are sent again")
	case info.NumWaiting == 0 && info.NumAckPending == 0:
		s.notify("waiting: no worker is taking rows. Start a daemon with the same cluster.nats_url and cluster.name, or cancel this job.")
	case info.NumWaiting == 0 && info.Delivered.Last != nil && time.Since(*info.Delivered.Last) > s.Request.TimeLimit()+info.Config.AckWait+silence:
		s.notify("waiting: the workers have gone silent. Start one again, or cancel this job.")
	}
	s.idle = info.NumPending == 0 && info.NumAckPending == 0
	return nil
}

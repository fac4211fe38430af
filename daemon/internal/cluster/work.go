package cluster

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/cayleyd/cayleyd/daemon/api"
)

// An assignment is one row in the queue.
type assignment struct {
	Batch string  `json:"batch"`
	Index int     `json:"index"`
	Row   api.Row `json:"row"`
}

// A Solver solves the rows of one batch.
type Solver struct {
	// Threads is how many each row takes.
	Threads int
	Solve   func(context.Context, api.Row) (api.Result, error)
}

// joined is a batch that this worker has met.
type joined struct {
	Solver
	ctx    context.Context
	cancel context.CancelFunc
}

type worker struct {
	*Node
	solver  func(api.BatchRequest) Solver
	mu      sync.Mutex
	batches map[string]*joined
}

// Work solves the cluster's rows until ctx ends. It only asks for a row while some of its threads are
// free, so a row never waits here while another worker is idle.
func (n *Node) Work(ctx context.Context, threads int, solver func(api.BatchRequest) Solver) {
	w := &worker{Node: n, solver: solver, batches: map[string]*joined{}}
	if _, err := n.conn.Subscribe(n.cancelSubject(), func(m *nats.Msg) { w.leave(string(m.Data)) }); err != nil {
		n.log.Error("this worker will not hear of cancellations", "error", err)
	}
	free := semaphore.NewWeighted(int64(threads))
	defer func() { _ = free.Acquire(context.Background(), int64(threads)) }() // waits for the rows in progress
	var q queues
	for complaint := ""; free.Acquire(ctx, 1) == nil; {
		free.Release(1)
		message, batch, err := w.fetch(ctx, &q)
		if err != nil && ctx.Err() == nil {
			if q = (queues{}); err.Error() != complaint {
				complaint = err.Error()
				n.log.Warn("cannot take rows from the cluster", "error", err)
			}
			pause(ctx)
		}
		if batch == nil {
			continue
		}
		needed, done := int64(min(threads, batch.Threads)), w.keepAlive(message, q.workers.CachedInfo().Config.AckWait)
		if free.Acquire(ctx, needed) != nil {
			done()
			_ = message.Nak() // else it comes again after the consumer's patience
			return
		}
		go func() {
			defer free.Release(needed)
			defer done()
			w.solve(ctx, message, batch)
		}()
	}
}

// fetch waits a moment for a row. The batch is nil if there is none to solve.
func (w *worker) fetch(ctx context.Context, q *queues) (message jetstream.Msg, batch *joined, err error) {
	if q.workers == nil {
		if *q, err = w.open(ctx); err != nil {
			return nil, nil, err
		}
	}
	if message, err = q.workers.Next(jetstream.FetchMaxWait(time.Second)); errors.Is(err, nats.ErrTimeout) {
		return nil, nil, w.Problem()
	} else if err != nil {
		return nil, nil, err
	}
	a, err := decode[assignment](message.Data())
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("dropped a row that cannot be read: %w", err), message.Term())
	}
	if batch, err = w.join(ctx, *q, a.Batch); errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil, nil, message.Ack() // its batch was cancelled
	} else if err != nil {
		return nil, nil, errors.Join(err, message.NakWithDelay(time.Second))
	}
	return message, batch, nil
}

// maxJoined batches are remembered. Past that they are fetched again.
const maxJoined = 16

func (w *worker) join(ctx context.Context, q queues, id string) (*joined, error) {
	w.mu.Lock()
	defer w.mu.Unlock() // a cancellation that arrives meanwhile must find the batch
	if batch := w.batches[id]; batch != nil {
		return batch, nil
	}
	fetching, cancel := context.WithTimeout(ctx, 10*callLimit)
	defer cancel()
	data, err := q.batches.GetBytes(fetching, id)
	if err != nil {
		return nil, err
	}
	request, err := decode[api.BatchRequest](data)
	if err != nil {
		return nil, err
	}
	if len(w.batches) == maxJoined {
		clear(w.batches)
	}
	batch := &joined{Solver: w.solver(request)}
	batch.ctx, batch.cancel = context.WithCancel(ctx)
	w.batches[id] = batch
	return batch, nil
}

func (w *worker) leave(id string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if batch := w.batches[id]; batch != nil {
		batch.cancel()
		delete(w.batches, id)
	}
}

// keepAlive tells the server that the row is in hand, until done is called.
func (w *worker) keepAlive(message jetstream.Msg, patience time.Duration) (done func()) {
	ctx, done := context.WithCancel(context.Background())
	go func() {
		for tick := time.Tick(patience / 3); ; {
			select {
			case <-ctx.Done():
				return
			case <-tick:
				_ = message.InProgress() // at worst the row is solved twice
			}
		}
	}()
	return done
}

// solve acknowledges a row only once its result is stored, so that a row is never lost. A failed
// acknowledgement needs no care: the row comes again, and its second result is dropped.
func (w *worker) solve(ctx context.Context, message jetstream.Msg, batch *joined) {
	a, _ := decode[assignment](message.Data()) // fetch has read it
	result, err := batch.Solve(batch.ctx, a.Row)
	switch {
	case ctx.Err() != nil:
		_ = message.Nak()
		return
	case batch.ctx.Err() != nil:
		w.log.Info("dropped a row of a cancelled batch", "batch", a.Batch, "row", a.Row.ID)
		_ = message.Ack()
		return
	}
	o := outcome{Result: result}
	if err != nil {
		o = outcome{Failure: err.Error()}
	}
	data := encode(o)
	if limit := w.conn.MaxPayload(); limit > 0 && int64(len(data)) > limit {
		data = encode(outcome{Failure: fmt.Sprintf("its result has %d bytes, more than the NATS server's max_payload", len(data))})
	}
	for w.publish(batch.ctx, w.subject("results", a.Batch, strconv.Itoa(a.Index)), data) != nil {
		if pause(batch.ctx); batch.ctx.Err() != nil {
			return
		}
	}
	_ = message.Ack()
}

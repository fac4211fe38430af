// Package cluster shares the rows of batches among daemons, through NATS JetStream.
//
// A cluster named N has, on the server:
//
//	N-rows     a work queue of rows on N.rows.BATCH.INDEX, with one consumer that all workers share
//	N-results  their results on N.results.BATCH.INDEX, one per subject
//	N-batches  an object store with each running batch's request, which holds its puzzle's definition
//
// and a cancellation is announced on N.cancel. Queueing, acknowledgement and redelivery are all
// JetStream's. A row may be solved twice, if its worker dies, but the submitter takes one result.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cayleyd/cayleyd/config"
)

const (
	// callLimit bounds one call to the server, and retryAfter is the pause before the next try.
	callLimit, retryAfter = 3 * time.Second, 250 * time.Millisecond
	// keepFor is when the server drops what a submitter that never came back has left.
	keepFor = 7 * 24 * time.Hour

	workers = "workers"
)

// A Node is one daemon's connection. It keeps trying to connect, so the server need not be up.
type Node struct {
	settings config.Cluster
	log      *slog.Logger
	conn     *nats.Conn
	js       jetstream.JetStream
	refusal  atomic.Pointer[error] // of the latest try to connect
}

// Connect only fails for settings that can never work.
func Connect(settings config.Cluster, log *slog.Logger) (*Node, error) {
	options := []nats.Option{
		nats.Name("cayleyd"), nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.ReconnectWait(retryAfter), nats.IgnoreAuthErrorAbort(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				log.Warn("lost the NATS server", "error", err)
			}
		}),
		nats.ReconnectHandler(func(c *nats.Conn) { log.Info("reached the NATS server", "url", c.ConnectedUrlRedacted()) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS error", "error", err) }),
	}
	if settings.Credentials != "" {
		options = append(options, nats.UserCredentials(settings.Credentials))
	}
	if settings.CAFile != "" {
		options = append(options, nats.RootCAs(settings.CAFile))
	}
	if settings.CertFile != "" || settings.KeyFile != "" {
		options = append(options, nats.ClientCert(settings.CertFile, settings.KeyFile))
	}
	n := &Node{settings: settings, log: log}
	options = append(options, nats.ReconnectErrHandler(func(_ *nats.Conn, err error) { n.refusal.Store(&err) }))
	var err error
	if n.conn, err = nats.Connect(settings.URL, options...); err == nil {
		n.js, err = jetstream.New(n.conn, jetstream.WithDefaultTimeout(callLimit), jetstream.WithPublishAsyncTimeout(callLimit))
	}
	if err != nil {
		return nil, fmt.Errorf("the cluster's settings: %w", err)
	}
	return n, nil
}

// Close sends what is still buffered, and disconnects.
func (n *Node) Close() {
	if n.conn.IsConnected() {
		_ = n.conn.FlushTimeout(time.Second) // what is lost is delivered again
	}
	n.conn.Close()
}

// Problem returns why the server cannot be reached, or nil.
func (n *Node) Problem() error {
	if n.conn.IsConnected() {
		return nil
	}
	cause := n.conn.LastError()
	if refusal := n.refusal.Load(); cause == nil && refusal != nil {
		cause = *refusal
	}
	return fmt.Errorf("the NATS server of cluster.nats_url cannot be reached: %w", cmp.Or(cause, nats.ErrNoServers))
}

// String describes the connection.
func (n *Node) String() string {
	if err := n.Problem(); err != nil {
		return n.settings.Name + ", not connected"
	}
	return fmt.Sprintf("%s at %s, worker: %t", n.settings.Name, n.conn.ConnectedUrlRedacted(), n.settings.Worker)
}

func (n *Node) subject(kind, batch, index string) string {
	return n.settings.Name + "." + kind + "." + batch + "." + index
}

func (n *Node) cancelSubject() string { return n.settings.Name + ".cancel" }

// queues are the cluster's things on the server.
type queues struct {
	rows, results jetstream.Stream
	workers       jetstream.Consumer
	batches       jetstream.ObjectStore
}

// open creates what is missing. What exists is left as an administrator may have tuned it.
func (n *Node) open(ctx context.Context) (q queues, err error) {
	if err := n.Problem(); err != nil {
		return q, err
	}
	ctx, cancel := context.WithTimeout(ctx, callLimit)
	defer cancel()
	name := n.settings.Name
	stream := func(kind string, retention jetstream.RetentionPolicy) (jetstream.Stream, error) {
		s, err := n.js.Stream(ctx, name+"-"+kind)
		if !errors.Is(err, jetstream.ErrStreamNotFound) {
			return s, err
		}
		// With one message a subject, publishing a row or a result again changes nothing.
		return n.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: name + "-" + kind, Subjects: []string{n.subject(kind, "*", "*")}, Retention: retention, MaxAge: keepFor,
			MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
		})
	}
	if q.rows, err = stream("rows", jetstream.WorkQueuePolicy); err == nil {
		q.results, err = stream("results", jetstream.LimitsPolicy)
	}
	if err == nil {
		if q.workers, err = q.rows.Consumer(ctx, workers); errors.Is(err, jetstream.ErrConsumerNotFound) {
			q.workers, err = q.rows.CreateConsumer(ctx, jetstream.ConsumerConfig{Durable: workers, AckWait: n.settings.Patience, MaxAckPending: -1, MaxWaiting: 8192})
		}
	}
	if err == nil {
		if q.batches, err = n.js.ObjectStore(ctx, name+"-batches"); errors.Is(err, jetstream.ErrBucketNotFound) {
			q.batches, err = n.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: name + "-batches"})
		}
	}
	if errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, nats.ErrNoResponders) {
		err = fmt.Errorf("the NATS server has no JetStream; start it with -js: %w", err)
	}
	return q, err
}

// Check returns why a batch could not be submitted now, or nil.
func (n *Node) Check(ctx context.Context) (err error) {
	for until := time.Now().Add(time.Second); ; pause(ctx) { // a daemon that has just started may still be connecting
		if _, err = n.open(ctx); err == nil || time.Now().After(until) {
			return err
		}
	}
}

// publish stores a message, unless its subject has one already.
func (n *Node) publish(ctx context.Context, subject string, data []byte) error {
	_, err := n.js.Publish(ctx, subject, data)
	return forgiveRepeat(err)
}

func forgiveRepeat(err error) error {
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && strings.Contains(refusal.Description, "maximum messages per subject") {
		return nil
	}
	return err
}

func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(retryAfter):
	}
}

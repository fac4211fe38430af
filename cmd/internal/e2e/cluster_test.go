package e2e

import (
	"errors"
	"flag"
	"fmt"
	"net"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/cayleyd/cayleyd/daemon/api"
)

// A broker is a real NATS server on loopback, which keeps its port and storage across restarts.
type broker struct {
	*server.Server
	options server.Options
}

func newBroker(t testing.TB) *broker {
	b := &broker{options: server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true}}
	b.start(t)
	b.options.Port = b.Addr().(*net.TCPAddr).Port
	t.Cleanup(b.stop)
	return b
}

func (b *broker) start(t testing.TB) {
	b.Server = must(server.NewServer(b.options.Clone()))
	if b.Start(); !b.ReadyForConnections(time.Minute) {
		t.Fatal("the NATS server did not start")
	}
}

func (b *broker) stop() {
	b.Shutdown()
	b.WaitForShutdown()
}

func (b *broker) member(t *testing.T, worker bool) *site {
	return newSite(t, fmt.Sprint("CAYLEYD_CLUSTER_NATS_URL=nats://127.0.0.1:", b.options.Port), fmt.Sprint("CAYLEYD_CLUSTER_WORKER=", worker),
		"CAYLEYD_CLUSTER_PATIENCE=1s", "CAYLEYD_THREADS=1").start()
}

func clusterBatch(rows int, each time.Duration) api.BatchRequest {
	request := ringBatch(40, rows, within(each))
	request.Cluster, request.NoCache = true, true
	return request
}

func TestClusterSurvivesEachPartFailing(t *testing.T) {
	nats := newBroker(t)
	submitter, doomed, survivor := nats.member(t, false), nats.member(t, true), nats.member(t, true)
	const rows = 40
	job := must(submitter.Detach(t.Context(), clusterBatch(rows, 100*time.Millisecond)))
	progress := func() {
		done := submitter.job(job.ID).Tally.Done()
		eventually(t, "more rows are done", func() bool { return submitter.job(job.ID).Tally.Done() >= min(rows, done+4) })
	}
	eventually(t, "the worker is in the middle of a row", func() bool { s := doomed.status(); return s.Queries > 0 && s.MemoryBytes > 0 })
	doomed.signal(syscall.SIGKILL)
	progress()
	nats.stop()
	nats.start(t)
	progress()
	submitter.signal(syscall.SIGKILL)
	submitter.start()
	submitter.awaitRows(job.ID, rows)
	if submitter.status().Queries != 0 || survivor.status().Queries < rows/2 {
		t.Error("the rows were not solved by the workers")
	}
}

func TestClusterSaysWhatIsMissingAndCancels(t *testing.T) {
	nats := newBroker(t)
	submitter := nats.member(t, false)
	job := must(submitter.Detach(t.Context(), clusterBatch(3, time.Hour)))
	told := errors.New("told")
	if _, err := submitter.Watch(t.Context(), api.Watch{Job: job.ID}, func(e api.Event) error {
		if strings.Contains(e.Notice, "no worker") {
			return told
		}
		return nil
	}); !errors.Is(err, told) {
		t.Fatal(err)
	}
	worker := nats.member(t, true)
	eventually(t, "the worker is on a row", func() bool { return worker.status().MemoryBytes > 0 })
	must(submitter.Cancel(t.Context(), job.ID))
	eventually(t, "the worker drops it", func() bool {
		return strings.Contains(worker.log(), "cancelled batch") && worker.status().MemoryBytes == 0
	})

	nats.stop()
	submitter.write("rows", "2 1 3")
	submitter.expect(1, "cannot be reached", submitter.command("cayleyctl", "batch", "-p", "lrx", "rows", "--cluster"))
}

var measureCluster = flag.Bool("cluster", false, "run TestClusterSpeed, which is a benchmark")

func TestClusterSpeed(t *testing.T) {
	if !*measureCluster {
		t.Skip("a benchmark: run it with -cluster")
	}
	nats := newBroker(t)
	submitter := nats.member(t, false)
	run := func(request api.BatchRequest) float64 {
		return must(submitter.Batch(t.Context(), request, nil)).ElapsedMS
	}
	nats.member(t, true)
	one := run(clusterBatch(40, 200*time.Millisecond))
	trivial := ringBatch(6, 3000, within(0))
	local := run(trivial)
	trivial.Cluster = true
	t.Logf("overhead of a row: %.2f ms", (run(trivial)-local)/3000)
	nats.member(t, true)
	two := run(clusterBatch(40, 200*time.Millisecond))
	t.Logf("40 rows of 200 ms: %.0f ms on one worker, %.0f ms on two: %.2f times as fast", one, two, one/two)
}

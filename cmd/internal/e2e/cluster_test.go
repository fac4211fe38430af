package e2e

import (
	"errors"
	"flag"
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/internal/natstest"
)

// joinCluster starts a daemon of one thread that is connected to a NATS server.
func joinCluster(t *testing.T, nats *natstest.Server, worker bool) *site {
	return newSite(t,
		"CAYLEYD_CLUSTER_NATS_URL="+nats.URL(),
		fmt.Sprint("CAYLEYD_CLUSTER_WORKER=", worker),
		"CAYLEYD_CLUSTER_PATIENCE=1s",
		"CAYLEYD_THREADS=1",
	).start()
}

func clusterBatch(rows int, each time.Duration) api.BatchRequest {
	request := ringBatch(40, rows, within(each))
	request.Cluster, request.NoCache = true, true
	return request
}

func TestClusterSurvivesEachPartFailing(t *testing.T) {
	t.Parallel()
	natstest.OnEachKind(t, func(t *testing.T, kind natstest.Kind) {
		nats := natstest.Start(t, kind)
		submitter := joinCluster(t, nats, false)
		doomed, survivor := joinCluster(t, nats, true), joinCluster(t, nats, true)
		const rows = 40
		job := must(submitter.Detach(t.Context(), clusterBatch(rows, 100*time.Millisecond)))
		done := func() int { return submitter.job(job.ID).Tally.Done() }
		awaitProgress := func() {
			target := min(rows, done()+4)
			eventually(t, "more rows are done", func() bool { return done() >= target })
		}

		eventually(t, "the worker is in the middle of a row", func() bool {
			status := doomed.status()
			return status.Queries > 0 && status.MemoryBytes > 0
		})
		doomed.signal(syscall.SIGKILL)
		awaitProgress()
		nats.Stop()
		nats.Start()
		awaitProgress()
		submitter.signal(syscall.SIGKILL)
		submitter.start()
		submitter.awaitRows(job.ID, rows)
		if submitter.status().Queries != 0 || survivor.status().Queries < rows/2 {
			t.Error("the rows were not solved by the workers")
		}
	})
}

func TestClusterSaysWhatIsMissingAndCancels(t *testing.T) {
	t.Parallel()
	nats := natstest.Start(t, natstest.Embedded)
	submitter := joinCluster(t, nats, false)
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
	worker := joinCluster(t, nats, true)
	eventually(t, "the worker is on a row", func() bool { return worker.status().MemoryBytes > 0 })
	must(submitter.Cancel(t.Context(), job.ID))
	eventually(t, "the worker drops it", func() bool {
		return strings.Contains(worker.log(), "cancelled batch") && worker.status().MemoryBytes == 0
	})

	nats.Stop()
	submitter.write("rows", "2 1 3")
	batch := submitter.command("cayleyctl", "batch", "-p", "lrx", "rows", "--cluster")
	submitter.expect(1, "cannot be reached", batch)
}

var measureCluster = flag.Bool("cluster", false, "run TestClusterSpeed, which is a benchmark")

func TestClusterSpeed(t *testing.T) {
	if !*measureCluster {
		t.Skip("a benchmark: run it with -cluster")
	}
	nats := natstest.Start(t, natstest.Embedded)
	submitter := joinCluster(t, nats, false)
	run := func(request api.BatchRequest) float64 {
		return must(submitter.Batch(t.Context(), request, nil)).ElapsedMS
	}
	joinCluster(t, nats, true)
	one := run(clusterBatch(40, 200*time.Millisecond))
	trivial := ringBatch(6, 3000, within(0))
	local := run(trivial)
	trivial.Cluster = true
	t.Logf("overhead of a row: %.2f ms", (run(trivial)-local)/3000)
	joinCluster(t, nats, true)
	two := run(clusterBatch(40, 200*time.Millisecond))
	t.Logf("40 rows of 200 ms: %.0f ms on one worker, %.0f ms on two: %.2f times as fast", one, two, one/two)
}

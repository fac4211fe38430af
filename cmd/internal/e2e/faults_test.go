package e2e

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

var (
	kills = flag.Int("kills", 8, "times that TestKills kills the daemon")
	soak  = flag.Duration("soak", 5*time.Second, "time for which TestLoad runs")
)

func TestKills(t *testing.T) {
	t.Parallel()
	s, rng := newSite(t, withStudy), randomFrom(1)
	var (
		solved       sync.Map // job to path
		batches      []string
		number       atomic.Uint64
		acknowledged atomic.Bool
	)
	early := map[string]api.JobDetail{} // the first row of each batch, as first seen
	for range *kills {
		s.start()
		batches = append(batches, must(s.Detach(t.Context(), ringBatch(10+rng.IntN(5), 12, within(5*time.Millisecond)))).ID)
		var clients sync.WaitGroup
		for client := range 4 {
			clients.Go(func() {
				for {
					o := search.Options{
						Strategy: []search.Strategy{search.Auto, search.Hub}[client%2],
						Time:     search.Duration(20 * time.Millisecond),
					}
					r, err := s.Solve(t.Context(), ring(8+2*client, number.Add(1), o), nil)
					if err != nil {
						return
					}
					solved.Store(r.Job, r.Path)
					acknowledged.Store(true)
				}
			})
		}
		eventually(t, "something has been acknowledged", acknowledged.Load)
		time.Sleep(time.Duration(rng.IntN(150)) * time.Millisecond)
		if last := batches[len(batches)-1]; s.job(last).Tally.Done() > 0 {
			early[last] = must(s.JobPart(t.Context(), last, 0))
		}
		s.signal(syscall.SIGKILL)
		clients.Wait()
	}
	s.start()
	checked := 0
	solved.Range(func(id, path any) bool {
		var (
			request api.SolveRequest
			result  api.Result
		)
		d := s.job(id.(string))
		if err := errors.Join(json.Unmarshal(d.Request, &request), json.Unmarshal(d.Result, &result)); err != nil ||
			!slices.Equal(result.Path, path.([]string)) || result.Status == search.Solved && !sorts(request.Start, result.Path) {
			t.Errorf("job %s: %v, %s", id, err, d.Result)
		}
		checked++
		return true
	})
	for _, id := range batches {
		s.awaitRows(id, 12)
		if before := early[id].Result; before != nil && string(must(s.JobPart(t.Context(), id, 0)).Result) != string(before) {
			t.Errorf("job %s solved its first row again", id)
		}
	}
	t.Logf("%d kills, %d acknowledged results, %d batches", *kills, checked, len(batches))
}

func TestABatchsClientOutlastsARestart(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	s.write("rows", s.ctl("scramble", "-p", "topspin:30,4", "--count", "30", "--seed", "1"))
	client := s.command("cayleyctl", strings.Fields("batch -p topspin rows --effort 20ms --no-cache -o out.csv")...)
	_ = client.Start()
	eventually(t, "some rows are done",
		func() bool { jobs := must(s.Jobs(t.Context(), 1)); return len(jobs) > 0 && jobs[0].Tally.Done() > 3 })
	s.signal(syscall.SIGTERM)
	s.start()
	if err := client.Wait(); err != nil ||
		!strings.HasPrefix(s.ctl("verify", "-p", "topspin", "rows", "out.csv"), "30 of 30") ||
		s.status().Queries > 26 {
		t.Errorf("%v, with %d rows solved after the restart", err, s.status().Queries)
	}
}

func TestDiskFull(t *testing.T) {
	t.Parallel()
	if output, err := exec.Command("unshare", "-rm", "true").CombinedOutput(); err != nil {
		t.Skipf("needs user namespaces, to mount a small disk: %v %s", err, output)
	}
	s := newSite(t)
	s.start("unshare", "-rm", "sh", "-c", "mkdir state && mount -t tmpfs -o size=100m small state && exec cayleyd")
	filler := fmt.Sprintf("/proc/%d/root%s", s.daemon.Process.Pid, s.path("state/filler"))
	batch := must(s.Detach(t.Context(), ringBatch(30, 80, within(25*time.Millisecond))))
	if err := os.WriteFile(filler, make([]byte, 101<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
		t.Fatal(err)
	}
	var saved []string
	eventually(t, "a result cannot be saved", func() bool {
		request := ring(10, uint64(len(saved)), search.Options{Strategy: search.Hub})
		r := must(s.Solve(t.Context(), request, nil))
		if !sorts(request.Start, r.Path) || (r.Job == "") == (r.Unsaved == "") {
			t.Fatalf("%+v", r)
		}
		saved = append(saved, r.Job)
		return r.Job == ""
	})
	if _, err := s.Detach(
		t.Context(),
		ringBatch(30, 5000, within(0)),
	); err == nil ||
		!strings.Contains(err.Error(), "not accepted") {
		t.Errorf("a batch on a full disk: %v", err)
	}
	eventually(t, "status says so",
		func() bool { return strings.Contains(fmt.Sprint(s.status().Problems), "the disk is full") })
	_ = os.Remove(filler)
	eventually(t, "it recovers", func() bool { return len(s.status().Problems) == 0 })
	s.awaitRows(batch.ID, 80)
	for _, id := range append(saved[:len(saved)-1], must(s.Solve(t.Context(), ring(10, 0, within(0)), nil)).Job) {
		if s.job(id).Result == nil {
			t.Errorf("job %s was acknowledged, but has no result", id)
		}
	}
}

// memory returns a figure of the daemon's from /proc, in MiB.
func (s *site) memory(name string) int {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.daemon.Process.Pid))
	need(s.T, "/proc", err)
	return must(strconv.Atoi(regexp.MustCompile(name + `:\s*(\d+)`).FindStringSubmatch(string(status))[1])) >> 10
}

func TestTheProcessKeepsToItsMemoryBudget(t *testing.T) {
	t.Parallel()
	s := newSite(t, withStudy, "CAYLEYD_MEMORY_BUDGET=160MiB").start()
	s.ctl("prepare", "-p", "topspin:16,4")
	s.ctl("prepare", "-p", "topspin:18,4", "--race-time", "100ms")
	s.expect(4, "memory budget", s.command("cayleyctl", "solve", "-p", "topspin:20,4", "--random", "--strategy", "bfs"))
	if peak := s.memory("VmHWM"); peak > 160+160/4 {
		t.Errorf("the daemon reached %d MiB", peak)
	}
}

// It runs alone, since it takes every processor.
func TestLoad(t *testing.T) {
	s := newSite(t, withStudy, "CAYLEYD_MEMORY_BUDGET=512MiB").start()
	before := s.status().Goroutines
	ctx, cancel := context.WithTimeout(t.Context(), *soak)
	defer cancel()
	var (
		clients sync.WaitGroup
		answers atomic.Int64
	)
	for client := range uint64(64) {
		clients.Go(func() {
			for rng := randomFrom(client); ctx.Err() == nil; {
				o := search.Options{
					Strategy: search.Strategies()[rng.IntN(6)],
					Time:     search.Duration(time.Duration(1+rng.IntN(30)) * time.Millisecond),
					NoCache:  rng.IntN(4) == 0,
				}
				request := ring(6+2*rng.IntN(8), rng.Uint64N(5000), o)
				patience, stop := context.WithTimeout(ctx, time.Duration(1+rng.IntN(2000))*time.Millisecond)
				if client%8 == 0 {
					patience = t.Context() // some clients wait for every answer
				}
				r, err := s.Solve(patience, request, nil)
				if err == nil && r.HasPath() && !sorts(request.Start, r.Path) || r.Status == search.Unreachable ||
					err != nil && patience.Err() == nil {
					t.Errorf("%+v: %+v, %v", request, r, err)
				} else if err == nil {
					answers.Add(1)
				}
				stop()
			}
		})
	}
	var waits []time.Duration
	for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		asked := time.Now()
		s.status()
		waits = append(waits, time.Since(asked))
	}
	clients.Wait()
	eventually(t, "no job is left", func() bool { now := s.status(); return now.Running+now.Queued == 0 })
	slices.Sort(waits)
	t.Logf("%d answers; status at the 99th percentile %v; peak memory %d MiB; goroutines went from %d to %d",
		answers.Load(), waits[len(waits)*99/100], s.memory("VmHWM"), before, s.status().Goroutines)
	s.ctl("store", "drop", "--all")
	s.ctl("library", "drop", "--all")
	// A build that stands still keeps its goroutines for as long as its store is there.
	eventually(t, "no goroutine is left", func() bool { return s.status().Goroutines <= before+10 })
	eventually(t, "all memory is given back", func() bool { return s.status().MemoryBytes == 0 })
	if answers.Load() == 0 {
		t.Error("nothing was answered")
	}
}

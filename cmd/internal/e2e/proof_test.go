package e2e

import (
	"encoding/json"
	"errors"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/internal/natstest"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// proofOf asks for the proof of a state of TopSpin(20,4).
func proofOf(state string) api.SolveRequest {
	options := search.Options{Strategy: search.Optimal, Time: search.Duration(10 * time.Minute)}
	return api.SolveRequest{
		Work:  api.Work{Puzzle: api.Puzzle{Name: "topspin:20,4"}, Options: options},
		Start: must(puzzle.ParseState(state)),
	}
}

// awaitProgress returns the first progress of a job that is wanted.
func (s *site) awaitProgress(id string, wanted func(search.Progress) bool) (last search.Progress) {
	s.Helper()
	seen := errors.New("seen")
	_, err := s.Watch(s.Context(), api.Watch{Job: id}, func(e api.Event) error {
		if e.Progress != nil && wanted(*e.Progress) {
			last = *e.Progress
			return seen
		}
		return nil
	})
	if !errors.Is(err, seen) {
		s.Fatalf("the job ended first: %v", err)
	}
	return last
}

func TestAProofGoesOnAfterAKill(t *testing.T) {
	t.Parallel()
	s := newSite(t, "CAYLEYD_THREADS=1").start()
	job := must(s.Detach(t.Context(), proofOf("1 14 12 3 7 5 20 16 19 2 6 13 11 9 18 8 4 15 10 17")))
	// The longest pass takes half a minute or more. A checkpoint is on disk within two seconds.
	const longPass = 500
	early := s.awaitProgress(job.ID, func(p search.Progress) bool {
		return strings.HasPrefix(p.Phase, "ruling out") && p.Total > longPass && p.Count > 20
	})
	late := s.awaitProgress(job.ID, func(p search.Progress) bool { return p.ElapsedMS > early.ElapsedMS+4000 })
	if late.Length == 0 || late.LowerBound < 40 || late.LeftMS == 0 {
		t.Errorf("progress lacks the path, the bound or the time left: %+v", late)
	}
	s.signal(syscall.SIGKILL)

	s.start()
	resumed := s.awaitProgress(job.ID, func(p search.Progress) bool { return strings.HasPrefix(p.Phase, "ruling out") })
	lost := resumed.LowerBound < early.LowerBound || resumed.Length > early.Length
	if lost || resumed.Phase == early.Phase && resumed.Count < early.Count {
		t.Errorf("it was at %+v long before the kill, and goes on from %+v", early, resumed)
	}
}

func TestASpreadProofSurvivesTheLossOfAWorker(t *testing.T) {
	t.Parallel()
	nats := natstest.Start(t, natstest.Embedded)
	submitter := joinCluster(t, nats, false)
	doomed, survivor := joinCluster(t, nats, true), joinCluster(t, nats, true)
	// This takes 64 moves, and ruling out 63 is just long enough to be shared.
	request := proofOf("9 1 17 8 2 4 3 14 7 13 6 12 11 18 19 16 5 10 15 20")
	request.Cluster = true
	job := must(submitter.Detach(t.Context(), request))
	eventually(t, "the worker has a share", func() bool { return doomed.status().MemoryBytes > 0 })
	doomed.signal(syscall.SIGKILL)

	var result api.Result
	err := json.Unmarshal(must(submitter.Watch(t.Context(), api.Watch{Job: job.ID}, nil)), &result)
	if err != nil || !result.Optimal || result.Length != 64 || !sorts(request.Start, result.Path) {
		t.Errorf("got %+v, %v", result, err)
	}
	if survivor.status().MemoryBytes == 0 {
		t.Error("the other worker had no share")
	}
}

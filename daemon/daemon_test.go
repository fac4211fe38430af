package daemon

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/jobs"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/persist"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/vk"
)

// What needs a running daemon is tested on the real binaries, in cmd/internal/e2e.

var quiet = slog.New(slog.DiscardHandler)

func openFolder(t *testing.T) *persist.Folder {
	folder, err := persist.Open(t.TempDir(), 1<<30, quiet)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = folder.Close() })
	return folder
}

func TestAPanicFailsOneJob(t *testing.T) {
	table := jobs.NewTable(openFolder(t).Jobs, quiet, func(api.Job) {})
	table.SetLimit(1)
	for _, want := range []api.State{api.Failed, api.Done} {
		job, err := table.Start(jobs.Spec{Request: []byte("{}"), Work: func(context.Context, *jobs.Job) (jobs.Outcome, error) {
			kernel.Parallel(2, 2, func(_, item int) {
				if item == 1 && want == api.Failed {
					panic("boom")
				}
			})
			return pathOutcome(search.Result{}, nil)
		}})
		if err != nil {
			t.Fatal(err)
		}
		<-job.Done()
		if stored, err := table.Find(job.Summary().ID); err != nil || stored.Summary().State != want {
			t.Errorf("got %+v, %v; want %s", job.Summary(), err, want)
		}
	}
}

// A paced device stands in for a GPU, since no test machine is sure to have one.
type paced struct {
	kernel.CPU
	delay  time.Duration
	broken bool
}

func (*paced) Name() string       { return "paced" }
func (*paced) Transferred() int64 { return 0 }
func (*paced) Lost() bool         { return false }
func (*paced) Close()             {}

func (p *paced) Expand(ctx context.Context, l *kernel.Layout, e kernel.Expansion, sink func(kernel.Chunk)) error {
	if time.Sleep(p.delay); p.broken {
		return errors.New("unplugged")
	}
	return p.CPU.Expand(ctx, l, e, sink)
}

func TestAutoDevice(t *testing.T) {
	notes, card := openFolder(t).Jobs, new(paced)
	choose := func(info vk.Info, cpu kernel.Device) (*devices, kernel.Device) {
		ds := newDevices(notes, quiet)
		ds.list, ds.open = func() ([]vk.Info, error) { return []vk.Info{info}, nil }, func(vk.Info) (gpu, error) { return card, nil }
		device, err := ds.choose(search.DeviceAuto, cpu)
		if err != nil {
			t.Fatal(err)
		}
		return ds, device
	}
	slow := &paced{delay: 200 * time.Millisecond}
	if _, device := choose(vk.Info{Identity: "a", Software: true}, slow); device != slow {
		t.Error("a software device was chosen")
	}
	if _, device := choose(vk.Info{Identity: "a"}, slow); device == slow {
		t.Error("a faster GPU was not chosen")
	}
	card.broken = true // so measuring it again would fail
	ds, device := choose(vk.Info{Identity: "a"}, kernel.CPU{})
	if device.Name() != "paced" {
		t.Error("the measurement was not remembered")
	}
	l := kernel.NewLayout(3, "")
	err := device.Expand(t.Context(), l, kernel.Expansion{Metric: kernel.Manhattan, Target: l.Identity()}, func(kernel.Chunk) {})
	if name, reason, _ := ds.describe(); err != nil || name != "cpu" || !strings.Contains(reason, "unplugged") {
		t.Errorf("after a failure: %v, %s, %s", err, name, reason)
	}
	card.broken, card.delay = false, slow.delay
	if _, device := choose(vk.Info{Identity: "b"}, kernel.CPU{}); device.Name() != "cpu" {
		t.Error("a slower GPU was chosen")
	}
}

func TestAWorkersPathIsReplayed(t *testing.T) {
	b := &batch{BatchRequest: api.BatchRequest{Work: api.Work{Puzzle: api.Puzzle{Name: "lrx"}}}}
	row := jobs.Row{Row: api.Row{Start: puzzle.State{"2", "1", "3"}}}
	for path, accepted := range map[string]bool{"X": true, "L": false, "Q": false, "": false} {
		result := api.Result{Result: search.Result{Status: search.Solved, Path: strings.Fields(path), Length: len(path)}}
		if err := b.checkResult(row, result); (err == nil) != accepted {
			t.Errorf("path %q: got %v", path, err)
		}
	}
}

package e2e

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/cayleyd/cayleyd/daemon/api"
)

var screenshots = flag.String("screenshots", "", "folder for TestPage's screenshots")

func TestPage(t *testing.T) {
	t.Parallel()
	browser, err := exec.LookPath("chromium")
	need(t, "chromium", err)
	options := append(
		chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(browser),
		chromedp.WindowSize(1280, 1000),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-gpu", true),
	)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	requests := new(atomic.Int64)
	err = chromedp.Listen(ctx, func(event any) {
		switch e := event.(type) {
		case *runtime.EventExceptionThrown, *runtime.EventConsoleAPICalled, *log.EventEntryAdded:
			t.Errorf("the console has %s", must(json.Marshal(e)))
		case *network.EventRequestWillBeSent:
			requests.Add(1)
			if !strings.HasPrefix(e.Request.URL, "file:") && !strings.HasPrefix(e.Request.URL, "data:") {
				t.Errorf("the page asked for %s", e.Request.URL)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}

	s := newSite(t).start()
	const markup = "</script><b>&amp"
	s.write("mine.json", `{"name": "`+markup+`", "moves": {"`+markup+`": [1, 2, 0, 3]}}`)
	s.write("rows.csv", "id,state\n"+markup+",2 1 3\nhard,"+hardRing+"\n")
	tab := browserTab{t, ctx}
	for name, c := range map[string]struct {
		args        []string
		views, goal string
	}{
		"ring": {
			strings.Fields("solve -p topspin:14,4 --random --seed 7 --strategy hub --paper --no-cache"),
			"path progress sphere rounds trees", "1 2 3 4 5 6 7 8 9 10 11 12 13 14",
		},
		"stack": {
			[]string{"route", "-p", "burnt-pancake", "3 -1 5 2 -4 6", "6 5 4 3 2 1", "1 2 -3 4 5 6"},
			"path legs progress", "1 2 -3 4 5 6",
		},
		"net": {
			strings.Fields("solve -p cube:2 --scramble 5 --seed 1"),
			"path progress", "U U U U R R R R F F F F D D D D L L L L B B B B",
		},
		"orbits": {[]string{"solve", "-p", "mine.json", "b " + markup + " a z"}, "path progress", markup + " a b z"},
		"batch":  {strings.Fields("batch -p lrx rows.csv --strategy ici"), "rows gains progress", ""},
		"growth": {strings.Fields("growth -p lrx:6"), "growth", ""},
	} {
		var job api.Job
		if err := json.Unmarshal([]byte(s.ctl(append(c.args, "--json", "--detach")...)), &job); err != nil {
			t.Fatal(err)
		}
		s.ctl("job", "watch", job.ID)
		s.ctl("plot", job.ID, "-o", name+".html")
		tab.do(chromedp.Navigate("file://" + s.path(name+".html")))
		tab.holds(`[...document.querySelectorAll("[id$=-view]")].map(e => e.id.slice(0, -5)).join(" ") === "` + c.views + `"`)
		tab.holds(`document.querySelectorAll("b").length === 0`)
		for view := range strings.FieldsSeq(c.views) {
			s.ctl("plot", job.ID, "-o", view+".png", "--view", view)
			s.ctl("plot", job.ID, "-o", view+".csv", "--view", view)
		}
		if c.goal != "" {
			tab.holds(`film.figure.shape === "` + name + `"`)
			tab.play(must(csv.NewReader(must(os.Open(s.path("path.csv")))).ReadAll())[1:], c.goal)
		}
		if name == "stack" {
			tab.do(chromedp.Click(chromedp.CSS(`#moves .waypoint:not(:first-child)`)))
			tab.holds(`state.textContent === "6 5 4 3 2 1"`)
		}
		if name == "ring" {
			for i, event := range []input.DispatchMouseEventType{"mousePressed", "mouseMoved", "mouseReleased"} {
				tab.do(chromedp.MouseEvent(event, 300+30*float64(i), 750, chromedp.ButtonLeft))
			}
			tab.holds(`camera.turn > 0`)
		}
		if *screenshots != "" {
			picture := must(chromedp.Run(ctx, chromedp.FullScreenshot(100)))
			if err := os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o644); err != nil {
				t.Error(err)
			}
		}
	}
	if requests.Load() == 0 {
		t.Error("not even the pages' own requests were seen")
	}
}

// hardRing is far enough from its goal that a search by cycles leaves a gap to the bound.
const hardRing = "7 3 9 1 5 10 2 8 4 6"

type browserTab struct {
	t   *testing.T
	ctx context.Context
}

func (b browserTab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

func (b browserTab) holds(expression string) {
	b.t.Helper()
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool](expression)); err != nil {
		b.t.Errorf("%s: %v", expression, err)
	}
}

// play uses each control of the page. The script works its states out for itself, and they must be those of
// the CSV, which has the step, move and state.
func (b browserTab) play(steps [][]string, goal string) {
	b.t.Helper()
	shows := func(step int) {
		b.t.Helper()
		state := strings.TrimPrefix(steps[step][2], "'") // which keeps a spreadsheet from running a minus
		b.holds(fmt.Sprintf(`where.textContent.startsWith("%d /") && state.textContent === %q`, step, state))
	}
	b.do(chromedp.Click(chromedp.ID("forward")))
	shows(1)
	b.holds(fmt.Sprintf(`moves.querySelector("[aria-current]").textContent === %q`, steps[1][1]))
	middle := min(len(steps)/2, 20)
	b.do(chromedp.Click(chromedp.CSS(fmt.Sprintf(`#moves [title="step %d"]`, middle))))
	shows(middle)
	b.holds(`(scrub.value = scrub.max - 1, scrub.dispatchEvent(new Event("input")))`)
	shows(len(steps) - 2)
	b.do(chromedp.Click(chromedp.ID("play")))
	b.holds(fmt.Sprintf(`play.textContent === "Play" && state.textContent === %q`, goal))
	b.holds(`(scrub.value = 0, scrub.dispatchEvent(new Event("input")))`)
	shows(0)
}

package follow

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

// Where there is no terminal, the first line of progress comes after firstLine. The gaps then double, up to
// longestGap, so that a quick command prints none and a night's work a few hundred.
const firstLine, longestGap = 3 * time.Second, time.Minute

// progress shows a job's events on standard error. On a terminal that is a bar with an estimate where the
// total is known, and otherwise a spinner. In a file or a pipe it is a line now and then.
type progress struct {
	terminal bool
	metric   search.Metric // in which the search counts
	bar      *progressbar.ProgressBar
	total    int64

	mu     sync.Mutex // lines are written by a timer
	job    api.Job
	search search.Progress
	timer  *time.Timer // nil before the first event and after the last
}

func newProgress(metric search.Metric) *progress {
	return &progress{terminal: term.IsTerminal(int(os.Stderr.Fd())), metric: metric}
}

func (p *progress) observe(e api.Event) {
	if e.Notice != "" {
		p.tell("%s", e.Notice)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case e.Progress != nil:
		p.search = *e.Progress
	case e.Job != nil && !e.Job.State.Finished():
		p.job = *e.Job
	default:
		return
	}
	if p.terminal {
		p.draw(p.status())
	} else if p.timer == nil {
		p.scheduleLine(time.Now(), firstLine)
	}
}

// status says how the job stands, and how far it has got if that is known.
func (p *progress) status() (text string, count, total int64) {
	budget := p.job.Budget
	switch {
	case budget.Total > 0 && p.job.Rows > 0:
		return render.Standing(p.job), 0, 0
	case budget.Total > 0:
		return strings.TrimSuffix(render.Spent(budget)+", "+p.describeInFull(), ", "), 0, 0
	case p.job.Rows > 0:
		return "rows", int64(p.job.Tally.Done()), int64(p.job.Rows)
	}
	return cmp.Or(p.describe()+timeLeft(p.search), string(p.job.State)), p.search.Count, p.search.Total
}

func (p *progress) scheduleLine(started time.Time, after time.Duration) {
	p.timer = time.AfterFunc(after, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.timer == nil {
			return
		}
		text, _, total := p.status()
		if p.job.Rows > 0 {
			text = render.Standing(p.job)
		} else if total > 0 {
			text = p.describeInFull()
		}
		elapsed := time.Since(started)
		output.Say("[%v] %s", elapsed.Round(time.Second), text)
		p.scheduleLine(started, min(elapsed, longestGap))
	})
}

// describe says how the search stands.
func (p *progress) describe() string {
	s := p.search
	var parts []string
	if s.Length > 0 {
		parts = append(parts, "best "+render.Plural(s.Length, render.StepName(p.metric)))
	}
	if s.LowerBound > 1 {
		parts = append(parts, fmt.Sprintf("at least %d", s.LowerBound))
	}
	if s.Total == 0 && s.Count > 0 && s.Phase != "" {
		parts = append(parts, s.Phase+": "+humanize.Comma(s.Count))
	} else if s.Phase != "" {
		parts = append(parts, s.Phase)
	}
	return strings.Join(parts, ", ")
}

// describeInFull adds the count that a bar would show.
func (p *progress) describeInFull() string {
	s := p.search
	if s.Total == 0 {
		return p.describe()
	}
	return fmt.Sprintf("%s: %s of %s%s", p.describe(), humanize.Comma(s.Count), humanize.Comma(s.Total), timeLeft(s))
}

// timeLeft is such as ", about 35s left", or nothing if the daemon has no estimate.
func timeLeft(p search.Progress) string {
	if p.LeftMS == 0 {
		return ""
	}
	left := time.Duration(p.LeftMS) * time.Millisecond
	return fmt.Sprintf(", about %v left", max(time.Second, left.Round(time.Second)))
}

// draw ignores errors, since progress is not worth failing for.
func (p *progress) draw(text string, count, total int64) {
	if p.bar == nil || total != p.total {
		p.removeBar()
		options := []progressbar.Option{
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionClearOnFinish(),
			progressbar.OptionSpinnerType(14),
			progressbar.OptionThrottle(50 * time.Millisecond),
		}
		length := int64(-1)
		if total > 0 {
			length = total
			options = append(options, progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(p.job.Rows > 0),
				progressbar.OptionSetWidth(30))
		}
		p.bar, p.total = progressbar.NewOptions64(length, options...), total
	}
	p.bar.Describe(text)
	if total > 0 {
		_ = p.bar.Set64(count)
	}
}

// clear makes room for a line of text. The bar comes back with the next event.
func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// tell writes a line of text.
func (p *progress) tell(format string, args ...any) {
	p.clear()
	output.Say(format, args...)
}

func (p *progress) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer != nil {
		p.timer.Stop()
		p.timer = nil
	}
	p.removeBar()
}

func (p *progress) removeBar() {
	if p.bar != nil {
		_, _ = p.bar.Finish(), p.bar.Clear()
		p.bar = nil
	}
}

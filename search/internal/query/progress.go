package query

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Progress is a search at one moment. It converts to search.Progress.
type Progress struct {
	ElapsedMS          float64
	Length, LowerBound int
	Strategy           task.Strategy
	Phase              string
	Count, Total       int64
	LeftMS             float64
}

// A reporter passes a query's progress on, and keeps its timeline. It is safe for concurrent use.
type reporter struct {
	started  time.Time
	listener func(Progress) // may be nil

	mu                 sync.Mutex
	ended              bool
	latest, phaseStart Progress
	timeline           []Progress
}

func (r *reporter) phase(name string, count int64) { r.part(name, count, 0) }

// part estimates the time left from the pace since the phase's first report, as it may have been resumed.
func (r *reporter) part(phase string, done, total int64) {
	r.report(func(p *Progress) {
		p.Phase, p.Count = phase, done
		p.Total, p.LeftMS = total, 0
		if r.phaseStart.Phase != phase || done < r.phaseStart.Count {
			r.phaseStart = *p
		}
		if since := done - r.phaseStart.Count; since > 0 && total > 0 {
			p.LeftMS = math.Round((p.ElapsedMS - r.phaseStart.ElapsedMS) * float64(total-done) / float64(since))
		}
	})
}

// maxTimeline bounds a timeline. Past it, the last point is kept up to date.
const maxTimeline = 500

// outcome notes a shorter path or a higher bound for one goal.
func (r *reporter) outcome(o task.Outcome, g goal) {
	r.report(func(p *Progress) {
		if o.Bound != task.None && g.alone {
			p.LowerBound = o.Bound
		}
		if o.Length < g.ceiling {
			p.Length, p.Strategy = o.Length, o.Strategy
		}
		point := Progress{ElapsedMS: p.ElapsedMS, Length: p.Length, LowerBound: p.LowerBound, Strategy: p.Strategy}
		kept := min(len(r.timeline), maxTimeline-1)
		r.timeline = append(r.timeline[:kept], point)
	})
}

// report does nothing once the query has ended, since the building of a table may outlast it.
func (r *reporter) report(update func(*Progress)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.ended {
		return
	}
	r.latest.ElapsedMS = Milliseconds(r.started)
	update(&r.latest)
	if r.listener != nil {
		r.listener(r.latest)
	}
}

func (r *reporter) sofar() (phase string, timeline []Progress) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.latest.Phase, slices.Clone(r.timeline)
}

func (r *reporter) end() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ended = true
}

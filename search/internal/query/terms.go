package query

import (
	"cmp"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Terms are the options of a query, once they have been checked. search.Options says what each one means.
type Terms struct {
	Metric      rules.Metric
	AnyRotation bool

	// Strategy may only be empty for work that is no search.
	Strategy task.Strategy
	// Method is only given with the strategy Auto.
	Method                 string
	Time, Effort, Overtime time.Duration
	Seed                   *uint64
	Threads                int
	NoCache                bool

	// Cycles, HopDepth and Device are for the paper's methods. With a HopDepth of 0 their paths stay as they are.
	Cycles   ici.Options
	HopDepth int
	// Device may be nil. needed says whether the query expands cycles at all.
	Device func(cpu kernel.Device, needed bool) (kernel.Device, error)

	Progress func(Progress)
	Spread   Spreader
}

// MaxTime is the longest limit, and stands for none.
const MaxTime = 30 * 24 * time.Hour

// Limit returns Time, or else Effort, or else the strategy's default.
func (t Terms) Limit() time.Duration {
	switch {
	case t.Anytime():
		return cmp.Or(t.Time, t.Effort, time.Second)
	case t.Strategy == task.Optimal:
		return cmp.Or(t.Time, t.Effort, time.Minute)
	}
	return cmp.Or(t.Time, t.Effort, time.Minute) + t.Overtime // these stop at their first path anyway
}

// Anytime reports whether the strategy gets a path first, and improves it until the time is up.
func (t Terms) Anytime() bool { return t.Strategy == task.Auto || t.Strategy == task.Beam }

// byPortfolio is false for the strategies that are one method each.
func (t Terms) byPortfolio() bool { return t.Anytime() || t.Strategy == task.Optimal }

func (t Terms) cyclic() bool { return t.Strategy == task.ICI || t.Strategy == task.Hub }

func (t Terms) needsProof() bool { return t.Strategy == task.Optimal || t.Strategy == task.BFS }

func (t Terms) hasNoLimit() bool { return t.Time == 0 && t.Effort == 0 && t.Overtime == 0 }

// Repeatable reports whether the same terms must give the same path.
func (t Terms) Repeatable() bool { return t.Seed != nil && t.NoCache }

// turnsGoal reports whether a search may end at a rotation of its goal.
func (t Terms) turnsGoal() bool { return t.AnyRotation || t.Metric == rules.Flips }

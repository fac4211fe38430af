package query

import (
	"cmp"
	"fmt"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Status says how a search ended. It converts to search.Status, and is empty after an error.
type Status string

// The statuses.
const (
	Solved      Status = "solved"
	Unreachable Status = "unreachable"
	GaveUp      Status = "gave_up"
	RuledOut    Status = "ruled_out"
)

// A Result is the outcome of a search. Its path has been replayed. search.Result says what each field means.
type Result struct {
	Status                      Status
	Path                        []string
	RawLength, Cost, LowerBound int
	Optimal                     bool
	Strategy                    task.Strategy
	Method, Device, Reason      string
	Seed                        uint64
	ElapsedMS                   float64
	Rounds                      int
	Reused                      Reused
	Outlook
	Trace *Trace
}

// HasPath reports whether Path leads to the goal.
func (r Result) HasPath() bool { return r.Status == Solved || len(r.Path) > 0 }

// Beats reports whether a result takes the place of an earlier one for the same problem.
func (r Result) Beats(earlier Result) bool {
	return earlier.Status != Unreachable && (!earlier.HasPath() || r.HasPath() && r.Cost < earlier.Cost)
}

// Merge returns what two results for one problem show together: the cheaper path, with the greater bound and the
// time of both.
func (r Result) Merge(later Result) Result {
	merged := r
	if later.Beats(r) {
		merged = later
	}
	merged.ElapsedMS = r.ElapsedMS + later.ElapsedMS
	merged.LowerBound = max(r.LowerBound, later.LowerBound)
	merged.Optimal = merged.HasPath() && merged.LowerBound == merged.Cost
	switch {
	case merged.Optimal:
		merged.Status, merged.Reason = Solved, ""
	case later.HasPath(): // whether a path without proof is enough is for the later search to say
		merged.Status, merged.Reason = later.Status, later.Reason
	}
	return merged
}

// Reused counts what earlier queries left for this one. It converts to search.Reused.
type Reused struct {
	Combos, Macros, Tables int
	States                 int64
	Answer                 bool
}

// A Trace tells how a path was found. Its words are in the steps of Game.
type Trace struct {
	Game     *rules.Game
	Timeline []Progress
	// Log is that of the paper's methods, and Bridges has the states of its bridges in the problem's labels.
	Log     ici.Log
	Bridges []puzzle.State
	// Phases are what a method has said about its path.
	Phases []task.Phase
}

// NoPath returns the result of a search that gave up before it began.
func NoPath(t Terms, reason string) Result {
	return Result{Status: GaveUp, Path: []string{}, Strategy: t.Strategy, Device: "cpu", Reason: reason}
}

// result states a finding in the puzzle's own moves, and replays those.
func (q *Query) result(found finding, trace *Trace) (Result, error) {
	hasPath := found.Length != task.None
	r := NoPath(q.Terms, "")
	r.Device, r.Rounds = cmp.Or(q.Paper.Log.Device, r.Device), q.Paper.Log.Rounds
	r.Seed, r.LowerBound = q.Resources.Seed, found.Bound
	r.Reused, r.Trace = q.countReused(hasPath), trace
	trace.Game = q.Game
	_, trace.Timeline = q.reporter.sofar()
	if hasPath {
		if err := q.describePath(&r, found); err != nil {
			return Result{}, err
		}
	}
	switch {
	case r.Optimal || hasPath && !q.Terms.needsProof():
		r.Status = Solved
	case found.Bound == task.None:
		r.Status, r.Reason = Unreachable, found.stop.Error()
		r.LowerBound = 0
	case ranOut(found.stop):
		r.Reason = found.stop.Error()
	case hasPath:
		r.Reason = fmt.Sprintf("no proof within %v that this path is the shortest", q.Terms.Limit())
	default:
		r.Reason = q.whyNoPath()
	}
	if hasPath && !r.Optimal {
		r.Outlook = q.outlook.on(r, q.Terms)
	}
	r.ElapsedMS = Milliseconds(q.Started)
	return r, nil
}

func (q *Query) countReused(hasPath bool) Reused {
	reused := q.reused
	reused.Answer = reused.Answer && hasPath && !q.Terms.NoCache
	reused.Combos = q.Paper.Log.ReusedCombos
	reused.Macros = q.Resources.Account.Macros()
	if q.Knowledge != nil {
		reused.Tables = q.Resources.Account.Tables(q.Knowledge)
	}
	return reused
}

// describePath fills in a result's path, its cost and its origin.
func (q *Query) describePath(r *Result, found finding) error {
	r.Path, r.Cost, r.RawLength = found.names, found.Length, found.Raw
	if found.names == nil {
		if err := q.spell(r, found); err != nil {
			return err
		}
	}
	if found.Bound > r.Cost {
		return fmt.Errorf("a bug: a lower bound of %d was claimed, but a path costs %d", found.Bound, r.Cost)
	}
	r.Optimal, r.Method = found.Bound == r.Cost, found.Method
	if found.Account != nil {
		r.Trace.Phases = found.Account.Phases
	}
	recalledCycles := q.Terms.cyclic() && r.Rounds == 0 && r.Reused.Answer
	if r.Strategy == task.Auto || found.Strategy == task.Given || recalledCycles {
		r.Strategy = found.Strategy
	}
	return nil
}

// spell turns a path of steps into the names of the puzzle's own moves.
func (q *Query) spell(r *Result, found finding) error {
	own := q.Game.Own
	target, err := q.Game.Accepted(found.pair)
	if err != nil {
		return err
	}
	word := q.Game.Spell(found.Path, found.pair.Start, target)
	r.Cost = len(q.Game.StepsOf(word))
	if own != q.Game.Steps { // else the path has been replayed as it is
		r.RawLength = len(word)
		if !target.Accepts(puzzle.Perm(found.pair.Start).Then(own.Perm(word))) {
			return fmt.Errorf("a bug: a path of %d steps misses the goal in the puzzle's own moves", found.Length)
		}
	}
	r.Path, err = Names(own, word)
	return err
}

// maxPathBytes bounds a path as JSON, of which the daemon and its client each hold several copies.
const maxPathBytes = 128 << 20

// Names returns the names of a path's moves, unless they are too much to send.
func Names(p *puzzle.Puzzle, path puzzle.Word) ([]string, error) {
	bytes := 0
	for _, m := range path {
		bytes += len(p.Moves()[m].Name) + len(`"",`)
	}
	if bytes > maxPathBytes {
		return nil, puzzle.Invalid("there is a path of %d moves, but their names take %d MiB and the limit is %d MiB; "+
			"give the moves shorter names", len(path), bytes>>20, maxPathBytes>>20)
	}
	return p.Names(path), nil
}

// traceCycles keeps the log of the paper's methods for one goal, whose start has these labels.
func (q *Query) traceCycles(labels puzzle.State, searched puzzle.Pair) *Trace {
	trace := &Trace{Log: q.Paper.Log}
	for _, b := range trace.Log.Bridges {
		trace.Bridges = append(trace.Bridges, q.Game.Own.Relabel(q.Knowledge.Graph.Unpack(nil, b.State), labels, searched))
	}
	return trace
}

// whyNoPath says how far a search got, and what would help.
func (q *Query) whyNoPath() string {
	t := q.Terms
	spent := t.Limit()
	if q.overtime {
		spent = time.Since(q.Started).Round(time.Second)
	}
	reason := fmt.Sprintf("no path was found within %v", spent)
	if t.Effort > 0 {
		reason = fmt.Sprintf("no path was found with an effort of %v", t.Effort)
	}
	if t.Method != "" {
		return reason + " by the method " + t.Method
	}
	if !t.Anytime() {
		return reason
	}
	if phase, _ := q.reporter.sofar(); phase != "" {
		reason += fmt.Sprintf(" (it was working on: %s)", phase)
	}
	if q.Knowledge != nil && !t.NoCache {
		reason += "; the tables built so far are kept, so try again with more time, or prepare the puzzle"
	}
	if !q.overtime {
		reason += "; " + withNoLimit
	}
	return reason
}

const withNoLimit = "with no time limit the search goes on until it has a path"

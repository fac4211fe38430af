package search

import "github.com/cayleyd/cayleyd/search/internal/query"

// A Status says how a search ended.
type Status string

// The statuses.
const (
	Solved Status = "solved"
	// Unreachable is said only with proof.
	Unreachable Status = "unreachable"
	// GaveUp means that time, memory or rounds ran out. Optimal still returns its best path then.
	GaveUp Status = "gave_up"
	// Invalid marks a row of a batch that could not be read.
	Invalid Status = "invalid"
	// RuledOut is only for a Share of a proof, and says that it has no path.
	RuledOut Status = "ruled_out"
)

// A Result is the outcome of a search. Its path has been replayed.
type Result struct {
	Status Status   `json:"status"`
	Path   []string `json:"path"`
	Length int      `json:"length"`
	// RawLength is the length before shortening.
	RawLength int `json:"raw_length"`
	// Cost is the number of steps in the metric. By default that is Length.
	Cost int `json:"cost"`
	// Optimal and LowerBound are proved, and refer to Cost.
	Optimal    bool `json:"optimal"`
	LowerBound int  `json:"lower_bound"`
	// TypicalDistance is given beside a bound that lies below it. It estimates the cost of a random state's shortest
	// path, by counting, and proves nothing.
	TypicalDistance int `json:"typical_distance,omitzero"`
	// Strategy found the path. Besides those that can be asked for, it may be "insert", "factor" or "given".
	Strategy Strategy `json:"strategy"`
	// Method is the entry in the table of methods that found it, or "ball", "store" or "given".
	Method    string  `json:"method,omitzero"`
	Device    string  `json:"device"`
	Seed      uint64  `json:"seed"`
	ElapsedMS float64 `json:"elapsed_ms"`
	Rounds    int     `json:"rounds"`
	Reused    Reused  `json:"reused"`
	// Rules are those of the options.
	Rules
	// Reason explains any status but Solved.
	Reason string `json:"reason,omitzero"`
	// Hint says how to get a shorter path next time.
	Hint string `json:"hint,omitzero"`
	// Provisional means that some of the time went to building tables and comparing methods, for later queries.
	Provisional bool `json:"provisional,omitzero"`
	// Extended means that this first query, which had no time limit, took longer to do that.
	Extended bool `json:"extended,omitzero"`

	Trace *Trace `json:"-"`
}

// resultOf is empty if the search ended with nothing to show.
func resultOf(r query.Result, rules Rules) Result {
	if r.Status == "" {
		return Result{}
	}
	return Result{
		Status: Status(r.Status), Reason: r.Reason, Rules: rules,
		Path: r.Path, Length: len(r.Path), RawLength: r.RawLength, Cost: r.Cost,
		Optimal: r.Optimal, LowerBound: r.LowerBound, Strategy: r.Strategy, Method: r.Method,
		Device: r.Device, Seed: r.Seed, ElapsedMS: r.ElapsedMS, Rounds: r.Rounds, Reused: Reused(r.Reused),
		TypicalDistance: r.TypicalDistance, Hint: r.Hint, Provisional: r.Provisional, Extended: r.Extended,
		Trace: traceOf(r.Trace),
	}
}

// HasPath reports whether Path leads to the goal.
func (r Result) HasPath() bool { return r.verdict().HasPath() }

// Merge returns what two results for one problem show together: the cheaper path, or of equal ones the first,
// with the greater bound and the time of both.
func (r Result) Merge(other Result) Result {
	both := r.verdict().Merge(other.verdict())
	if other.verdict().Beats(r.verdict()) {
		r = other
	}
	r.Status, r.Reason = Status(both.Status), both.Reason
	r.LowerBound, r.Optimal = both.LowerBound, both.Optimal
	r.ElapsedMS = both.ElapsedMS
	return r
}

// verdict has what results are compared and merged by.
func (r Result) verdict() query.Result {
	return query.Result{
		Status: query.Status(r.Status), Reason: r.Reason, Path: r.Path, Cost: r.Cost,
		LowerBound: r.LowerBound, ElapsedMS: r.ElapsedMS,
	}
}

// Reused counts what earlier queries left for this one. What one leg of a route leaves for the next is not counted.
type Reused struct {
	// Combos were drawn ready scored from the library.
	Combos int `json:"combos"`
	// Macros were in the library, for the methods that work with them.
	Macros int `json:"macros"`
	// Tables are those of other methods, such as pattern tables.
	Tables int `json:"tables"`
	// States were in the goal-side store.
	States int64 `json:"states"`
	// Answer means that the path was stored, and no search ran.
	Answer bool `json:"answer"`
}

// Progress is a search at one moment.
type Progress struct {
	ElapsedMS float64 `json:"elapsed_ms"`
	// Length is the cost of the best path, and 0 while there is none.
	Length     int      `json:"length,omitzero"`
	LowerBound int      `json:"lower_bound,omitzero"`
	Strategy   Strategy `json:"strategy,omitzero"`
	// Phase names what Count counts, such as "round", "ball" or "legs". Total is given where it is known.
	Phase string `json:"phase,omitzero"`
	Count int64  `json:"count,omitzero"`
	Total int64  `json:"total,omitzero"`
	// LeftMS estimates the time until Count reaches Total.
	LeftMS float64 `json:"left_ms,omitzero"`
}

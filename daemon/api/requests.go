// Package api has the daemon's wire types and a client for them. The protocol is HTTP and JSON on a
// Unix socket; docs/api.md lists the routes.
//
//	client := api.NewClient(socket)
//	start, _ := puzzle.ParseState("3 1 2 5 4 6")
//	result, err := client.Solve(ctx, api.SolveRequest{Work: api.Work{Puzzle: api.Puzzle{Name: "lrx"}}, Start: start}, nil)
package api

import (
	"bytes"
	"encoding/json"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// A Puzzle names a built-in puzzle or defines one. In JSON it is a string or an object.
type Puzzle struct {
	// Name is such as "topspin:20,4". The size may be left out where a state gives it.
	Name       string
	Definition *puzzle.Definition
}

// MarshalJSON implements json.Marshaler.
func (p Puzzle) MarshalJSON() ([]byte, error) {
	if p.Definition != nil {
		return json.Marshal(p.Definition)
	}
	return json.Marshal(p.Name)
}

// UnmarshalJSON implements json.Unmarshaler.
func (p *Puzzle) UnmarshalJSON(data []byte) error {
	*p = (Puzzle{})
	if bytes.HasPrefix(data, []byte("{")) {
		return json.Unmarshal(data, &p.Definition)
	}
	return json.Unmarshal(data, &p.Name)
}

// Build returns the puzzle. labels is the length of a state, or 0 if there is none.
func (p Puzzle) Build(labels int) (*puzzle.Puzzle, error) {
	switch {
	case p.Definition != nil:
		return puzzle.New(*p.Definition)
	case p.Name == "":
		return nil, puzzle.Invalid("no puzzle is named")
	}
	return puzzle.Builtin(p.Name, labels)
}

// BuildAnySize is Build, but may return a puzzle that is unlisted, as puzzle.BuiltinOfAnySize does.
func (p Puzzle) BuildAnySize(labels int) (*puzzle.Puzzle, error) {
	if p.Definition == nil && p.Name != "" {
		return puzzle.BuiltinOfAnySize(p.Name, labels)
	}
	return p.Build(labels)
}

func (p Puzzle) String() string {
	if p.Definition != nil {
		return p.Definition.Name
	}
	return p.Name
}

// Work is what every request for a job has.
type Work struct {
	Puzzle Puzzle `json:"puzzle"`
	search.Options
}

// A Request is one of the requests for a job.
type Request interface{ Kind() Kind }

// A Kind of job is also the last part of its route.
type Kind string

// The kinds of job.
const (
	KindSolve   Kind = "solve"
	KindShorten Kind = "shorten"
	KindRoute   Kind = "route"
	KindBatch   Kind = "batch"
	KindPrepare Kind = "prepare"
	KindGrowth  Kind = "growth"
	KindLibrary Kind = "library"
)

// SolveRequest asks for one path.
type SolveRequest struct {
	Work
	Start puzzle.State `json:"start"`
	// Goals are all acceptable. With none, the goal is the puzzle's own or the sorted labels.
	Goals     []puzzle.State `json:"goals,omitzero"`
	Wildcards int            `json:"wildcards,omitzero"`
	// Cluster spreads a long proof over the cluster's workers.
	Cluster bool `json:"cluster,omitzero"`
}

// ShortenRequest asks for a shorter word with the same effect.
type ShortenRequest struct {
	Work
	Word []string `json:"word"`
}

// RouteRequest asks for a path through waypoints.
type RouteRequest struct {
	Work
	Waypoints []puzzle.State `json:"waypoints"`
	// Names is nil, or has a name for each waypoint.
	Names    []string `json:"names,omitzero"`
	AnyOrder bool     `json:"any_order,omitzero"`
	Return   bool     `json:"return,omitzero"`
	// TotalTime is one budget for all legs. Such a route survives a restart of the daemon.
	TotalTime search.Duration `json:"total_time,omitzero"`
}

// Route returns the route that is asked for, on the puzzle that the request names.
func (r RouteRequest) Route(p *puzzle.Puzzle) search.Route {
	return search.Route{
		Puzzle: p, Waypoints: r.Waypoints, Names: r.Names, AnyOrder: r.AnyOrder, Return: r.Return, TotalTime: r.TotalTime,
	}
}

// BatchRequest is the first line of a batch. Its rows follow, one a line.
type BatchRequest struct {
	Work
	// Types are the puzzles that rows may name in place of the batch's own.
	Types map[string]Puzzle `json:"types,omitzero"`
	// Cluster has the cluster's workers solve the rows.
	Cluster bool `json:"cluster,omitzero"`
	// TotalTime is one budget for all rows, and Time then only limits a single search. A row's result keeps
	// getting better, so none is sent before the batch ends; Client.Rows has the best so far.
	TotalTime search.Duration `json:"total_time,omitzero"`
	// Resume names an earlier batch of the same rows. Its results are taken over, and the time that it spent.
	Resume string `json:"resume,omitzero"`

	// Rows yields the rows to send. An error from it abandons the batch.
	Rows func(yield func(Row, error) bool) `json:"-"`
}

// A Row is one problem of a batch.
type Row struct {
	ID string `json:"id"`
	// Line is where the row stands in its file, for messages.
	Line      int            `json:"line,omitzero"`
	Type      string         `json:"type,omitzero"`
	Start     puzzle.State   `json:"start,omitzero"`
	Goals     []puzzle.State `json:"goals,omitzero"`
	Wildcards int            `json:"wildcards,omitzero"`
	// Known is an earlier path to improve on. An element may be several names run together.
	Known []string `json:"known,omitzero"`
	// Time and Overtime, if not 0, stand in for those of the batch. A batch with a TotalTime sets them itself.
	Time     search.Duration `json:"time,omitzero"`
	Overtime search.Duration `json:"overtime,omitzero"`
	// Share is for a cluster's workers: it asks for only this part of a proof.
	Share search.Share `json:"share,omitzero"`
	// Error marks a row that could not be read. It takes its place among the results as invalid.
	Error string `json:"error,omitzero"`
}

// PrepareRequest asks for a puzzle's stores and tables to be built now.
type PrepareRequest struct {
	Work
	// Goals defaults to the puzzle's own.
	Goals []puzzle.State `json:"goals,omitzero"`
	// TotalTime, if given, is the time for all of it. What the tables leave of that goes to the library.
	TotalTime search.Duration `json:"total_time,omitzero"`
}

// GrowthRequest asks for the number of states at each distance.
type GrowthRequest struct {
	Work
	From     puzzle.State `json:"from,omitzero"`
	MaxDepth int          `json:"max_depth,omitzero"`
}

// LibraryRequest adds to a puzzle's library: Count random combinations, or those of an export.
type LibraryRequest struct {
	Work
	Count  int             `json:"count,omitzero"`
	Import *search.Library `json:"import,omitzero"`
}

// Kind implements Request.
func (SolveRequest) Kind() Kind { return KindSolve }

// Kind implements Request.
func (ShortenRequest) Kind() Kind { return KindShorten }

// Kind implements Request.
func (RouteRequest) Kind() Kind { return KindRoute }

// Kind implements Request.
func (BatchRequest) Kind() Kind { return KindBatch }

// Kind implements Request.
func (PrepareRequest) Kind() Kind { return KindPrepare }

// Kind implements Request.
func (GrowthRequest) Kind() Kind { return KindGrowth }

// Kind implements Request.
func (LibraryRequest) Kind() Kind { return KindLibrary }

// LibraryQuery asks for the best combinations of a library, or with no Limit for all.
type LibraryQuery struct {
	Work
	Limit int `json:"limit,omitzero"`
}

// StoreQuery asks for the states of a goal-side store.
type StoreQuery struct {
	Puzzle Puzzle       `json:"puzzle"`
	Goal   puzzle.State `json:"goal,omitzero"`
	// Wildcards and the Rules are those of the searches that filled it.
	Wildcards int `json:"wildcards,omitzero"`
	search.Rules
}

// DropRequest picks puzzles whose libraries or stores go: by the start of their fingerprint, or all.
type DropRequest struct {
	Fingerprint string `json:"fingerprint,omitzero"`
	All         bool   `json:"all,omitzero"`
}

// PruneRequest picks the finished jobs that are old enough: those in Jobs, or all if that is nil. An empty
// list picks none.
type PruneRequest struct {
	Jobs      []string        `json:"jobs,omitzero"`
	OlderThan search.Duration `json:"older_than,omitzero"`
}

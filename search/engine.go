// Package search finds short paths between the states of a permutation puzzle. It needs no daemon
// and no disk:
//
//	p, _ := puzzle.Builtin("topspin:14,4", 0)
//	start, _ := puzzle.ParseState("14 1 5 11 13 7 9 12 10 2 6 3 8 4")
//	engine := search.NewEngine(search.Config{})
//	defer engine.Close()
//	result, err := engine.Solve(ctx, search.Problem{Puzzle: p, Start: start}, search.Options{})
//
// Bad input is a *puzzle.InputError. A search that ends without a path is not an error: see
// Result.Status.
//
// This package is a front. It defines what callers give and get, checks the options, and hands the work to a
// package under internal/, whose own types it converts:
//
//	solve.go       Solve, Shorten and SolveShare, for a Problem    internal/query
//	route.go       Route, for a path through waypoints             internal/route
//	library.go     showing, building and importing a library       internal/library
//	prepare.go     Prepare, Refine and Study                       internal/store
//	store.go       listing, exporting and dropping stores          internal/store
//	growth.go      Growth, the states at each distance             internal/growth
//
// engine.go, options.go, rules.go, result.go and trace.go have what those share. To follow one search from top to
// bottom, begin at the comment of package internal/query.
package search

import (
	"cmp"
	"errors"
	"log/slog"
	"runtime"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/growth"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/methods"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/store"
)

// What an Engine needs of a place to keep knowledge. Package persist provides one.
type (
	// An Archive keeps shelves of records between runs, and may lose any of them.
	Archive = knowledge.Archive
	// A Shelf is a set of records that are kept, and evicted, together.
	Shelf = knowledge.Shelf
	// A ShelfKind says what a shelf holds.
	ShelfKind = knowledge.Kind
	// ShelfInfo describes a shelf.
	ShelfInfo = knowledge.ShelfInfo
)

// Config sets up an Engine. The zero value is usable.
type Config struct {
	// Memory is the budget in bytes for searches and knowledge together. The default is 2 GiB.
	Memory int64
	// Threads is the most that one search uses. The default is all processors.
	Threads int
	// Archive keeps knowledge between runs. Without one it lasts as long as the engine.
	Archive Archive
	// Devices returns the device for a choice other than the CPU, which may be cpu after all.
	// Without it, DeviceVulkan is an error.
	Devices func(choice DeviceChoice, cpu kernel.Device) (kernel.Device, error)
	// InstructionSet is the best that the processor has, by default.
	InstructionSet kernel.InstructionSet
	Log            *slog.Logger
}

// An Engine runs searches, and keeps what they learn for later ones. It is safe for concurrent use.
type Engine struct {
	host    *query.Host
	student *store.Student
	counter growth.Counter
	devices func(DeviceChoice, kernel.Device) (kernel.Device, error)
}

// NewEngine returns an engine, which should be closed.
func NewEngine(c Config) *Engine {
	log := cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	host := &query.Host{Cache: knowledge.New(new(budget.Ledger), c.Archive, c.InstructionSet, log), Table: methods.Table}
	e := &Engine{host: host, student: &store.Student{Host: host}, devices: c.Devices}
	e.SetLimits(c.Memory, c.Threads)
	return e
}

// SetLimits changes Config.Memory and Config.Threads for the searches to come.
func (e *Engine) SetLimits(memory int64, threads int) {
	e.host.Threads.Store(int64(cmp.Or(max(0, threads), runtime.GOMAXPROCS(0))))
	e.host.Cache.Ledger.SetLimit(cmp.Or(max(0, memory), 2<<30))
	e.host.Cache.Ledger.Settle()
}

// Threads returns the most threads that one search uses.
func (e *Engine) Threads() int { return int(e.host.Threads.Load()) }

// Close ends work in the background and finishes saving. No search may be running.
func (e *Engine) Close() { e.host.Close() }

// Unload frees the knowledge that has not been used for so long.
func (e *Engine) Unload(idle time.Duration) { e.host.Cache.Unload(idle) }

// Stats are an engine's memory, and counts since it started.
type Stats struct {
	MemoryBytes int64 `json:"memory_bytes"`
	// Answered of the Queries needed no search.
	Queries  int64 `json:"queries"`
	Answered int64 `json:"answered"`
	// CombosReused came from a library, and CombosScored were new.
	CombosReused int64 `json:"combos_reused"`
	CombosScored int64 `json:"combos_scored"`
	Evictions    int64 `json:"evictions"`
}

// Stats returns the engine's counts.
func (e *Engine) Stats() Stats {
	h := &e.host.Cache.Hits
	return Stats{
		MemoryBytes:  e.host.Cache.Ledger.Used(),
		Queries:      h.Queries.Load(),
		Answered:     h.Answered.Load(),
		CombosReused: h.CombosReused.Load(),
		CombosScored: h.CombosScored.Load(),
		Evictions:    h.Evictions.Load(),
	}
}

// terms returns options that have been checked as a query takes them.
func (e *Engine) terms(o Options) query.Terms {
	t := o.terms()
	t.Device = func(cpu kernel.Device, needed bool) (kernel.Device, error) {
		switch {
		case o.Device == DeviceVulkan && e.devices == nil:
			return nil, errors.New("this engine was set up without Vulkan: set Config.Devices")
		case o.Device == DeviceCPU || e.devices == nil || !needed && o.Device != DeviceVulkan:
			return cpu, nil
		}
		return e.devices(cmp.Or(o.Device, DeviceAuto), cpu)
	}
	return t
}

// convert never returns nil, which JSON would write as null.
func convert[From, To any](all []From, one func(From) To) []To {
	converted := make([]To, len(all))
	for i := range all {
		converted[i] = one(all[i])
	}
	return converted
}

package search

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/methods"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Strategy is a way to search.
type Strategy = task.Strategy

// The strategies.
const (
	// Auto gets a path first, improves it until the time is up, and stops early with a proof.
	Auto = task.Auto
	// Optimal proves a shortest path, or gives up with the best path and bound that it has.
	Optimal = task.Optimal
	// Beam is Auto without the long proofs.
	Beam = task.Beam
	// ICI is the paper's Iterative Cycle Intersection.
	ICI = task.ICI
	// Hub is ICI between the closest nodes of two highway trees.
	Hub = task.Hub
	// BFS is an exact breadth-first search from both ends.
	BFS = task.BFS
)

// Strategies lists the strategies.
func Strategies() []Strategy { return []Strategy{Auto, Optimal, Beam, ICI, Hub, BFS} }

// Methods lists the names that Options.Method may have.
func Methods() []string { return slices.Clone(methodNames()) }

var methodNames = sync.OnceValue(func() (names []string) {
	for _, m := range methods.Table(new(ici.Setup)) {
		names = append(names, m.Name)
	}
	return names
})

// A DeviceChoice says where cycles are expanded.
type DeviceChoice string

// The device choices.
const (
	DeviceAuto   DeviceChoice = "auto"
	DeviceCPU    DeviceChoice = "cpu"
	DeviceVulkan DeviceChoice = "vulkan"
)

type (
	// CycleOptions are the parameters of ICI and Hub. docs/cli.md lists them.
	CycleOptions = ici.Options
	// A Distance guides the choice of bridges and hubs: manhattan, breakpoint, adjacency or celestial.
	Distance = ici.Distance
	// A BridgeRule is greedy or random.
	BridgeRule = ici.BridgeRule
)

// A Duration is written in JSON as text such as "1.5s", or as a number of seconds.
type Duration time.Duration

func (d Duration) String() string { return time.Duration(d).String() }

// Check returns a *puzzle.InputError, with the name of the option, for a limit that is out of range.
func (d Duration) Check(name string) error {
	if d < 0 || time.Duration(d) > query.MaxTime {
		return puzzle.Invalid("%s is %v, but must be above 0 and at most %v", name, d, query.MaxTime)
	}
	return nil
}

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	unit := ""
	if _, err := strconv.ParseFloat(string(text), 64); err == nil {
		unit = "s"
	}
	parsed, err := time.ParseDuration(string(text) + unit)
	if err != nil {
		return puzzle.Invalid("%q is not a time such as 50ms, 2s or 5m", text)
	}
	*d = Duration(parsed)
	return nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (d *Duration) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) != nil {
		text = string(data)
	}
	return d.UnmarshalText([]byte(text))
}

// Options say how to search. A zero or nil field takes its default.
type Options struct {
	Strategy Strategy `json:"strategy,omitzero"`
	// Method, if set, is the one entry of Methods that searches. It goes with the strategy Auto.
	Method string `json:"method,omitzero"`
	// Time is the limit for one path: by default 1 s for Auto and Beam, and 1 minute for the others.
	// With the default, a puzzle's first query may take up to 10 s if its path is poor.
	// While they have no path at all, Auto and Beam go on for up to 50 ms more, or with the default until
	// they have one.
	Time Duration `json:"time,omitzero"`
	// Effort, if not 0, is a limit on counted work: about what one thread does in that time. With a Seed, NoCache
	// and one thread it always gives the same path. Time then has no default, but holds if it is set.
	Effort Duration `json:"effort,omitzero"`
	// Overtime, if not 0, is how much longer any strategy goes on while it has no path at all.
	Overtime Duration `json:"overtime,omitzero"`
	// Seed is drawn at random if nil. With a seed and NoCache, a search that ends before its time
	// limit gives the same path on any number of threads, instruction set and device.
	Seed    *uint64      `json:"seed,omitzero"`
	Threads int          `json:"threads,omitzero"`
	Device  DeviceChoice `json:"device,omitzero"`
	// NoCache neither reads nor writes stored knowledge.
	NoCache bool `json:"no_cache,omitzero"`
	// HopDepth is how far the shortener looks ahead on a path from ICI or Hub; the default is 5.
	HopDepth  int  `json:"hop_depth,omitzero"`
	NoShorten bool `json:"no_shorten,omitzero"`
	CycleOptions
	Rules

	// Progress, if set, is called as the search advances, perhaps from several goroutines. It must not block.
	Progress func(Progress) `json:"-"`
	// Spread, if set, lets other engines share the work of a long proof.
	Spread Spreader `json:"-"`
}

const (
	maxThreads = 4096
	maxHops    = 30
	// defaultHops is the depth of the paper's package.
	defaultHops = 5
)

// Check returns a *puzzle.InputError for the first option that is out of range.
func (o Options) Check() error {
	devices := []DeviceChoice{DeviceAuto, DeviceCPU, DeviceVulkan}
	switch {
	case o.Strategy != "" && !slices.Contains(Strategies(), o.Strategy):
		return puzzle.Invalid("unknown strategy %q; the strategies are %v", o.Strategy, Strategies())
	case o.Device != "" && !slices.Contains(devices, o.Device):
		return puzzle.Invalid("unknown device %q; the devices are %v", o.Device, devices)
	case o.Method != "" && !slices.Contains(Methods(), o.Method):
		return puzzle.Invalid("unknown method %q; the methods are %s", o.Method, strings.Join(Methods(), ", "))
	case o.Method != "" && cmp.Or(o.Strategy, Auto) != Auto:
		return puzzle.Invalid("give either the method %s or the strategy %s", o.Method, o.Strategy)
	case o.Threads < 0 || o.Threads > maxThreads:
		return puzzle.Invalid("threads is %d, but must be from 1 to %d", o.Threads, maxThreads)
	case o.HopDepth < 0 || o.HopDepth > maxHops:
		return puzzle.Invalid("hop-depth is %d, but must be from 1 to %d", o.HopDepth, maxHops)
	}
	return cmp.Or(
		o.Time.Check("time"), o.Effort.Check("effort"), o.Overtime.Check("overtime"),
		rules.CheckMetric(o.Metric), o.CycleOptions.Check(),
	)
}

// TimeLimit returns Time, or else Effort, or else the strategy's default.
func (o Options) TimeLimit() time.Duration { return o.terms().Limit() }

// terms has all but the device, which is the engine's to give.
func (o Options) terms() query.Terms {
	t := query.Terms{
		Metric: o.Metric, AnyRotation: o.AnyRotation, Strategy: cmp.Or(o.Strategy, Auto), Method: o.Method,
		Time: time.Duration(o.Time), Effort: time.Duration(o.Effort), Overtime: time.Duration(o.Overtime),
		Seed: o.Seed, Threads: o.Threads, NoCache: o.NoCache, Cycles: o.CycleOptions,
	}
	if asked := Strategy(o.Method); slices.Contains(Strategies(), asked) { // it only runs on request
		t.Strategy, t.Method = asked, ""
	}
	if !o.NoShorten {
		t.HopDepth = cmp.Or(o.HopDepth, defaultHops)
	}
	if o.Progress != nil {
		t.Progress = func(p query.Progress) { o.Progress(Progress(p)) }
	}
	if o.Spread != nil {
		t.Spread = o.Spread.forQuery
	}
	return t
}

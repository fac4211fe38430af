// Package patternbeam is a beam for any puzzle of up to 255 points, guided by many small pattern tables.
//
// Each table has the exact number of moves that a few pieces need to get home, such as five edges of a
// cube. The sum over all tables counts moves many times over, so it is an estimate and never a bound,
// but it falls steadily as a puzzle comes together. A child costs a look-up in each table. The beam wins
// on puzzles whose paths are a few times the ball's radius, such as the 3×3×3 and small rings with a wide
// window. On larger ones it gets stuck, and others finish its paths.
//
//	patternbeam.go   the method, and its guide
//	tables.go        the choice of patterns, and the score
//	fill.go          the search that fills a table
//	obtain.go        building and storing the tables
package patternbeam

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the pattern beam.
var Method = method.Method{
	Name:     "pattern-beam",
	Strategy: task.Beam,
	Applies: func(t *task.Task) bool {
		return t.Reachable() && t.Degree() <= maxPoints && len(t.Active) <= maxMoves
	},
	Builds: []method.Build{
		{Name: "small pattern tables", Run: method.Obtaining(smallest.obtain)},
		{Name: "pattern tables", Run: method.Obtaining(middling.obtain)},
		{Name: "large pattern tables", Run: method.Obtaining(largest.obtain), Cost: time.Second},
	},
	NewFinder: func(t *task.Task) method.Finder { return &finder{t: t} },
}

// A byte must hold each point, and every move of every node is scored.
const maxPoints, maxMoves = 255, 256

// lookUpWork is what a child takes for each pattern.
const lookUpWork = 7

type finder struct {
	t      *task.Task
	tables *tables
	search *beam.Search
}

func (f *finder) Find(ctx context.Context, openings []puzzle.Word) error {
	if err := f.setUp(ctx); err != nil {
		return err
	}
	return f.search.Find(ctx, openings)
}

func (f *finder) Improve(ctx context.Context) error {
	if err := f.setUp(ctx); err != nil {
		return err
	}
	return f.search.Improve(ctx)
}

// setUp makes a beam on the best tables that are in memory.
func (f *finder) setUp(ctx context.Context) error {
	t := f.t.Strict(ctx)
	found, err := smallest.obtain(ctx, t)
	if err != nil || found == f.tables {
		return err
	}
	config := beam.Config{Wildcards: f.t.Target.Wildcards, ChildWork: 20 + lookUpWork*len(found.patterns)}
	for range t.Threads {
		config.Guides = append(config.Guides, guide{t.Graph, found, t.Make(2)[:t.Stride()]})
	}
	config.Roots = []beam.Node{{State: t.Start, Where: t.Pack(t.Elements[0])}}
	if t.Target.Distinct() {
		// The tables lead to the identity. Relabelled, the start gets to each other goal that way too.
		for _, element := range t.Elements[1:] {
			config.Roots = append(config.Roots, beam.Node{State: t.Pack(element.Inverse()), Where: t.Pack(element)})
		}
	}
	f.tables, f.search = found, beam.New(t, config)
	return nil
}

type guide struct {
	*graph.Graph
	tables *tables
	child  kernel.Rows
}

func (g guide) Score(n beam.Node) int32 { return g.tables.estimate(n.Where) }

func (g guide) Children(n beam.Node, keep func(beam.Step, int32)) {
	for _, m := range g.Active {
		g.Compose(g.child, n.State, g.Row(g.Forward, int(m)))
		if n.Seen.Has(g.HashOne(g.child)) {
			continue // scoring costs far more than asking
		}
		g.Compose(g.child, g.Row(g.Backward, int(m)), n.Where)
		keep(beam.StepOf(m), g.tables.estimate(g.child))
	}
}

// Package methods is the table of all ways to search. Each has a package of its own below this one.
package methods

import (
	"github.com/cayleyd/cayleyd/search/internal/ici"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/methods/ballproof"
	"github.com/cayleyd/cayleyd/search/internal/methods/bfs"
	"github.com/cayleyd/cayleyd/search/internal/methods/breakbeam"
	"github.com/cayleyd/cayleyd/search/internal/methods/carousel"
	"github.com/cayleyd/cayleyd/search/internal/methods/cyclebeam"
	"github.com/cayleyd/cayleyd/search/internal/methods/distancebound"
	"github.com/cayleyd/cayleyd/search/internal/methods/formula"
	"github.com/cayleyd/cayleyd/search/internal/methods/gapbeam"
	"github.com/cayleyd/cayleyd/search/internal/methods/gapproof"
	"github.com/cayleyd/cayleyd/search/internal/methods/hub"
	"github.com/cayleyd/cayleyd/search/internal/methods/insertion"
	"github.com/cayleyd/cayleyd/search/internal/methods/inversions"
	"github.com/cayleyd/cayleyd/search/internal/methods/meet"
	"github.com/cayleyd/cayleyd/search/internal/methods/minkwitz"
	"github.com/cayleyd/cayleyd/search/internal/methods/oddcycles"
	"github.com/cayleyd/cayleyd/search/internal/methods/orbits"
	"github.com/cayleyd/cayleyd/search/internal/methods/patternbeam"
	"github.com/cayleyd/cayleyd/search/internal/methods/phases"
	"github.com/cayleyd/cayleyd/search/internal/methods/powers"
	"github.com/cayleyd/cayleyd/search/internal/methods/ringbeam"
	"github.com/cayleyd/cayleyd/search/internal/methods/signs"
	"github.com/cayleyd/cayleyd/search/internal/methods/stackbeam"
	"github.com/cayleyd/cayleyd/search/internal/methods/swaps"
	"github.com/cayleyd/cayleyd/search/internal/methods/threecycles"
	"github.com/cayleyd/cayleyd/search/internal/methods/travelbound"
	"github.com/cayleyd/cayleyd/search/internal/methods/triples"
	"github.com/cayleyd/cayleyd/search/internal/methods/twoway"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Table returns every method. Until trials have said otherwise they are tried in this order, so those
// that know most about a puzzle come first. paper has the options of the paper's two methods.
func Table(paper *ici.Setup) []method.Method {
	return []method.Method{
		formula.Method,
		ringbeam.Method,
		ringbeam.Rough,
		breakbeam.Method,
		signs.Method,
		oddcycles.Method,
		stackbeam.Method,
		carousel.Method,
		swaps.Method,
		inversions.Method,
		cyclebeam.Method,
		gapbeam.Round,
		gapbeam.Method,
		phases.Method,
		orbits.Method(Parts{}),
		twoway.Method(Parts{}),
		powers.Method,
		patternbeam.Method,
		triples.Method,
		insertion.Method,
		minkwitz.Method,
		threecycles.Method,

		signs.Proof,
		oddcycles.Proof,
		inversions.Bound,
		cyclebeam.Bound,
		gapproof.Method,
		travelbound.Method,
		distancebound.Method,
		meet.Method,
		ballproof.Method,
		bfs.Forward,

		bfs.Method,
		paper.Method(task.ICI, ici.Search),
		paper.Method(task.Hub, hub.Search),
	}
}

package phases

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

const (
	// Subgroups compete with those whose logarithm of the order is in the same band of this width.
	bandWidth = 3
	// A subgroup whose marks leave a thousand cosets alike counts as one that grows a quarter more slowly.
	hiddenToll = 0.04
	// orderBonus only breaks ties.
	orderBonus = 1e-4
	// countTrials estimate the states of a subgroup with alike pieces.
	countTrials = 8
	// A subgroup is of no use if a sift fails on more than half of siftTrials of its own states.
	siftTrials = 4
)

// A subgroup stands for itself and its symmetric images.
type subgroup struct {
	// steps has every step that is in it.
	steps  stepSet
	images []stepSet
	// own are the symmetries that turn it into itself.
	own []*symmetry
	// logStates is less than logOrder where pieces are alike. It is +Inf if its states cannot be recognised.
	logOrder, logStates float64
	// logGrowth is the logarithm of the factor by which one more move multiplies its words.
	logGrowth float64
	// logHidden is the logarithm of the number of its cosets in the whole group that have the same marks.
	logHidden float64
	// studied means that its growth has been measured on many elements.
	extended, studied bool
}

// merit is its growth, less a toll for what its marks do not show. Of the smallest groups, whose words hardly
// grow, it prefers the larger, or they would never be extended.
func (s *subgroup) merit() float64 {
	merit := s.logGrowth + orderBonus*s.logOrder
	if math.IsInf(s.logStates, 1) {
		return merit - 1
	}
	return merit - hiddenToll*s.logHidden
}

// A lattice is the subgroups found so far. They are too many to list: each of the 12 layers of a 4×4×4 may be
// free, held to half turns or fixed. So it grows from the trivial group, a step at a time, and of subgroups of
// like size it only extends those whose words grow fastest, since they solve a state in the fewest moves.
type lattice struct {
	*model
	everything *stabilisers
	// subgroups is keyed by the least image of the steps, and tried by that of any steps that have been generated.
	subgroups map[stepSet]*subgroup
	tried     map[stepSet]bool
	bands     [][]*subgroup
	// sights holds what has been found out about phases.
	sights map[[2]stepSet]sight
}

func newLattice(m *model) *lattice {
	l := &lattice{
		model:      m,
		everything: newStabilisers(m).generate(m.all),
		subgroups:  map[stepSet]*subgroup{},
		tried:      map[stepSet]bool{},
		sights:     map[[2]stepSet]sight{},
	}
	g := newStabilisers(m)
	l.insert(l.describe(g, m.all))
	l.insert(l.describe(g, 0))
	return l
}

// explore extends the best so many subgroups of each band. A call with more breadth goes on from there.
func (l *lattice) explore(ctx context.Context, breadth, threads int) {
	groups := make([]*stabilisers, threads)
	for i := range groups {
		groups[i] = newStabilisers(l.model)
	}
	// All subgroups of two generators are listed. Their parents do not grow, so they would lose in any band.
	for s := range l.all.each() {
		cyclic := l.insert(l.describe(groups[0], l.steps[s].powers))
		if !cyclic.extended && ctx.Err() == nil {
			l.extend(ctx, cyclic, groups)
		}
	}
	for band := 0; band < len(l.bands) && ctx.Err() == nil; {
		best := l.bands[band][:min(breadth, len(l.bands[band]))]
		next := slices.IndexFunc(best, func(s *subgroup) bool { return !s.extended })
		if next < 0 {
			band++
			continue
		}
		l.extend(ctx, best[next], groups)
	}
}

// describeWork is what measuring a subgroup takes, for each pair of points.
const describeWork = 200

// extend adds the subgroups that have one generator more, and those that have one less. The latter may grow
// slowly, and yet be the only way down from a good one.
func (l *lattice) extend(ctx context.Context, parent *subgroup, groups []*stabilisers) {
	parent.extended = true
	var fresh []stepSet
	for s := range l.all.each() {
		steps := parent.steps | l.steps[s].powers
		if parent.steps.has(s) {
			steps = l.without(parent.steps, s)
		}
		steps = l.images(steps)[0]
		if !l.tried[steps] {
			l.tried[steps] = true
			fresh = append(fresh, steps)
		}
	}
	found := make([]*subgroup, len(fresh))
	kernel.Parallel(len(groups), len(fresh), func(worker, i int) {
		clock.Spend(ctx, describeWork*l.Stride()*l.Stride())
		found[i] = l.describe(groups[worker], fresh[i])
	})
	for _, child := range found {
		l.insert(child)
	}
}

// without returns some steps less those of which one is a power.
func (m *model) without(steps stepSet, power int) stepSet {
	for s := range steps.each() {
		if m.steps[s].powers.has(power) {
			steps &^= only(s)
		}
	}
	return steps
}

// insert returns the subgroup as the lattice has it.
func (l *lattice) insert(s *subgroup) *subgroup {
	if known := l.subgroups[s.images[0]]; known != nil {
		return known
	}
	l.subgroups[s.images[0]] = s
	l.tried[s.images[0]] = true
	band := int(s.logOrder / bandWidth)
	for len(l.bands) <= band {
		l.bands = append(l.bands, nil)
	}
	l.bands[band] = append(l.bands[band], s)
	slices.SortStableFunc(l.bands[band], func(a, b *subgroup) int { return cmp.Compare(b.merit(), a.merit()) })
	return s
}

// describe works out the subgroup that some steps generate, in g.
func (l *lattice) describe(g *stabilisers, generators stepSet) *subgroup {
	g.generate(generators)
	steps := generators | g.members()
	s := &subgroup{steps: steps, images: g.images(steps), logOrder: g.logOrder()}
	s.logGrowth = g.groupGrowth(steps, s.logOrder, glancedElements)
	s.own = g.symmetriesOf(steps)
	s.logStates = s.logOrder
	if slices.Contains(g.loose, true) {
		s.logStates = logStates(g)
	}
	if steps == g.all {
		s.logStates = min(s.logStates, s.logOrder) // every state is in the whole group, so none is sifted
	} else if steps != 0 && s.logStates >= math.Log(leastStates) {
		logKeys := l.everything.logImages(g.marksOf(g.all, steps), countTrials, nil)
		s.logHidden = max(0, l.subgroups[g.all].logStates-s.logStates-logKeys)
	}
	return s
}

// logStates is for a group that moves alike pieces.
func logStates(g *stabilisers) float64 {
	rng := rand.New(rand.NewPCG(2, 0))
	missed := 0
	for range siftTrials {
		if !g.solves(g.Random(rng), g.Make(2)) {
			missed++
		}
	}
	if 2*missed > siftTrials {
		return math.Inf(1)
	}
	return g.logImages(marks{g.labels, g.Identity()}, countTrials, nil)
}

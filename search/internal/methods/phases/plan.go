package phases

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

const (
	// A phase has at least leastIndex cosets.
	leastIndex = 50
	// A subgroup has at least leastStates, since any smaller one is solved as well within the phase before.
	leastStates = 3e7
	// sightTrials estimate how many keys a phase has.
	sightTrials = 48
	// A phase with so many cosets to a key is hopeless.
	hopeless = 1e6
	// Each phase takes time from the others, which costs about phaseToll moves.
	phaseToll = 0.5
	// A subgroup resembles those inside it whose index is below closeIndex.
	closeIndex = 20
	// Guesses get the full doubt where the logarithms of what two subgroups hide add up to logMurky.
	logMurky = 16
	// Until it is measured, keys are taken to grow more slowly than words by usualWaste, as a logarithm.
	usualWaste = 0.2
	// A planner gives up after the keys of maxLooks phases have been looked at.
	maxLooks = 2500
)

// A brief says what a chain is planned for.
type brief struct {
	// work and words are those of one phase and its table.
	work, words float64
	// With every so many looks, each guess counts as a move dearer than it seems.
	patience float64
}

// An option is a phase that a subgroup could begin with.
type option struct {
	from, into *node
	// image is the copy of the smaller subgroup that it leads into.
	image stepSet
	views int
	sight
	// looked means that the sight is no longer a guess.
	looked bool
	moves  float64
}

func (o *option) outline() outline {
	return outline{
		group:         o.from.steps,
		subgroup:      o.image,
		index:         math.Exp(o.from.logStates - o.into.logStates),
		sight:         o.sight,
		logGrowth:     o.from.logGrowth,
		logNextGrowth: o.into.logGrowth,
		logNextStates: o.into.logStates,
		views:         o.views,
	}
}

// A node is a subgroup with the best way known to solve it.
type node struct {
	*subgroup
	options []*option
	// arrivals are the options that lead into it.
	arrivals []*option
	best     *option
	total    float64
	// toll grows with each plan that goes through it.
	toll float64
}

// A planner finds shortest paths through a lattice. It starts with hopeful guesses about each subgroup's growth
// and each phase's keys, and only measures those that turn up on the shortest path, until it has no guess left.
type planner struct {
	*lattice
	brief
	// nodes are in ascending order, from the trivial group to the whole.
	nodes  []*node
	groups [2]*stabilisers
	// looks counts the phases that it has looked at, and avoided the plans that have been passed over.
	looks, avoided int
}

// Pairing two subgroups takes optionsWork, and a look along the best path lookWork.
const optionsWork, lookWork = 300, 20_000_000

func newPlanner(ctx context.Context, l *lattice, b brief) *planner {
	p := &planner{lattice: l, brief: b, groups: [2]*stabilisers{newStabilisers(l.model), newStabilisers(l.model)}}
	for _, s := range l.subgroups {
		p.nodes = append(p.nodes, &node{subgroup: s})
	}
	slices.SortFunc(p.nodes, func(a, b *node) int {
		return cmp.Or(cmp.Compare(a.logOrder, b.logOrder), cmp.Compare(a.steps, b.steps))
	})
	for i, n := range p.nodes[1:] {
		for _, smaller := range p.nodes[:i+1] {
			if !math.IsInf(smaller.total, 1) && !clock.Spend(ctx, optionsWork) {
				p.addOptions(n, smaller)
			}
		}
		n.choose(0)
	}
	return p
}

// addOptions adds the phases from a group into each image of a smaller one, but for symmetric copies.
func (p *planner) addOptions(from, into *node) {
	logIndex := from.logStates - into.logStates
	tooFew := into.steps != 0 && (logIndex < math.Log(leastIndex) || into.logStates < math.Log(leastStates))
	if tooFew || logIndex > math.Log(mostShortfall*p.work*p.words/leastClusters) {
		return
	}
	var covered []stepSet
	for _, image := range into.images {
		if !image.within(from.steps) || slices.Contains(covered, image) {
			continue
		}
		before := len(covered)
		for _, s := range from.own {
			if copied := mapSteps(image, s.back); !slices.Contains(covered, copied) {
				covered = append(covered, copied)
			}
		}
		o := &option{from: from, into: into, image: image, views: len(covered) - before}
		o.sight, o.looked = p.sights[[2]stepSet{from.steps, image}]
		if !o.looked {
			o.excess = math.Exp(max(0, into.logHidden-from.logHidden-1)) // less 1, since both are rough
			o.logWordGrowth, o.logKeyGrowth = from.logGrowth, from.logGrowth
			if into.steps != 0 {
				o.logKeyGrowth -= usualWaste
			}
		}
		p.price(o)
		if !math.IsInf(o.moves, 1) {
			from.options = append(from.options, o)
			into.arrivals = append(into.arrivals, o)
		}
	}
}

func (p *planner) price(o *option) {
	outline := o.outline()
	o.moves = outline.moves(p.work, p.words) + phaseToll + o.into.toll
}

// avoid adds a toll of so many moves to the last plan, shared among its subgroups. It also falls on those that
// differ little from them, since they have the same faults.
func (p *planner) avoid(moves float64) {
	p.avoided++
	var inner []*node
	for n := p.whole().best.into; n.steps != 0; n = n.best.into {
		inner = append(inner, n)
	}
	for _, n := range p.nodes[1:] {
		if slices.ContainsFunc(inner, n.resembles) {
			n.toll += moves / float64(len(inner))
			for _, o := range n.arrivals {
				p.price(o)
			}
		}
	}
}

func (p *planner) whole() *node { return p.nodes[len(p.nodes)-1] }

func (n *node) resembles(other *node) bool {
	nested := func(image stepSet) bool { return image.within(other.steps) || other.steps.within(image) }
	return math.Abs(n.logOrder-other.logOrder) < math.Log(closeIndex) && slices.ContainsFunc(n.images, nested)
}

// choose takes an option that has not been looked at to be dearer by up to doubt. Guesses are mostly right where
// the marks of both subgroups show nearly all.
func (n *node) choose(doubt float64) {
	n.total = math.Inf(1)
	for _, o := range n.options {
		total := o.moves + o.into.total
		if !o.looked {
			total += doubt * min(1, (1+n.logHidden+o.into.logHidden)/logMurky)
		}
		if total < n.total {
			n.total, n.best = total, o
		}
	}
}

// plan returns the chain with the least estimate, or nil if there is none.
func (p *planner) plan(ctx context.Context) []outline {
	whole := p.whole()
	for p.looks < maxLooks && !clock.Spend(ctx, lookWork) {
		for _, n := range p.nodes[1:] {
			n.choose(float64(p.looks) / p.patience)
		}
		if math.IsInf(whole.total, 1) {
			break
		}
		var path []*option
		for n := whole; n.steps != 0; n = n.best.into {
			path = append(path, n.best)
		}
		if p.lookAlong(path) || p.studyAlong(path) {
			continue
		}
		var chain []outline
		for _, o := range path {
			chain = append(chain, o.outline())
		}
		return p.aligned(chain)
	}
	return nil
}

// lookAlong looks at the keys of a path's phases, and reports whether any was a guess.
func (p *planner) lookAlong(path []*option) (changed bool) {
	for _, o := range path {
		if !o.looked {
			outline := o.outline()
			o.sight, o.looked = p.look(p.groups, &outline), true
			p.sights[[2]stepSet{o.from.steps, o.image}] = o.sight
			p.looks++
			p.price(o)
			changed = true
		}
	}
	return changed
}

// studyAlong measures the growth of a path's groups, and reports whether any was a guess.
func (p *planner) studyAlong(path []*option) (changed bool) {
	for _, o := range path {
		if n := o.from; !n.studied {
			n.logGrowth, n.studied = p.groupGrowth(n.steps, n.logOrder, studiedElements), true
			for _, affected := range slices.Concat(n.options, n.arrivals) {
				p.price(affected)
			}
			changed = true
		}
	}
	return changed
}

// look finds out how many cosets share a key, with two groups for scratch.
func (l *lattice) look(groups [2]*stabilisers, o *outline) sight {
	k := newKeyer(l.model, o.group, o.subgroup)
	if k == nil {
		return sight{excess: math.Inf(1)}
	}
	wordGrowth := l.countWords(o.group).finalGrowth()
	if o.last() {
		return sight{1, wordGrowth, wordGrowth} // the key is the state
	}
	subgroup, scratch := groups[1].generate(o.subgroup), l.Make(2)
	exact := true
	logKeys := groups[0].generate(o.group).logImages(k.marks, sightTrials, func(x kernel.Rows) {
		exact = exact && subgroup.solves(x, scratch)
	})
	if math.IsInf(logKeys, 1) {
		return sight{excess: math.Inf(1)}
	}
	s := sight{1, wordGrowth, wordGrowth}
	if !exact {
		s.excess = max(2, o.index/math.Exp(logKeys))
	}
	if s.excess < hopeless {
		s.logKeyGrowth = l.keyGrowth(k, o.group, logKeys)
	}
	return s
}

// aligned turns each phase by a symmetry, so that it starts in the very subgroup that the one before ends in.
// It returns nil if one is missing, which can be if the search for symmetries was cut short.
func (l *lattice) aligned(chain []outline) []outline {
	for i := 1; i < len(chain); i++ {
		o, want := &chain[i], chain[i-1].subgroup
		turn := slices.IndexFunc(l.symmetries, func(s symmetry) bool { return mapSteps(o.group, s.steps) == want })
		if turn < 0 {
			return nil
		}
		o.group, o.subgroup = want, mapSteps(o.subgroup, l.symmetries[turn].steps)
	}
	return chain
}

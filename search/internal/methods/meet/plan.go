package meet

import (
	"math"

	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// A plan is the shape of one pass. It cuts each path GoalDepth moves before its end, and each half into an
// outer word and an inner word of Inner moves. So it covers the lengths from shortest() to Length.
type plan struct {
	Length    int `json:"length"`
	GoalDepth int `json:"goal_depth"`
	Inner     int `json:"inner"`
	// Frame is an index into the puzzle's frames.
	Frame int `json:"frame"`
}

func (p plan) shortest() int { return p.GoalDepth + p.Inner }

// The costs are nanoseconds on one thread. They were fitted on TopSpin, the jewel and the cube.
const (
	// A product of the larger side is made and probed. One of the smaller is made twice, added and probed.
	streamCost, holdCost = 1.1, 3.6
	// Each product takes spillCost more when a class's smaller side has over cachedKeys, or less in proportion.
	spillCost, cachedKeys = 1.2, 1 << 19
	// A run is one outer word's part of a bucket. A class has its filters to clear.
	runCost, classCost = 26, 2500
	// A product whose key is on both sides is worked out in full, as an outer word is.
	wordCost = 250
	// A product whose sketch is on both sides has its words' keys matched.
	sketchCost = 20
	// An entry of an inner list is built. A list serves many queries, so a plan counts only buildWeight of that.
	entryCost, buildWeight = 120, 0.05
)

const (
	// One inner list takes at most listShare of the memory budget, and the outer words outerShare.
	listShare, outerShare = 0.18, 0.05
	// The two halves differ by at most mostImbalance moves, and no path of over longestPath is looked for.
	mostImbalance, longestPath = 6, 400
)

// A planner chooses plans by counts alone, so that a proof that is resumed or shared has the same ones.
type planner struct {
	*tables
	// starts[i] is the number of starts that can have a path whose length has parity i.
	starts [2]float64
	memory int64
}

// passes returns plans that cover the lengths from bound to length, the shortest first, and whether there are any.
func (p planner) passes(bound, length int) (plans []plan, ok bool) {
	for ; length >= max(bound, shortestPath); length-- {
		if p.starts[length%2] == 0 {
			continue
		}
		best, ok := p.best(length)
		if !ok {
			return nil, false
		}
		plans = append([]plan{best}, plans...)
		length = best.shortest()
	}
	return plans, true
}

// shortestPath has an inner word of one move on each side.
const shortestPath = 2

func (p planner) best(length int) (best plan, ok bool) {
	least := math.Inf(1)
	for goalDepth := max(1, (length-mostImbalance)/2); goalDepth <= (length+mostImbalance)/2; goalDepth++ {
		for inner := min(goalDepth, length-goalDepth); inner >= 1; inner-- {
			candidate := plan{Length: length, GoalDepth: goalDepth, Inner: inner}
			if !p.listFits(inner) {
				continue
			}
			if !p.outersFit(candidate, 1) {
				break
			}
			// What the plan leaves out is about a balanced pass of its own.
			rest := (streamCost + holdCost) * p.forward.sphere(candidate.shortest()/2)
			rest += buildWeight * entryCost * p.forward.sphere(inner)
			for candidate.Frame = range p.frames {
				cost := p.cost(candidate, 0) + rest
				if cost < least && p.outersFit(candidate, len(p.frames[candidate.Frame].symmetries)) {
					best, least = candidate, cost
				}
			}
		}
	}
	return best, best.Length > 0
}

func (p planner) listFits(inner int) bool {
	entries := p.forward.sphere(inner)
	if p.backward != p.forward {
		entries += p.backward.sphere(inner)
	}
	fits := wordBytes*entries <= listShare*float64(p.memory) && entries < math.MaxInt32
	return fits && p.forward.codable(inner) && p.backward.codable(inner)
}

// outersFit reports whether there is room for the outer words, with so many symmetric copies of each start.
func (p planner) outersFit(candidate plan, copies int) bool {
	forward, backward := candidate.Length-candidate.shortest(), candidate.GoalDepth-candidate.Inner
	outers := float64(copies)*(p.starts[0]+p.starts[1])*p.forward.sphere(forward) + p.backward.sphere(backward)
	bytes := outers * float64(outerBytes(p.forward.layout))
	return bytes <= outerShare*float64(p.memory) && p.forward.codable(forward) && p.backward.codable(backward)
}

// cost estimates the nanoseconds of a pass on one thread, when no path is shorter than bound.
func (p planner) cost(candidate plan, bound int) float64 {
	f := p.frames[candidate.Frame]
	copies := float64(len(f.symmetries))
	classes := float64(f.classes) / copies

	// The start's side has a copy for each symmetry, but is only searched in one class of each orbit.
	var startSide, startOuters float64
	for length := max(bound, candidate.shortest()); length <= candidate.Length; length++ {
		startSide += p.starts[length%2] * p.forward.sphere(length-candidate.GoalDepth)
		startOuters += p.starts[length%2] * p.forward.sphere(length-candidate.shortest()) * copies
	}
	goalSide := p.backward.sphere(candidate.GoalDepth) / copies
	outers := startOuters + p.backward.sphere(candidate.GoalDepth-candidate.Inner)

	smaller := min(startSide, goalSide) / f.merged
	larger := max(startSide, goalSide) / f.merged
	spilt := min(2, smaller/classes/cachedKeys)
	streaming := smaller*holdCost + larger*streamCost + spilt*spillCost*(smaller+larger)
	listing := classes*(classCost+outers*runCost) + outers*wordCost + float64(f.classes*p.forward.alphabet())
	pairs := smaller * larger / classes
	if f.sketched() {
		pairs /= f.sketch.space
		streaming += 2 * min(larger, pairs) * sketchCost
	}
	return streaming + listing + 2*min(larger, pairs/f.key.space)*wordCost
}

// check returns why a plan that another machine has made cannot be carried out here.
func (p planner) check(asked plan) error {
	ordered := 1 <= asked.Inner && asked.Inner <= asked.GoalDepth && asked.GoalDepth <= longestPath &&
		asked.shortest() <= asked.Length && asked.Length <= longestPath
	if !ordered || asked.Frame < 0 || asked.Frame >= len(p.frames) {
		return errForeignShare
	}
	if !p.listFits(asked.Inner) || !p.outersFit(asked, len(p.frames[asked.Frame].symmetries)) {
		return budget.ErrMemory
	}
	return nil
}

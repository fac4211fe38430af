package orbits

import (
	"math"
	"math/big"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// An editor changes a draft at its cursor. It lowers the draft's energy, which is its length plus a price for
// each wrong piece and for each fix of parity that it owes.
type editor struct {
	*draft
	climate
	// weights has that of each orbit.
	weights  []float64
	heaviest float64

	// chosen is the best edit so far at this place, and bar the change of energy that the next has to beat.
	chosen edit
	bar    float64

	// habits has one for each shelf and depth.
	habits [][]habit

	// steps counts the calls of step, and uphill those that raised the energy.
	steps, uphill int

	spans   []span
	sum     big.Int
	scratch puzzle.Word
	unhappy []site
}

// An edit is a macro of a shelf, or else a 3-cycle from a table.
type edit struct {
	shelf *shelf
	index int
	cycle [3]site
}

func (e *editor) energy() float64 {
	energy := float64(e.length()) + e.parityPrice*float64(ones(e.owed))
	for o, wrong := range e.wrong {
		energy += e.price * e.weights[o] * float64(wrong)
	}
	return energy
}

// step makes the best edit that it sees, unless that raises the energy by more than the temperature allows.
func (e *editor) step() {
	e.bar = e.temperature * e.rng.ExpFloat64()
	allowed := e.bar
	for i, s := range e.shelves {
		e.searchShelf(s, e.habits[i])
	}
	e.searchTable()
	e.steps++
	if e.bar == allowed {
		return
	}
	e.uphill += count(e.bar > 0.01)
	if s := e.chosen.shelf; s != nil {
		to, from := s.effect(e.chosen.index)
		e.divide(s.word(e.chosen.index), to, from)
	} else {
		e.divideByCycle(e.chosen.cycle)
	}
}

func (e *editor) divideByCycle(c [3]site) {
	o := e.orbitOf[c[0]]
	first := uint16(e.orbits[o].first)
	e.scratch = e.cycles[o].appendWord(e.board, e.scratch[:0], triple{c[0] - first, c[1] - first, c[2] - first})
	e.divide(e.scratch, c[:], []site{c[1], c[2], c[0]})
}

// searchShelf tries the macros that begin as the word goes on. Each move that they share takes 2 off the cost.
func (e *editor) searchShelf(s *shelf, habits []habit) {
	within := span{0, s.count()}
	e.spans = append(e.spans[:0], within)
	for depth := range min(s.length, len(e.ahead)) {
		within = s.narrow(within, depth, e.ahead[len(e.ahead)-1-depth])
		if within.lo == within.hi {
			break
		}
		e.spans = append(e.spans, within)
	}
	for depth, all := range slices.Backward(e.spans) {
		cost := float64(s.length - 2*depth)
		if s.length > 1 && (depth == 0 || cost-e.price*e.heaviest*float64(min(s.changes, likelyGain)) >= e.bar) {
			return
		}
		h := &habits[depth]
		if all.hi-all.lo > fewMacros && !h.due() {
			continue
		}
		some, before := e.sample(s, all), e.bar
		switch {
		case s.length == 1:
			e.searchMoves(s, some, cost)
		case s.changes == 3:
			e.searchCycles(s, some, cost)
		default:
			e.searchMacros(s, some, cost)
		}
		if s.changes != 3 {
			h.note(some.hi-some.lo, e.bar < before)
		}
	}
}

// A span of fewMacros is always searched.
const fewMacros = 4

// A habit says how often one kind of search is made. Macros that change many places pay at first, while
// little is right, and later only take time.
type habit struct {
	// tried counts the macros since the last that was chosen, and some of those before.
	tried   int
	skipped int
}

func (h *habit) due() bool {
	if h.skipped < min(h.tried/worthwhile, rarest) {
		h.skipped++
		return false
	}
	h.skipped = 0
	return true
}

func (h *habit) note(tried int, chosen bool) {
	h.tried = min(h.tried+tried, 2*worthwhile*rarest)
	if chosen {
		h.tried /= 2
	}
}

// sample returns a random part of a span that is too long to try whole.
func (e *editor) sample(s *shelf, all span) span {
	most := max(1, spanSites/min(s.changes, 12))
	if all.hi-all.lo <= most {
		return all
	}
	lo := all.lo - most + 1 + e.rng.IntN(all.hi-all.lo+most-1)
	return span{max(lo, all.lo), min(lo+most, all.hi)}
}

// leastGain returns the gain that an edit needs, even in the heaviest orbit.
func (e *editor) leastGain(cost float64) int {
	if cost < e.bar {
		return math.MinInt
	}
	return int((cost-e.bar)/(e.price*e.heaviest)) + 1
}

func (e *editor) consider(change float64, candidate edit) {
	// The noise breaks ties.
	if change < e.bar {
		e.bar = min(change+1e-6*(e.rng.Float64()-0.5), math.Nextafter(e.bar, math.Inf(-1)))
		e.chosen = candidate
	}
}

func (e *editor) searchCycles(s *shelf, within span, cost float64) {
	least := e.leastGain(cost)
	slots := e.slots
	for i, to := within.lo, s.to[3*within.lo:3*within.hi]; len(to) >= 3; i, to = i+1, to[3:] {
		if gain := cycleGain(slots[to[0]], slots[to[1]], slots[to[2]]); gain >= least {
			e.consider(cost-e.cycleWorth([3]site(to), gain), edit{shelf: s, index: i})
		}
	}
}

func (e *editor) cycleWorth(c [3]site, gain int) float64 {
	return e.price * e.weights[e.orbitOf[c[0]]] * float64(gain)
}

func (e *editor) searchMacros(s *shelf, within span, cost float64) {
	least := e.leastGain(cost)
	for i := within.lo; i < within.hi; i++ {
		if to, from := s.effect(i); e.gain(to, from, hopeless) >= least {
			e.consider(cost-e.worth(to, from), edit{shelf: s, index: i})
		}
	}
}

// searchMoves tries single moves, which alone can change parities.
func (e *editor) searchMoves(s *shelf, within span, cost float64) {
	owed := ones(e.owed)
	for i := within.lo; i < within.hi; i++ {
		more := ones(e.sum.Xor(e.owed, e.sums[s.words[i]])) - owed
		total := cost + e.parityPrice*float64(more)
		if to, from := s.effect(i); more < 0 || e.gain(to, from, 2*hopeless) >= e.leastGain(total) {
			e.consider(total-e.worth(to, from), edit{shelf: s, index: i})
		}
	}
}

// worth is gain, but in moves.
func (e *editor) worth(to, from []site) (worth float64) {
	for i, s := range to {
		here := e.slots[s]
		worth += e.weights[e.orbitOf[s]] * float64(count(here.has == e.slots[from[i]].wants)-here.right())
	}
	return e.price * worth
}

// shortestCycle is the length of the commutators that most 3-cycles are built on.
const shortestCycle = 8

// searchTable tries 3-cycles that put a piece right, in one orbit that is not solved.
func (e *editor) searchTable() {
	if e.wrongPoints == 0 || shortestCycle-3*e.price*e.heaviest >= e.bar {
		return
	}
	o := e.rng.IntN(len(e.orbits))
	for e.wrong[o] == 0 {
		o = (o + 1) % len(e.orbits)
	}
	first := site(e.orbits[o].first)
	slots := e.slots[first:][:e.orbits[o].size()]
	e.unhappy = e.unhappy[:0]
	for place, s := range slots {
		if s.has != s.wants {
			e.unhappy = append(e.unhappy, site(place))
		}
	}
	try := func(t triple) {
		gain := cycleGain(slots[t[0]], slots[t[1]], slots[t[2]])
		if gain > 0 && t[2] != t[0] && t[2] != t[1] {
			c := [3]site{first + t[0], first + t[1], first + t[2]}
			e.consider(float64(*e.cycles[o].at(t))-e.cycleWorth(c, gain), edit{cycle: c})
		}
	}
	tries, offset := 0, e.rng.IntN(len(e.unhappy))
	for i := 0; i < len(e.unhappy) && tries < tableTries; i++ {
		x := e.unhappy[(offset+i)%len(e.unhappy)]
		for _, y := range e.unhappy {
			if slots[x].has != slots[y].wants {
				continue
			}
			tries += len(e.unhappy)
			if slots[y].has == slots[x].wants && !e.distinct(o) { // a twin that is right can complete an exchange
				for z := range slots {
					try(triple{x, y, site(z)})
				}
				continue
			}
			for _, z := range e.unhappy {
				try(triple{x, y, z})
			}
		}
	}
}

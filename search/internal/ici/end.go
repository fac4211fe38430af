package ici

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A cycle is cut short after so many moves, or so many bytes of states: orders grow without limit
// with the puzzle, and one combination must not take a round's whole time.
const maxCycleSteps, maxCycleBytes = 1 << 16, 4 << 20

// A seed is a state that cycles start from.
type seed struct {
	state  kernel.Rows
	entry  states.Entry // how it was reached; zero for the root
	counts puzzle.Counts
}

// An end is the start's or the goal's half of the search. The goal's half walks the moves backwards.
type end struct {
	*search
	name task.End
	root seed
	// choosing is the end's own stream of random numbers, so that both can choose at once.
	choosing *rand.Rand
	seeds    []seed
	store    *states.Store

	chosen  []combolib.Choice
	cycles  []*states.Cycle // of this round, one for each of chosen
	planned int             // their states
	nearest shortlist
	bridged map[*states.Cycle]bool
}

func (s *search) newEnd(name task.End, root kernel.Rows) *end {
	e := &end{search: s, name: name, root: seed{state: root}, store: states.NewStore(s.Graph)}
	e.choosing = rand.New(rand.NewPCG(s.rng.Uint64(), 0))
	if s.POTC < 1 {
		e.store.Keep = e.keeps
	}
	e.reset()
	return e
}

func (e *end) reset() {
	e.store.Clear()
	e.seeds = []seed{e.root}
	e.nearest.entries = nil
	e.bridged = map[*states.Cycle]bool{}
}

// choose ranks and filters some samples.
func (e *end) choose(samples []combolib.Combo, target seed) {
	if e.Paper {
		endAtFirstReturn(e.Graph, samples)
	}
	if e.Guided {
		samples = e.steer(samples, e.seeds[0].counts, target.counts)
	}
	e.chosen = e.library.Choose(samples, e.SortBy, e.NTop, e.choosing)
}

// plan turns the chosen combinations into cycles, dealt out among the seeds, and returns their states.
func (e *end) plan() int {
	e.cycles, e.planned = e.cycles[:0], 0
	for i, choice := range e.chosen {
		from, length := e.seeds[i%len(e.seeds)], len(choice.Word)
		c := &states.Cycle{Word: choice.Word, Steps: choice.Offsets, Round: e.round, Combination: i, From: from.entry}
		if e.name == task.FromGoal {
			// The reversed word, walked backwards, runs round the same cycle the other way.
			c.Word = graph.Reversed(c.Word)
			c.Steps = make([]int, len(choice.Offsets)) // the first stays 0
			for j := 1; j < len(c.Steps); j++ {
				c.Steps[j] = length - choice.Offsets[len(c.Steps)-j]
			}
		}
		c.Seed = from.state
		c.Laps = int(min(choice.Order, float64(max(1, min(maxCycleSteps, maxCycleBytes/e.Stride())/length))))
		e.cycles = append(e.cycles, c)
		e.planned += c.Laps * len(c.Steps)
	}
	return e.planned
}

func (e *end) planBytes() int64 {
	return int64((len(e.cycles) + len(e.bridged)) * (e.ComboLength + 1) * e.Stride())
}

// expand adds this round's cycles to the store. If the bridge rule already knows this end's target,
// it notes the states nearest to that on the way.
func (e *end) expand(ctx context.Context, target seed) error {
	moves := e.Forward
	if e.name == task.FromGoal {
		moves = e.Backward
	}
	stride := e.Stride()
	lap := e.Identity()
	for i, c := range e.cycles {
		lap = slices.Grow(lap[:stride], len(c.Word)*stride)[:(len(c.Word)+1)*stride]
		e.Trace(lap[stride:], lap, moves, c.Word)
		rows := e.Make(len(c.Steps) + 1)
		c.Offsets, c.Whole = e.Span(rows, 0, len(c.Steps)), e.Row(rows, len(c.Steps))
		for j, step := range c.Steps {
			copy(e.Row(rows, j), e.Row(lap, step))
		}
		copy(c.Whole, e.Row(lap, len(c.Word)))
		e.library.Credit(&e.chosen[i], combolib.Record{Uses: 1, States: uint64(c.Laps * len(c.Steps))})
	}
	e.store.BeginRound(e.planned)
	if len(e.cycles) == 0 { // no macro was left for this end
		return nil
	}
	// Under the greedy rule, the goal side's target is only known once the start side has its bridge.
	knowsTarget := e.BridgeRule != Greedy || e.name == task.FromStart
	e.forgetNearest()
	return e.Device.Expand(ctx, e.Layout, e.expansion(target.state), func(chunk kernel.Chunk) {
		e.store.Add(e.cycles[chunk.Cycle], chunk.First, chunk.Hashes)
		if knowsTarget && !e.steered {
			e.noteNearest(chunk, target, *e.SkipEnds)
		}
	})
}

// keeps thins the states to a share of POTC. It goes by the hash, so that a state which one end
// keeps is also kept by the other.
func (e *end) keeps(hash uint64) bool { return float64(uint32(hash)) < e.POTC*(1<<32) }

func (e *end) expansion(target kernel.Rows) kernel.Expansion {
	x := kernel.Expansion{Metric: e.Distance.Metric(), Target: target, Cycles: make([]kernel.Cycle, len(e.cycles))}
	for i, c := range e.cycles {
		x.Cycles[i] = c.Cycle
	}
	return x
}

func (e *end) forgetNearest() {
	e.nearest = shortlist{size: e.Bridges}
	if e.BridgeRule == Random {
		e.nearest.size = max(10, e.Bridges)
	}
}

// noteNearest lists a chunk's states that are nearest to a target, but for so many at each end of their cycle.
func (e *end) noteNearest(chunk kernel.Chunk, target seed, skip int) {
	c := e.cycles[chunk.Cycle]
	if e.Distance == Celestial {
		e.measureAngles(c, chunk, target.counts)
	}
	limit := e.nearest.limit()
	for i, distance := range chunk.Distances {
		if distance > limit {
			continue
		}
		entry := states.Entry{Cycle: c, Index: chunk.First + i}
		step := entry.Step()
		if step >= skip && step < c.Laps*len(c.Word)-skip && e.keeps(chunk.Hashes[i]) {
			e.nearest.add(candidate{entry, chunk.Hashes[i], distance, step})
			limit = e.nearest.limit()
		}
	}
}

// measure walks this round's cycles again, for the states nearest to a target.
func (e *end) measure(ctx context.Context, target seed, skip int) error {
	e.forgetNearest()
	return e.Device.Expand(ctx, e.Layout, e.expansion(target.state), func(chunk kernel.Chunk) {
		e.noteNearest(chunk, target, skip)
	})
}

// bridge moves the seeds to the states nearest to a target, and returns the distance of the first.
func (e *end) bridge(ctx context.Context, target seed) (gap uint32, err error) {
	// The first try is for an end that has not measured yet, and the second for cycles that are all ends.
	for _, skip := range []int{*e.SkipEnds, 0} {
		if len(e.nearest.entries) > 0 {
			break
		}
		if err := e.measure(ctx, target, skip); err != nil {
			return 0, err
		}
	}
	picks := slices.Clone(e.nearest.entries)
	if e.BridgeRule == Random {
		e.rng.Shuffle(len(picks), func(i, j int) { picks[i], picks[j] = picks[j], picks[i] })
	}
	e.moveTo(picks[:min(len(picks), e.Bridges)])
	if len(picks) == 0 {
		return math.MaxUint32, nil
	}
	return picks[0].distance, nil
}

// moveTo ends the round, with some bridges for the next one's seeds. With none the seeds stay.
func (e *end) moveTo(picks []candidate) {
	if len(picks) > 0 {
		e.seeds = nil
	}
	for _, pick := range picks {
		c := pick.entry.Cycle
		next := seed{state: e.State(e.Make(4), c.Cycle, pick.entry.Index), entry: pick.entry, counts: e.counts(pick.entry)}
		e.seeds = append(e.seeds, next)
		e.bridged[c] = true
		e.credit(pick.entry, combolib.Record{Bridges: 1})
		e.logBridge(pick, next.state)
	}
	if *e.OPD {
		e.store.EndRound(func(c *states.Cycle) bool { return e.bridged[c] })
	} else {
		e.store.EndRound(nil)
	}
}

// credit rewards the combination of a state that was found in this round.
func (e *end) credit(entry states.Entry, r combolib.Record) {
	if c := entry.Cycle; c != nil && c.Round == e.round {
		e.library.Credit(&e.chosen[c.Combination], r)
	}
}

// combinationsTo returns those on the way from the end's root to a state.
func (e *end) combinationsTo(entry states.Entry) (words []puzzle.Word) {
	for ; entry.Cycle != nil; entry = entry.Cycle.From {
		word := entry.Cycle.Word
		if e.name == task.FromGoal {
			word = graph.Reversed(word)
		}
		words = append(words, word)
	}
	return words
}

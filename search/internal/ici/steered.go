package ici

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A plain round expands random cycles, and hopes that one passes near the other end. But the library knows
// what each of its macros does. So a steered round takes for its combinations the macros that put most points
// right between the two seeds, and for its bridge the end of the best one's first lap. Macros have short
// cycles, so such a round takes microseconds. Where no macro helps, the round is a plain one.

const (
	// Each end expands steeredCombos macros.
	steeredCombos = 8
	// A macro is charged extraMoves beyond its own, or the shortest would win whatever little they mend.
	extraMoves = 8
)

// chooseMacros chooses each end's combinations among the macros, if they lead closer.
func (s *search) chooseMacros(ctx context.Context) (closer bool, err error) {
	// Every other attempt does without, in case they lead into a dead end.
	if s.macros == nil || len(s.macros.All) == 0 || s.Log.Restarts%2 == 1 {
		return false, nil
	}
	from, to := s.forward.seeds[0].state, s.backward.seeds[0].state
	forward := s.bestMacros(from, to)
	if len(forward) == 0 {
		return false, nil
	}
	backward := s.bestMacros(to, s.After(from, forward[0]))
	for i, word := range backward {
		backward[i], _ = s.Puzzle.Invert(word) // that end walks its combinations backwards
	}
	for i, words := range [][]puzzle.Word{forward, backward} {
		combos, err := s.scorer.Score(ctx, words)
		if err != nil {
			return false, err
		}
		e := s.ends()[i]
		e.chosen = e.chosen[:0]
		for _, c := range combos {
			e.chosen = append(e.chosen, combolib.Choice{Combo: c})
		}
	}
	return true, nil
}

// bestMacros returns those that take one state towards another, the most points for their moves first.
func (s *search) bestMacros(from, to kernel.Rows) (words []puzzle.Word) {
	have, want := s.Unpack(nil, from), s.Unpack(nil, to)
	holders := make([][]int, s.Degree())
	for point, colour := range have {
		holders[colour] = append(holders[colour], point)
	}
	distinct := !slices.ContainsFunc(holders, func(points []int) bool { return len(points) != 1 })
	if distinct {
		// Small macros are even, and would end with two points exchanged. So parity comes first.
		left := puzzle.Perm(have).Inverse().Then(want)
		if odd := macros.OddOrbits(macros.OrbitBits(s.Graph), left); odd != 0 {
			return s.parityFix(odd)
		}
	}
	type useful struct {
		id    int32
		worth float64
	}
	var found []useful
	for point, colour := range want {
		for _, holder := range holders[colour] {
			if have[point] == colour {
				break
			}
			for _, id := range s.macros.Fetching(point, holder) {
				m := &s.macros.All[id]
				if gain := m.Gain(have, want); gain > 0 && (!distinct || m.Odd == 0) {
					found = append(found, useful{id, float64(gain) / float64(len(m.Word)+extraMoves)})
				}
			}
		}
	}
	slices.SortFunc(found, func(a, b useful) int { return cmp.Or(cmp.Compare(b.worth, a.worth), int(a.id-b.id)) })
	found = slices.Compact(found)
	for _, each := range found[:min(len(found), steeredCombos)] {
		words = append(words, s.macros.All[each.id].Word)
	}
	return words
}

// parityFix returns the first macro that leaves fewer of some orbits odd, if there is one.
func (s *search) parityFix(odd macros.OrbitSet) []puzzle.Word {
	for _, m := range s.macros.All {
		if bits.OnesCount64(uint64(odd^m.Odd)) < bits.OnesCount64(uint64(odd)) {
			return []puzzle.Word{m.Word}
		}
	}
	return nil
}

// followMacro moves the seed by one lap of the end's best macro, if it has one.
func (e *end) followMacro(ctx context.Context, target seed) error {
	if len(e.cycles) == 0 {
		e.moveTo(nil)
		return nil
	}
	c := e.cycles[0]
	entry := states.Entry{Cycle: c, Index: len(c.Steps)}
	state := e.State(e.Make(4), c.Cycle, entry.Index)
	distances, err := e.Device.Distances(ctx, e.Layout, e.Distance.Metric(), state, target.state)
	if err == nil {
		e.moveTo([]candidate{{entry: entry, distance: distances[0]}})
	}
	return err
}

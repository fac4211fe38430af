package swaps

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A braid is a path as a strand for each token. A token is named by the point on which it starts. Each swap has a
// moment, with room between them, so a slide only touches two strands, however long the path is.
type braid struct {
	*graph.Distances
	colours puzzle.Colouring
	strands []strand
	// tokens has the two of each swap, and live lists the swaps that have not been taken out.
	tokens [][2]uint16
	live   []int32
	spare  [2]strand
}

// A strand is one token's hops in order. The first is at moment 0 and says where it starts. The last only marks the end.
type strand []hop

type hop struct {
	moment int64
	swap   int32
	to     uint16
}

const (
	end    = 1 << 62
	noSwap = -1
)

func newBraid(d *graph.Distances, colours puzzle.Colouring, path []edge) *braid {
	b := &braid{Distances: d, colours: colours}
	tokenOn := puzzle.Identity(len(colours))
	for _, point := range tokenOn {
		b.strands = append(b.strands, strand{{0, noSwap, point}})
	}
	gap := int64(end / (len(path) + 2))
	for i, e := range path {
		swap, moment := int32(i), int64(i+1)*gap
		tokenOn[e[0]], tokenOn[e[1]] = tokenOn[e[1]], tokenOn[e[0]]
		for _, point := range e {
			token := tokenOn[point]
			b.strands[token] = append(b.strands[token], hop{moment, swap, point})
		}
		b.tokens = append(b.tokens, [2]uint16{tokenOn[e[0]], tokenOn[e[1]]})
		b.live = append(b.live, swap)
	}
	for token := range b.strands {
		b.strands[token] = append(b.strands[token], hop{end, noSwap, 0})
	}
	return b
}

// path returns the swaps in the order of their moments.
func (b *braid) path() []edge {
	type timed struct {
		moment int64
		edge
	}
	all := make([]timed, 0, len(b.live))
	for _, s := range b.strands {
		for i, h := range s[1 : len(s)-1] {
			if from := s[i].to; from < h.to { // its partner goes the other way
				all = append(all, timed{h.moment, edge{from, h.to}})
			}
		}
	}
	slices.SortFunc(all, func(x, y timed) int { return cmp.Compare(x.moment, y.moment) })
	path := make([]edge, len(all))
	for i, each := range all {
		path[i] = each.edge
	}
	return path
}

// shake slides so many random swaps.
func (b *braid) shake(ctx context.Context, slides int, rng *rand.Rand) {
	const batch, slideWork, hopWork = 64, 100, 40
	work := batch * (slideWork + hopWork*len(b.live)/len(b.strands))
	for i := 0; i < slides && len(b.live) > 0; i++ {
		if i%batch == 0 && clock.Spend(ctx, work) {
			return
		}
		b.slide(b.live[rng.IntN(len(b.live))], rng)
	}
}

// slide takes a swap out if its tokens look alike or are swapped again, and otherwise moves it.
func (b *braid) slide(swap int32, rng *rand.Rand) {
	pair := b.tokens[swap]
	m := b.meetings(swap, rng)
	switch {
	case m.again.swap != noSwap:
		b.exchange(pair, m.own, m.again.moment, noSwap)
		b.remove(swap, m.again.swap)
	case b.colours[pair[0]] == b.colours[pair[1]]:
		b.exchange(pair, m.own, end, noSwap)
		b.remove(swap)
	case m.chance != 0:
		b.exchange(pair, m.own, m.chance, swap)
	}
}

func (b *braid) remove(swaps ...int32) {
	for _, swap := range swaps {
		last := len(b.live) - 1
		b.live[slices.Index(b.live, swap)] = b.live[last]
		b.live = b.live[:last]
	}
}

// meetings are those of a swap's two tokens.
type meetings struct {
	// own is the moment of that swap, and again another of the same two, if there is one.
	own   int64
	again hop
	// chance is a random moment at which they are neighbours and neither moves, or 0.
	chance int64
}

func (b *braid) meetings(swap int32, rng *rand.Rand) meetings {
	m := meetings{again: hop{swap: noSwap}}
	x, y := b.strands[b.tokens[swap][0]], b.strands[b.tokens[swap][1]]
	var spells int
	var chosenFrom, chosenUntil int64
	for {
		from, until := max(x[0].moment, y[0].moment), min(x[1].moment, y[1].moment)
		if b.From(x[0].to)[y[0].to] == 1 && until-from > 1 {
			if spells++; rng.IntN(spells) == 0 {
				chosenFrom, chosenUntil = from, until
			}
		}
		if until == end {
			break
		}
		switch {
		case x[1].swap == swap && y[1].swap == swap:
			m.own = until
			x, y = x[1:], y[1:]
		case x[1].swap == y[1].swap:
			m.again = x[1]
			x, y = x[1:], y[1:]
		case x[1].moment == until:
			x = x[1:]
		default:
			y = y[1:]
		}
	}
	if spells > 0 {
		m.chance = chosenFrom + 1 + rng.Int64N(chosenUntil-chosenFrom-1)
	}
	return m
}

// exchange lets two tokens take each other's way between the moment of their swap and another one. Their swaps at
// those two moments go. Unless added is noSwap, that one is made at the other moment.
func (b *braid) exchange(pair [2]uint16, own, other int64, added int32) {
	first, last := min(own, other), max(own, other)
	for i, token := range pair {
		before, between, after := b.strands[token].cut(first, last)
		theirsBefore, theirs, _ := b.strands[pair[1-i]].cut(first, last)
		s := append(b.spare[i][:0], before...)
		if added != noSwap && other == first {
			s = append(s, hop{other, added, theirsBefore[len(theirsBefore)-1].to})
		}
		s = append(s, theirs...)
		if added != noSwap && other == last {
			reached := theirsBefore[len(theirsBefore)-1] // by the swap that has gone
			if len(between) > 0 {
				reached = between[len(between)-1]
			}
			s = append(s, hop{other, added, reached.to})
		}
		b.spare[i] = append(s, after...)
	}
	for i, token := range pair {
		_, between, _ := b.strands[token].cut(first, last)
		for _, h := range between {
			swapped := &b.tokens[h.swap]
			swapped[slices.Index(swapped[:], token)] = pair[1-i]
		}
		b.strands[token], b.spare[i] = b.spare[i], b.strands[token]
	}
}

// cut returns the hops before one moment, between it and a later one, and after that. The end mark is always after.
func (s strand) cut(first, last int64) (before, between, after strand) {
	upTo := func(s strand, moment int64) int {
		i := 0
		for s[i].moment < moment {
			i++
		}
		return i
	}
	pastSwap := func(s strand, moment int64) strand {
		if s[0].moment == moment && moment != end {
			return s[1:]
		}
		return s
	}
	i := upTo(s, first)
	before, s = s[:i], pastSwap(s[i:], first)
	i = upTo(s, last)
	return before, s[:i], pastSwap(s[i:], last)
}

package group

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// Up to maxPlainChain points, a chain for the whole group takes well under a second and needs no split.
const maxPlainChain = 200

// A split is a group taken apart into its free orbits and the rest. An element is in the group if what it does
// to the other points, together with its parity on each free orbit, is in the quotient. For a cube of side
// 40 that is a group on the 24 corner stickers and 380 parities, in place of one on 9,600 points.
type split struct {
	free []FreeOrbit
	// rest lists the points of no free orbit. They are the quotient's first points. Then each free orbit has
	// two, which trade places if its pieces arrive in odd order.
	rest []uint16
	// rank is a point's index in rest, or that of its place in its orbit.
	rank     []uint16
	quotient *Chain[uint16]
}

// newSplit returns a split that is usable once its quotient is complete.
func newSplit(free []FreeOrbit, generators []Perm, n int) *split {
	s := &split{free: slices.Clone(free), rank: make([]uint16, n)}
	// Pieces of several points are the likeliest to differ, so a match should meet their parities first.
	slices.SortStableFunc(s.free, func(a, b FreeOrbit) int { return len(b.Places[0]) - len(a.Places[0]) })
	isFree := make([]bool, n)
	for _, orbit := range free {
		for rank, place := range orbit.Places {
			for _, point := range place {
				isFree[point], s.rank[point] = true, uint16(rank)
			}
		}
	}
	for point := range n {
		if !isFree[point] {
			s.rank[point] = uint16(len(s.rest))
			s.rest = append(s.rest, uint16(point))
		}
	}
	images := make([]Perm, len(generators))
	for i, generator := range generators {
		images[i] = s.project(generator)
	}
	s.quotient = startChain(perm.Identity(len(images[0])), images)
	return s
}

// parityPoint returns the first of a free orbit's two points in the quotient.
func (s *split) parityPoint(orbit int) int { return len(s.rest) + 2*orbit }

func (s *split) project(p Perm) Perm {
	image := perm.Identity(s.parityPoint(len(s.free)))
	for i, point := range s.rest {
		image[i] = s.rank[p[point]]
	}
	for o, orbit := range s.free {
		inside := make(Perm, len(orbit.Places))
		for rank, place := range orbit.Places {
			inside[rank] = s.rank[p[place[0]]]
		}
		if at := s.parityPoint(o); !perm.IsIdentity(inside) && perm.IsOdd(inside) {
			image[at], image[at+1] = image[at+1], image[at]
		}
	}
	return image
}

// An arrangement is a permutation of one free orbit's places.
type arrangement struct {
	from Perm
	// exchange names two places that trade their pieces if the parity has to change.
	exchange [2]int
	// twins counts the pieces that look like an earlier one. With any, the exchange cannot be seen.
	twins int
	// complete means that every place gets the piece that it wants.
	complete bool
}

// lift returns the element with an image in the quotient, and some arrangements but for their parity.
func (s *split) lift(image Perm, arrangements []arrangement) Perm {
	p := make(Perm, len(s.rank))
	for i, point := range s.rest {
		p[point] = s.rest[image[i]]
	}
	for o, a := range arrangements {
		from := slices.Clone(a.from)
		if at := s.parityPoint(o); perm.IsOdd(from) != (int(image[at]) != at) {
			i, j := a.exchange[0], a.exchange[1]
			from[i], from[j] = from[j], from[i]
		}
		places := s.free[o].Places
		for rank, place := range places {
			for i, point := range place {
				p[point] = places[from[rank]][i]
			}
		}
	}
	return p
}

func (s *split) Order() *big.Int {
	order := s.quotient.Order()
	for _, orbit := range s.free {
		order.Mul(order, new(big.Int).MulRange(3, int64(len(orbit.Places))))
	}
	return order
}

// Random returns a uniformly random element.
func (s *split) Random(rng *rand.Rand) Perm {
	arrangements := make([]arrangement, len(s.free))
	for o, orbit := range s.free {
		from := perm.Identity(len(orbit.Places))
		rng.Shuffle(len(from), func(i, j int) { from[i], from[j] = from[j], from[i] })
		arrangements[o] = arrangement{from: from, exchange: [2]int{0, 1}}
	}
	return s.lift(s.quotient.Random(rng), arrangements)
}

// coloursOn returns the colours of some points.
func coloursOn(colours, points []uint16) []uint16 {
	on := make([]uint16, len(points))
	perm.Compose(on, colours, points)
	return on
}

// arrange gives as many places as it can the piece that they want, and the others what is left.
func arrange(orbit FreeOrbit, pair Pair) arrangement {
	look := func(c []uint16, rank int) string { return perm.Key(coloursOn(c, orbit.Places[rank])) }
	a := arrangement{from: make(Perm, len(orbit.Places)), exchange: [2]int{0, 1}}
	holders := map[string][]uint16{}
	for rank := range orbit.Places {
		piece := look(pair.Start, rank)
		holders[piece] = append(holders[piece], uint16(rank))
	}
	var unfilled []int
	used := make([]bool, len(a.from))
	wanting := map[string]int{}
	for rank := range orbit.Places {
		piece := look(pair.Goal, rank)
		if twin, ok := wanting[piece]; ok {
			a.exchange = [2]int{twin, rank}
			a.twins++
		}
		wanting[piece] = rank
		if len(holders[piece]) == 0 {
			unfilled = append(unfilled, rank)
			continue
		}
		a.from[rank], holders[piece] = holders[piece][0], holders[piece][1:]
		used[a.from[rank]] = true
	}
	for _, rank := range unfilled {
		spare := slices.Index(used, false)
		a.from[rank], used[spare] = uint16(spare), true
	}
	a.complete = len(unfilled) == 0
	return a
}

// reduce returns a pair as the quotient sees it. An orbit with twins has the same colour on both its points.
func (s *split) reduce(pair Pair) (Pair, []arrangement) {
	reduced := Pair{Start: coloursOn(pair.Start, s.rest), Goal: coloursOn(pair.Goal, s.rest)}
	arrangements := make([]arrangement, len(s.free))
	for o, orbit := range s.free {
		a := arrange(orbit, pair)
		arrangements[o] = a
		switch {
		case a.twins > 0:
			reduced.Start, reduced.Goal = append(reduced.Start, 0, 0), append(reduced.Goal, 0, 0)
		case perm.IsOdd(a.from):
			reduced.Start, reduced.Goal = append(reduced.Start, 1, 0), append(reduced.Goal, 0, 1)
		default:
			reduced.Start, reduced.Goal = append(reduced.Start, 0, 1), append(reduced.Goal, 0, 1)
		}
	}
	return reduced, arrangements
}

// match returns an element that leaves no point wrong, or else one that the wildcards allow. If it returns
// nil, no exact match exists. That none exists with the wildcards is only proved if final is true.
func (s *split) match(work *meter, pair Pair) (element Perm, final bool, err error) {
	reduced, arrangements := s.reduce(pair)
	complete := !slices.ContainsFunc(arrangements, func(a arrangement) bool { return !a.complete })
	// A wrong parity spoils two points of the quotient, and at least one of the puzzle.
	for ; reduced.Wildcards <= 2*pair.Wildcards; reduced.Wildcards++ {
		image, err := match(work, s.quotient, reduced, 0)
		if err != nil {
			return nil, false, err
		}
		if image == nil {
			continue
		}
		if element := s.lift(image, arrangements); pair.Wrong(element) <= pair.Wildcards {
			return element, true, nil
		}
		return nil, pair.Wildcards == 0, nil
	}
	return nil, complete || pair.Wildcards == 0, nil
}

// rigid reports whether only the identity leaves a colouring as it is.
func (s *split) rigid(work *meter, goal []uint16) (bool, error) {
	reduced, arrangements := s.reduce(Pair{Start: goal, Goal: goal})
	if slices.ContainsFunc(arrangements, func(a arrangement) bool { return a.twins > 1 }) {
		return false, nil // two exchanges of twins are an even permutation
	}
	other, err := match(work, s.quotient, reduced, 1)
	return other == nil && err == nil, err
}

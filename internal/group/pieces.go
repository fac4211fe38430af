package group

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A piece is a set of points that travel together, as the stickers of a cube's corner do: where one of them is
// tells where the others are. The pieces that the moves mix among themselves are a kind.

// A Follower finds out whether two points travel together.
type Follower[P perm.Point] struct {
	generators [][]P
	pairs      [][2]P
	mate       []P // by the first point of a pair, its second plus 1; else 0
}

// NewFollower returns a follower for generators of n points. The largest P must not be a point.
func NewFollower[P perm.Point](n int, generators [][]P) *Follower[P] {
	return &Follower[P]{generators: generators, mate: make([]P, n)}
}

// Follow returns the places to which the generators can take two points, or nil if that of the leader does not
// tell that of the other. The leader's come in the same order whatever the other is. The result is valid until
// the next call.
func (f *Follower[P]) Follow(leader, other P) [][2]P {
	for _, pair := range f.pairs {
		f.mate[pair[0]] = 0
	}
	f.mate[leader] = other + 1
	f.pairs = append(f.pairs[:0], [2]P{leader, other})
	for i := 0; i < len(f.pairs); i++ {
		from := f.pairs[i]
		for _, g := range f.generators {
			at, beside := g[from[0]], g[from[1]]
			if f.mate[at] == 0 {
				f.mate[at] = beside + 1
				f.pairs = append(f.pairs, [2]P{at, beside})
			} else if f.mate[at] != beside+1 {
				return nil
			}
		}
	}
	return f.pairs
}

// A kind lists the poses that the moves can give one piece. A pose is the points of the piece, in the order in
// which they hold its stickers. A piece that can be twisted has several poses in one place.
type kind [][]uint16

// findKinds returns the kinds of piece on some orbits, in the order of those. The first pose of a kind has its
// points in the order of the orbits too.
func findKinds(work *meter, n int, generators []Perm, orbits [][]uint16) (kinds []kind, err error) {
	mates, err := possibleMates(work, n, generators, orbits)
	if err != nil {
		return nil, err
	}
	follower, taken := NewFollower(n, generators), make([]bool, n)
	for _, orbit := range orbits {
		if taken[orbit[0]] || len(orbit) == 1 {
			continue
		}
		poses := make(kind, len(orbit))
		for _, other := range mates[orbit[0]] {
			for i, pair := range follower.Follow(orbit[0], other) {
				poses[i] = append(poses[i], pair[1])
				taken[pair[1]] = true
			}
			if err := work.spend(2 * len(follower.pairs) * len(generators)); err != nil {
				return nil, err
			}
		}
		kinds = append(kinds, poses)
	}
	return kinds, nil
}

// possibleMates returns, for each point of some orbits, those that could be of its piece: their orbit is as large,
// and the same moves leave them alone. They come orbit by orbit.
func possibleMates(work *meter, n int, generators []Perm, orbits [][]uint16) ([][]uint16, error) {
	const prime = 0x100000001b3 // a collision of this hash only costs a closer look
	movers := make([]uint64, n)
	for i, generator := range generators {
		if err := work.spend(n); err != nil {
			return nil, err
		}
		for point, from := range generator {
			if int(from) != point {
				movers[point] = (movers[point] + uint64(i) + 1) * prime
			}
		}
	}
	type class struct {
		movers uint64
		orbit  int
	}
	members := map[class][]uint16{}
	for _, orbit := range orbits {
		for _, point := range orbit {
			own := class{movers[point], len(orbit)}
			members[own] = append(members[own], point)
		}
	}
	mates := make([][]uint16, n)
	for _, points := range members {
		for _, point := range points {
			mates[point] = points
		}
	}
	return mates, nil
}

// A Piece is a set of points that travel together.
type Piece struct {
	Points []uint16
	// Orbit lists where the first point can be, and Places[i] where all are when it is at Orbit[i].
	Orbit  []uint16
	Places [][]uint16
}

// Matches returns the indexes into Orbit at which a state has the colours that the piece has in a goal.
func (p Piece) Matches(state, goal []uint16) (ranks []int) {
	for rank, places := range p.Places {
		if slices.EqualFunc(places, p.Points, func(a, b uint16) bool { return state[a] == goal[b] }) {
			ranks = append(ranks, rank)
		}
	}
	return ranks
}

// Pieces returns the points that can move, grouped into pieces, orbit by orbit. The points of each piece are in
// the order of the orbits.
func (g *Group) Pieces() (pieces []Piece) {
	kinds, _ := findKinds(&meter{ctx: context.Background()}, g.degree, g.generators, g.orbits) // nothing ends it
	position := perm.Inverse(slices.Concat(g.orbits...))
	taken := make([]bool, g.degree)
	for _, poses := range kinds {
		slices.SortFunc(poses, slices.Compare)
		orbit := make([]uint16, len(poses))
		for i, pose := range poses {
			orbit[i] = pose[0]
		}
		for _, home := range poses {
			if taken[home[0]] {
				continue
			}
			stickers := perm.Identity(len(home))
			slices.SortFunc(stickers, func(a, b uint16) int { return int(position[home[a]]) - int(position[home[b]]) })
			piece := Piece{Points: perm.Then(home, stickers), Orbit: orbit}
			for _, pose := range poses {
				piece.Places = append(piece.Places, perm.Then(pose, stickers))
			}
			pieces = append(pieces, piece)
			for _, point := range home {
				taken[point] = true
			}
		}
	}
	return pieces
}

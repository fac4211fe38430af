package group

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A FreeOrbit is a set of places whose pieces the group can put in any even order, while it fixes every other point.
type FreeOrbit struct {
	// Places lists the points of each place, in an order that the group keeps.
	Places [][]uint16
}

// FreeOrbits returns the orbits of at least 8 places that are proved to be free.
func (g *Group) FreeOrbits(ctx context.Context) ([]FreeOrbit, error) {
	return g.free.get(&meter{ctx: ctx})
}

const (
	// freeTries random elements are looked at. About one in seven tells anything about a given orbit.
	freeTries = 200
	// After each remixEvery tries, the generators are mixed in again.
	remixEvery = 20
)

// A freeFinder proves orbits free. It can be interrupted and resumed.
//
// Say that an element has a cycle of prime length p on an orbit of m points, with m/2 < p < m-2. By Jordan's
// theorem the group makes every even permutation of that orbit. If the element's order on another orbit is
// prime to p, one of its powers fixes that orbit and not the first. The subgroup that fixes the other orbit
// is normal, so it too makes every even permutation of the first. Commutators of two such subgroups fix
// two orbits and still make them all, and so on. It is therefore enough to untie the orbits two at a time.
type freeFinder struct {
	generators []Perm
	orbits     [][]uint16
	orbitOf    []int
	elements   *mixer[uint16]
	follower   *Follower[uint16]
	tries      int
	// tied has, for each orbit that has shown a prime cycle, the orbits that have always shown one with it.
	tied [][]int
}

func newFreeFinder(generators []Perm, orbits [][]uint16, n int) *freeFinder {
	f := &freeFinder{generators: generators, orbits: orbits, orbitOf: make([]int, n), tied: make([][]int, len(orbits))}
	for o, orbit := range orbits {
		for _, point := range orbit {
			f.orbitOf[point] = o
		}
	}
	if len(orbits[len(orbits)-1]) >= smallestCell {
		f.elements = mixerOf(generators)
		f.follower = NewFollower(n, generators)
		f.tries = freeTries
	}
	return f
}

func (f *freeFinder) find(work *meter) ([]FreeOrbit, error) {
	for ; f.tries > 0; f.tries-- {
		// The mixer's few slots may generate a subgroup that ties orbits, so the generators keep joining in.
		if f.tries%remixEvery == 0 && len(f.elements.unmixed) == 0 {
			f.elements.unmixed = f.generators
		}
		element, err := f.elements.next(work)
		if err != nil {
			return nil, err
		}
		f.untie(element)
	}
	var free []FreeOrbit
	for o, tied := range f.tied {
		if len(tied) > 0 && tied[0] == o {
			if places := f.places(tied); places != nil {
				free = append(free, FreeOrbit{places})
			}
		}
	}
	return free, nil
}

func (f *freeFinder) untie(element Perm) {
	cycles := perm.Cycles(element)
	// showing has, for a prime, the orbits on which it divides the element's order.
	showing := map[int][]int{}
	for _, cycle := range cycles {
		o, p := f.orbitOf[cycle[0]], len(cycle)
		if !fitsJordan(p, len(f.orbits[o])) || !isPrime(p) {
			continue
		}
		if showing[p] == nil {
			showing[p] = f.orbitsWithMultiple(cycles, p)
		}
		if f.tied[o] == nil {
			f.tied[o] = slices.Clone(showing[p])
		}
		f.tied[o] = slices.DeleteFunc(f.tied[o], func(other int) bool {
			_, shows := slices.BinarySearch(showing[p], other)
			return !shows
		})
	}
}

func (f *freeFinder) orbitsWithMultiple(cycles [][]uint16, p int) (orbits []int) {
	for _, cycle := range cycles {
		if len(cycle)%p == 0 {
			orbits = append(orbits, f.orbitOf[cycle[0]])
		}
	}
	slices.Sort(orbits)
	return slices.Compact(orbits)
}

// places returns some tied orbits as one orbit of pieces, or nil if they do not all move as the first does.
func (f *freeFinder) places(tied []int) [][]uint16 {
	leader := f.orbits[tied[0]]
	places := make([][]uint16, len(leader))
	for _, o := range tied {
		if len(f.orbits[o]) != len(leader) {
			return nil
		}
		var pairs [][2]uint16
		for _, point := range f.orbits[o] {
			if pairs = f.follower.Follow(leader[0], point); pairs != nil {
				break
			}
		}
		if pairs == nil {
			return nil
		}
		for _, pair := range pairs {
			i, _ := slices.BinarySearch(leader, pair[0])
			places[i] = append(places[i], pair[1])
		}
	}
	return places
}

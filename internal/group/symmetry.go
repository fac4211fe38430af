package group

import (
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A Symmetry renumbers the points so that the generators only change their names, as a mirror does with a ring
// and 48 turns and reflections do with a cube.
type Symmetry struct {
	// Points has the new number of each point, and Names the index of the generator that each turns into.
	Points Perm
	Names  []uint16
}

const (
	mostSymmetries = 240
	// unnamed stands for a point or a generator that has no image yet.
	unnamed = 1<<16 - 1
)

// Symmetries returns symmetries that rename the generators in different ways, the identity first. They fix the
// points that the whole group fixes. Unless colours is nil, they keep points of one colour alike.
//
// The search stops after 240, or when it has looked at effort points, so there may be more.
func (g *Group) Symmetries(colours []uint16, effort int) []Symmetry {
	n, count := g.degree, len(g.generators)
	s := symmetrySearch{
		Group:      g,
		Symmetry:   Symmetry{slices.Repeat(Perm{unnamed}, n), slices.Repeat([]uint16{unnamed}, count)},
		pointTaken: make([]bool, n),
		nameTaken:  make([]bool, count),
		cycleTypes: make([][]int, count),
		colours:    colours,
		effort:     effort,
		found:      []Symmetry{{perm.Identity(n), perm.Identity(count)}},
	}
	for _, orbit := range g.orbits {
		if len(orbit) == 1 {
			s.Points[orbit[0]], s.pointTaken[orbit[0]] = orbit[0], true
		}
	}
	s.extend()
	return s.found
}

// A symmetrySearch backtracks over a partial symmetry. Once a point and a generator have their images, so has
// the point that the generator takes it to, and a few choices settle all the rest.
type symmetrySearch struct {
	*Group
	Symmetry
	// mapped and named list the points and the generators that have images, in the order in which they got them.
	mapped, named         []uint16
	pointTaken, nameTaken []bool // by image

	cycleTypes [][]int
	colours    []uint16
	effort     int // that is left
	found      []Symmetry
}

func (s *symmetrySearch) exhausted() bool { return s.effort < 0 || len(s.found) >= mostSymmetries }

// extend tries each image for one more generator, or else for one more point.
func (s *symmetrySearch) extend() {
	if generator, anchor, ok := s.anchored(); ok {
		s.tryNames(generator, anchor)
		return
	}
	s.effort -= s.degree + len(s.found)
	if slices.ContainsFunc(s.found, func(other Symmetry) bool { return slices.Equal(other.Names, s.Names) }) {
		return
	}
	if point := slices.Index(s.Points, unnamed); point >= 0 {
		s.tryImages(uint16(point))
	} else if s.keepsAlike() {
		s.found = append(s.found, Symmetry{slices.Clone(s.Points), slices.Clone(s.Names)})
	}
}

// anchored returns a generator that has no image, and a point that it moves and that has one.
func (s *symmetrySearch) anchored() (generator, anchor uint16, ok bool) {
	for i, name := range s.Names {
		if name != unnamed {
			continue
		}
		for _, point := range s.mapped {
			s.effort--
			if s.generators[i][point] != point {
				return uint16(i), point, true
			}
		}
	}
	return 0, 0, false
}

func (s *symmetrySearch) tryNames(generator, anchor uint16) {
	known := len(s.mapped)
	s.named = append(s.named, generator)
	for name := range uint16(len(s.generators)) {
		if s.nameTaken[name] || s.exhausted() {
			continue
		}
		s.Names[generator], s.nameTaken[name] = name, true
		// Most wrong names fail at the anchor.
		fits := s.link(generator, anchor) && slices.Equal(s.cycleType(generator), s.cycleType(name))
		for i := 0; fits && i < known; i++ {
			fits = s.link(generator, s.mapped[i])
		}
		if fits && s.propagate(known) {
			s.extend()
		}
		s.unmap(known)
		s.Names[generator], s.nameTaken[name] = unnamed, false
	}
	s.named = s.named[:len(s.named)-1]
}

func (s *symmetrySearch) tryImages(point uint16) {
	known, found := len(s.mapped), len(s.found)
	for image := range uint16(s.degree) {
		isFound := len(s.named) == len(s.generators) && len(s.found) > found // one renumbering for these names will do
		if isFound || s.exhausted() {
			return
		}
		if s.assign(point, image) && s.propagate(known) {
			s.extend()
		}
		s.unmap(known)
	}
}

// propagate follows the named generators from the points that were mapped after so many, and reports whether
// the images that they force agree.
func (s *symmetrySearch) propagate(known int) bool {
	for i := known; i < len(s.mapped); i++ {
		for _, generator := range s.named {
			if !s.link(generator, s.mapped[i]) {
				return false
			}
		}
	}
	return true
}

// link maps the point that a named generator takes a mapped one to, and reports whether it could.
func (s *symmetrySearch) link(generator, point uint16) bool {
	return s.assign(s.generators[generator][point], s.generators[s.Names[generator]][s.Points[point]])
}

// assign gives a point an image, unless either has another partner.
func (s *symmetrySearch) assign(point, image uint16) bool {
	s.effort--
	if s.Points[point] != unnamed || s.pointTaken[image] {
		return s.Points[point] == image
	}
	s.Points[point], s.pointTaken[image] = image, true
	s.mapped = append(s.mapped, point)
	return true
}

// unmap takes back the images of all but the first so many points.
func (s *symmetrySearch) unmap(kept int) {
	for _, point := range s.mapped[kept:] {
		s.pointTaken[s.Points[point]] = false
		s.Points[point] = unnamed
	}
	s.mapped = s.mapped[:kept]
}

// cycleType returns the sorted lengths of a generator's cycles.
func (s *symmetrySearch) cycleType(generator uint16) []int {
	lengths := &s.cycleTypes[generator]
	if *lengths == nil {
		for _, cycle := range perm.Cycles(s.generators[generator]) {
			*lengths = append(*lengths, len(cycle))
		}
		slices.Sort(*lengths)
	}
	return *lengths
}

// keepsAlike reports whether points of one colour have images of one colour.
func (s *symmetrySearch) keepsAlike() bool {
	recoloured := map[uint16]uint16{}
	for point, colour := range s.colours {
		image := s.colours[s.Points[point]]
		if known, ok := recoloured[colour]; ok && known != image {
			return false
		}
		recoloured[colour] = image
	}
	return true
}

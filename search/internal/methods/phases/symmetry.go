package phases

import (
	"slices"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/internal/perm"
	"github.com/cayleyd/cayleyd/kernel"
)

// symmetryEffort is how many points the search for symmetries may look at. Any that it misses only cost path length.
const symmetryEffort = 10_000_000

// A symmetry renumbers the points so that steps become steps of the same cost, and alike points stay alike.
// A cube has 48: its rotations and reflections. It turns a state x into points∘x∘inverse.
type symmetry struct {
	points, inverse kernel.Rows
	// steps has what each step turns into, and back what it comes from.
	steps, back []uint8
}

func mapSteps(set stepSet, to []uint8) (image stepSet) {
	for s := range set.each() {
		image |= only(int(to[s]))
	}
	return image
}

// findSymmetries returns the identity first. What turns moves into moves turns their powers into steps of the
// same cost.
func findSymmetries(m *model) (symmetries []symmetry) {
	var moves []group.Perm
	stepWith := map[string]uint8{}
	for s := range m.steps {
		stepWith[string(m.row(s))] = uint8(s)
		if m.cost(s) == 1 {
			moves = append(moves, m.Unpack(nil, m.row(s)))
		}
	}
	for _, found := range group.New(m.Degree(), moves).Symmetries(m.Unpack(nil, m.labels), symmetryEffort) {
		turn := symmetry{points: m.Pack(found.Points), inverse: m.Pack(perm.Inverse(found.Points))}
		for s := range m.steps {
			turned := m.product(m.product(turn.points, m.row(s)), turn.inverse)
			turn.steps = append(turn.steps, stepWith[string(turned)])
		}
		turn.back = perm.Inverse(turn.steps)
		symmetries = append(symmetries, turn)
	}
	return symmetries
}

// symmetriesOf returns those that turn a set of steps into itself, the identity first.
func (m *model) symmetriesOf(steps stepSet) (own []*symmetry) {
	for i := range m.symmetries {
		if mapSteps(steps, m.symmetries[i].steps) == steps {
			own = append(own, &m.symmetries[i])
		}
	}
	return own
}

// views returns the symmetries of a group that turn different subgroups into the given one, the identity
// first. A cube has three for Kociemba's subgroup, one for each axis. One table serves them all.
func (m *model) views(group, subgroup stepSet) (views []*symmetry) {
	var seen []stepSet
	for _, view := range m.symmetriesOf(group) {
		if source := mapSteps(subgroup, view.back); !slices.Contains(seen, source) {
			seen = append(seen, source)
			views = append(views, view)
		}
	}
	return views
}

// images returns what the symmetries make of some steps, in ascending order.
func (m *model) images(steps stepSet) []stepSet {
	images := make([]stepSet, len(m.symmetries))
	for i, s := range m.symmetries {
		images[i] = mapSteps(steps, s.steps)
	}
	slices.Sort(images)
	return slices.Compact(images)
}

package phases

import (
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
	"github.com/cayleyd/cayleyd/kernel"
)

// marks are what a subgroup never changes, so they must be in place before its phase can begin.
type marks struct {
	// colour maps each point to the first of its orbit. That covers solved pieces and orientations.
	colour kernel.Rows
	// mate maps each point to one that the subgroup always moves along with it, or else to itself.
	// That covers the paired edges of a large cube.
	mate kernel.Rows
}

// marksOf returns the marks of a subgroup, without the mates that the larger group keeps together anyway.
func (m *model) marksOf(group, subgroup stepSet) marks {
	k := marks{m.orbits(subgroup, true), m.Identity()}
	inGroup, inSubgroup := m.follower(group), m.follower(subgroup)
	size := make([]int, m.Degree())
	for p, loose := range m.loose {
		size[k.colour[p]]++
		if loose {
			size[k.colour[p]] = -maxPoints // one cannot tell which of the alike pieces is the mate
		}
	}
	for p := range m.Degree() {
		if size[p] <= 1 {
			continue
		}
		for q := range m.Degree() {
			if q == p || size[k.colour[q]] != size[p] {
				continue
			}
			mates := inSubgroup.Follow(byte(p), byte(q))
			if mates == nil || inGroup.Follow(byte(p), byte(q)) != nil {
				continue
			}
			for _, pair := range mates {
				k.mate[pair[0]] = pair[1]
			}
			break
		}
	}
	return k
}

// A keyer gives each state of a phase a short row, its key, that shows where the marks are. States with
// different keys are in different cosets of the subgroup.
//
// A key has a slot for each point whose colour can vary, and then one for each point whose mate can. A colour
// is written as its first slot, and a mate as the slot where it lies now. So a word acts on a key by one
// shuffle of the slots, and if there are mates by a second one of the values.
type keyer struct {
	*kernel.Layout
	marks
	elements *kernel.Layout
	// coloured and mated list the points of the two kinds of slot.
	coloured, mated []byte
	// colourSlot and mateSlot map points to slots. gather is coloured as a row of elements.
	colourSlot, mateSlot, gather kernel.Rows
	// home is the key of the subgroup itself.
	home kernel.Rows
}

// newKeyer returns nil if keys would be empty or too long.
func newKeyer(m *model, group, subgroup stepSet) *keyer {
	k := &keyer{marks: m.marksOf(group, subgroup), elements: m.Layout}
	orbit := m.orbits(group, false)
	var hasColours, hasMates [maxPoints]bool
	for p := range m.Degree() {
		if k.colour[p] != k.colour[orbit[p]] {
			hasColours[orbit[p]] = true
		}
		if int(k.mate[p]) != p {
			hasMates[orbit[p]], hasMates[orbit[k.mate[p]]] = true, true
		}
	}
	for p := range m.Degree() {
		if hasColours[orbit[p]] {
			k.coloured = append(k.coloured, byte(p))
		}
		if hasMates[orbit[p]] {
			k.mated = append(k.mated, byte(p))
		}
	}
	slots := len(k.coloured) + len(k.mated)
	if slots == 0 || slots > maxPoints {
		return nil
	}
	k.Layout = m.WithDegree(slots)
	k.colourSlot, k.mateSlot, k.gather = m.Identity(), m.Identity(), m.Identity()
	copy(k.gather, k.coloured)
	for p := range m.Degree() {
		sameColour := func(q byte) bool { return k.colour[q] == k.colour[p] }
		k.colourSlot[p] = byte(max(0, slices.IndexFunc(k.coloured, sameColour)))
	}
	for i, p := range k.mated {
		k.mateSlot[p] = byte(len(k.coloured) + i)
	}
	k.home = k.blank(1)
	k.keys(k.home, m.Identity(), m.Make(2))
	return k
}

// blank returns room for so many keys, with the padding in place.
func (k *keyer) blank(count int) kernel.Rows { return slices.Repeat(k.Identity(), count) }

// keys writes the key of each state to blank rows. scratch is twice as large as states.
func (k *keyer) keys(dst, states, scratch kernel.Rows) {
	e := k.elements
	colours, gathered := scratch[:len(states)], scratch[len(states):]
	e.Compose(colours, k.colourSlot, states)
	e.Apply(gathered, colours, k.gather)
	for i := range e.Count(states) {
		key := k.Row(dst, i)
		copy(key[:len(k.coloured)], e.Row(gathered, i))
		if k.mated == nil {
			continue
		}
		x, where := e.Row(states, i), e.Row(colours, i)
		perm.Invert(where, x)
		for slot, p := range k.mated {
			key[len(k.coloured)+slot] = k.mateSlot[where[k.mate[x[p]]]]
		}
	}
}

// action returns how an element of the group shuffles the slots of a key, and how it renames the values.
func (k *keyer) action(x kernel.Rows) (slots, values kernel.Rows) {
	slots, values = k.Identity(), k.Identity()
	var slotOf [maxPoints]byte
	for slot, p := range k.coloured {
		slotOf[p] = byte(slot)
	}
	for slot, p := range k.coloured {
		slots[slot] = slotOf[x[p]]
	}
	for _, p := range k.mated {
		slots[k.mateSlot[p]] = k.mateSlot[x[p]]
		values[k.mateSlot[x[p]]] = k.mateSlot[p]
	}
	return slots, values
}

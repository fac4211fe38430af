package group

import (
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A mixer is a source of well-mixed elements, by product replacement.
type mixer[P perm.Point] struct {
	slots   [][]P
	unmixed [][]P // generators that found no slot, and have yet to be multiplied onto one
	product []P
	compose func(dst, p, q []P)
	rng     *rand.Rand
}

func newMixer[P perm.Point](
	generators [][]P, slots int, identity []P, compose func(dst, p, q []P), source rand.Source,
) *mixer[P] {
	m := &mixer[P]{slots: make([][]P, slots), product: slices.Clone(identity), compose: compose, rng: rand.New(source)}
	for i := range m.slots {
		m.slots[i] = slices.Clone(generators[i%len(generators)])
	}
	m.unmixed = generators[min(slots, len(generators)):]
	return m
}

// mixerOf returns a mixer with few slots, since a puzzle may have thousands of large generators.
func mixerOf(generators []Perm) *mixer[uint16] {
	return newMixer(generators, 10, perm.Identity(len(generators[0])), perm.Compose, rand.NewPCG(2, 2))
}

// next mixes in the generators that are left, and returns an element as stir does.
func (m *mixer[P]) next(work *meter) ([]P, error) {
	for len(m.unmixed) > 0 {
		if err := work.spend(len(m.product)); err != nil {
			return nil, err
		}
		slot := m.slots[m.rng.IntN(len(m.slots))]
		m.compose(slot, m.unmixed[0], slot)
		m.unmixed = m.unmixed[1:]
	}
	if err := work.spend(6 * len(m.product)); err != nil {
		return nil, err
	}
	return m.stir(), nil
}

// stir multiplies one slot onto another, and returns an element that is valid until the next call.
func (m *mixer[P]) stir() []P {
	i := m.rng.IntN(len(m.slots))
	other := (i + 1 + m.rng.IntN(len(m.slots)-1)) % len(m.slots)
	m.compose(m.slots[i], m.slots[other], m.slots[i])
	m.compose(m.product, m.slots[i], m.product)
	return m.product
}

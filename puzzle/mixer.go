package puzzle

import (
	"math/rand/v2"
	"slices"
)

// A mixer is a source of well-mixed elements, by product replacement.
type mixer struct {
	slots   []Perm
	unmixed []Perm // generators that found no slot, and have yet to be multiplied onto one
	product Perm
	rng     *rand.Rand
}

func newMixer(generators []Perm) *mixer {
	m := &mixer{slots: make([]Perm, 10), product: Identity(len(generators[0])), rng: rand.New(rand.NewPCG(2, 2))}
	for i := range m.slots {
		m.slots[i] = slices.Clone(generators[i%len(generators)])
	}
	m.unmixed = generators[min(len(m.slots), len(generators)):]
	return m
}

// next returns an element that is valid until the next call.
func (m *mixer) next(work *meter) (Perm, error) {
	for len(m.unmixed) > 0 {
		if err := work.spend(len(m.product)); err != nil {
			return nil, err
		}
		slot := m.slots[m.rng.IntN(len(m.slots))]
		compose(slot, m.unmixed[0], slot)
		m.unmixed = m.unmixed[1:]
	}
	if err := work.spend(6 * len(m.product)); err != nil {
		return nil, err
	}
	i := m.rng.IntN(len(m.slots))
	other := (i + 1 + m.rng.IntN(len(m.slots)-1)) % len(m.slots)
	compose(m.slots[i], m.slots[other], m.slots[i])
	return compose(m.product, m.slots[i], m.product), nil
}

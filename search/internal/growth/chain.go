package growth

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/internal/group"
)

// A level is one step of a stabiliser chain.
type level = group.Level[uint16]

// maxOrder leaves room above maxStates for the elements that only exchange equal labels.
const maxOrder = maxStates << 8

// smallChain returns the levels of a group that have more than the identity, for an order of all points.
// It returns nil if the group has more than maxOrder elements, or if ctx ends.
func smallChain(ctx context.Context, base []uint16, generators []group.Perm) []level {
	chain, err := group.SmallChain(ctx, base, generators, maxOrder)
	if err != nil {
		return nil
	}
	return slices.DeleteFunc(chain.Levels, func(l level) bool { return len(l.Reps) == 1 })
}

// orderOf returns the number of products that have a representative from each of some levels.
func orderOf(levels []level) int {
	order := 1
	for _, l := range levels {
		order *= len(l.Reps)
	}
	return order
}

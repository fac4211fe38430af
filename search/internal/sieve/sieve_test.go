package sieve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/kernel"
)

func TestEveryInstructionSetPassesTheSameKeys(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round, count := range []int{1, 15, 17, 1000, 300_001} {
		keys := make([]uint64, 2*count)
		for i := range keys {
			keys[i] = rng.Uint64() & 0x1f1f1f1f1f1f1f1f
		}
		var plain []int
		for _, set := range kernel.InstructionSets() {
			f := Filter{Set: set}
			f.Reset(count, round)
			f.Add(keys[:count])
			passed := slices.Collect(f.Sift(keys))
			if len(passed) < count || passed[count-1] != count-1 {
				t.Fatalf("%s lost some of %d keys", set, count)
			}
			if strangers := len(passed) - count; strangers > 1+count/50 {
				t.Errorf("%s let %d of %d strangers through", set, strangers, count)
			}
			if set == kernel.PureGo {
				plain = passed
			}
			if !slices.Equal(passed, plain) {
				t.Errorf("%s differs from plain Go on %d keys", set, count)
			}
		}
	}
}

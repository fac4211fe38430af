package distancebound

import (
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

// On a line of six, with swaps of neighbours.
func TestTheBoundIsHalfTheWayOrTheLongest(t *testing.T) {
	line := methodtest.Must(puzzle.Builtin("coxeter:6", 0))
	sorted := []uint16{0, 1, 2, 3, 4, 5}
	for name, c := range map[string]struct {
		start, goal     []uint16
		wildcards, want int
	}{
		"reversed":        {[]uint16{5, 4, 3, 2, 1, 0}, sorted, 0, (5 + 3 + 1 + 1 + 3 + 5) / 2},
		"two ends":        {[]uint16{5, 1, 2, 3, 4, 0}, sorted, 0, 5},
		"two wildcards":   {[]uint16{5, 4, 3, 2, 1, 0}, sorted, 2, (3 + 1 + 1 + 3) / 2},
		"repeated labels": {[]uint16{1, 1, 1, 0, 0, 0}, []uint16{0, 0, 0, 1, 1, 1}, 0, 3 + 2 + 1},
	} {
		each := methodtest.Between(line, c.start, c.goal)
		each.Target.Wildcards = c.wildcards
		work, _ := each.Task(t)
		if got := Method.Bound(work); got != c.want || got > each.Distance() {
			t.Errorf("%s: %d, not %d, where the distance is %d", name, got, c.want, each.Distance())
		}
	}
}

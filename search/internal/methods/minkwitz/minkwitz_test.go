package minkwitz

import (
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

func TestACompleteTableSpellsTheWholeGroup(t *testing.T) {
	for name, order := range map[string]string{"cube:3": "43252003274489856000", "lx:12": "479001600", "topspin:7,4": "2520"} {
		work, _ := methodtest.Random(name, 0).Task(t)
		if elements, _ := methodtest.Must(obtain(t.Context(), work)).measure(); elements.String() != order {
			t.Errorf("%s: %s elements, want %s", name, elements, order)
		}
		for seed := range uint64(5) {
			methodtest.Random(name, seed).Find(t, Method, puzzle.Word{0, 1, 0})
		}
	}
}

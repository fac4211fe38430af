package orbits_test

import (
	"math/rand/v2"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methods"
	"github.com/cayleyd/cayleyd/search/internal/methods/orbits"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
)

var method = orbits.Method(methods.Parts{})

// relabelled returns a random state of a built-in puzzle whose goal has other labels.
func relabelled(name string, label func(point int) int) methodtest.Case {
	p := methodtest.Must(puzzle.Builtin(name, 0))
	goal := make(puzzle.Perm, p.Degree())
	for point := range goal {
		goal[point] = uint16(label(point))
	}
	return methodtest.Between(p, goal.Then(p.Perm(p.RandomWord(1001, rand.New(rand.NewPCG(1, 1))))), goal)
}

// A cube of side 8 has 12 orbits. Appending their 3-cycles, of 8 moves or more, would take over 800 moves.
func TestMostOfEachCycleCancels(t *testing.T) {
	c := methodtest.Random("cube:8", 1)
	for _, each := range []methodtest.Case{c, c.Disguised(1)} {
		if path := each.Find(t, method); len(path) > 600 {
			t.Errorf("%s took %d moves", each.Puzzle.Name(), len(path))
		}
	}
}

func TestAnyLabels(t *testing.T) {
	for name, label := range map[string]func(int) int{
		"all differ, so every parity matters": func(point int) int { return point },
		"a few have twins":                    func(point int) int { return max(point, 11) },
		"two colours":                         func(point int) int { return point % 2 },
	} {
		t.Run(name, func(t *testing.T) {
			relabelled("cube:6", label).Find(t, method)
			relabelled("globe:4,4", label).Find(t, method)
		})
	}
}

func TestWildcardsSaveMoves(t *testing.T) {
	c := methodtest.Random("cube:8", 2)
	exact := c.Find(t, method)
	c.Target.Wildcards = 100
	if loose := c.Find(t, method); 10*len(loose) > 9*len(exact) {
		t.Errorf("100 wildcards took %d moves, and none took %d", len(loose), len(exact))
	}
}

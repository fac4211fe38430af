package group

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A twisty is the corners and edges of a puzzle. It says in a cuber's words why a state cannot be
// solved. Each reason is also a proof, and one that needs no chain for the whole of a large cube.
type twisty struct {
	kinds []pieceKind
	// The core is the first few kinds, as a small puzzle of their own. corePoints lists its points.
	core       *Chain[uint16]
	corePoints []uint16
	// repairs has a list for each kind of the core.
	repairs [][]repair
}

// A repair is what a cuber would do by taking pieces out. It acts on the points of the core.
type repair struct {
	fault string
	perm  Perm
}

const (
	// maxCorePoints takes in a megaminx, and corners with two kinds of edge of any cube.
	maxCorePoints = 120
	maxCoreKinds  = 3
	// maxCoreSteps bounds one match in the core, which takes long only where many pieces look alike.
	maxCoreSteps = 1 << 22
)

// newTwisty returns nil for a puzzle that has no corners.
func (g *Group) newTwisty(work *meter) (*twisty, error) {
	kinds, err := g.cornersAndEdges(work)
	if kinds == nil {
		return nil, err
	}
	t := &twisty{kinds: kinds}
	inCore := 0
	for _, kind := range kinds[:min(len(kinds), maxCoreKinds)] {
		points := kind.points()
		if len(t.corePoints)+len(points) > maxCorePoints {
			break
		}
		t.corePoints = append(t.corePoints, points...)
		inCore++
	}
	index := make([]uint16, g.degree)
	for i, point := range t.corePoints {
		index[point] = uint16(i)
	}
	images := make([]Perm, len(g.generators))
	for i, generator := range g.generators {
		for _, point := range t.corePoints {
			images[i] = append(images[i], index[generator[point]])
		}
	}
	t.core = startChain(perm.Identity(len(t.corePoints)), images)
	for _, kind := range kinds[:inCore] {
		t.repairs = append(t.repairs, repairsOf(kind, index, len(t.corePoints)))
	}
	return t, nil
}

// repairsOf returns doing nothing, each twist of one piece, and all these with two pieces swapped.
func repairsOf(k pieceKind, index []uint16, n int) []repair {
	home := k.poses[0]
	carry := func(p Perm, from, to pose) Perm {
		for sticker := range k.stickers {
			p[index[to[sticker]]] = index[from[sticker]]
		}
		return p
	}
	twisted := "an edge is flipped"
	if k.stickers == cornerStickers {
		twisted = "a corner is twisted"
	}
	repairs := []repair{{perm: perm.Identity(n)}}
	var other pose
	for _, at := range k.poses[1:] {
		if k.sorted(at) == k.sorted(home) {
			repairs = append(repairs, repair{twisted, carry(perm.Identity(n), home, at)})
		} else {
			other = at
		}
	}
	swap := repair{"two " + k.name() + "s are swapped", carry(carry(perm.Identity(n), home, other), other, home)}
	for _, twist := range repairs {
		repairs = append(repairs, twist.and(swap))
	}
	return repairs
}

// count returns the number of faults, for a repair that has any.
func (r repair) count() int { return strings.Count(r.fault, " and ") + 1 }

func (r repair) and(other repair) repair {
	both := repair{r.fault + other.fault, perm.Then(r.perm, other.perm)}
	if r.fault != "" && other.fault != "" {
		both.fault = r.fault + " and " + other.fault
	}
	return both
}

// wrongPiece looks for a piece that the goal does not have, in any pose that the moves can give it.
func (t *twisty) wrongPiece(pair Pair) (reason string) {
	for _, k := range t.kinds {
		inGoal, inAnyOrder := map[pose]int{}, map[pose]int{}
		for _, at := range k.poses {
			inGoal[k.colours(at, pair.Goal)]++
			inAnyOrder[k.sorted(k.colours(at, pair.Goal))]++
			inAnyOrder[k.sorted(k.colours(at, pair.Start))]--
		}
		for _, at := range k.poses {
			colours := k.colours(at, pair.Start)
			inGoal[colours]--
			if inGoal[colours] < 0 {
				return k.describeWrong(at, inAnyOrder[k.sorted(colours)] == 0)
			}
		}
	}
	return ""
}

func (k pieceKind) describeWrong(at pose, rightColours bool) string {
	var positions []string
	place := k.sorted(at)
	for _, point := range place[:k.stickers] {
		positions = append(positions, strconv.Itoa(int(point)+1))
	}
	piece := fmt.Sprintf("the %s at positions %s", k.name(), strings.Join(positions, ", "))
	switch {
	case !rightColours:
		return piece + " has no place in the goal that the moves can bring it to: " +
			"it has a wrong sticker, or is there once too often, or belongs where the moves do not reach"
	case k.stickers == edgeStickers:
		return piece + ", or one that looks like it, is flipped, and these moves cannot flip it"
	case k.turnsInPlace() == 1:
		return piece + " is twisted or has two stickers swapped, and these moves cannot twist it"
	}
	return piece + " has two of its stickers swapped, which makes it a mirror image"
}

// wrongAssembly returns why the core cannot be solved, or "" if it can or that is not quick to tell.
// The core's chain must be finished. The reason is the fewest faults whose repair makes it solvable.
func (t *twisty) wrongAssembly(work *meter, pair Pair) (reason string, err error) {
	var start Perm
	var goal []uint16
	for _, point := range t.corePoints {
		start = append(start, pair.Start[point])
		goal = append(goal, pair.Goal[point])
	}
	canBeSolved := func(start Perm) (bool, error) {
		limited := &meter{ctx: work.ctx, budget: maxCoreSteps}
		element, err := match(limited, t.core, Pair{Start: start, Goal: goal}, 0)
		if element == nil && err == nil {
			err = work.spend(limited.spent)
		}
		return element != nil, err
	}
	solvable, err := canBeSolved(start)
	if solvable || errors.Is(err, errOverBudget) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	var faults []string
	for _, r := range t.allRepairs()[1:] {
		if faults != nil && r.count() > 1 {
			break // single faults are all listed, since two corners swapped are as good as two edges
		}
		solvable, err := canBeSolved(perm.Then(start, r.perm))
		if err != nil && !errors.Is(err, errOverBudget) {
			break // the proof stands without the details
		}
		if solvable && !slices.Contains(faults, r.fault) {
			faults = append(faults, r.fault)
		}
	}
	if faults == nil {
		return "no sequence of moves puts its corners and edges right", nil
	}
	return strings.Join(faults, ", or ") + ", which no sequence of moves can undo", nil
}

// allRepairs returns each choice of one repair for every kind, those of the fewest faults first.
func (t *twisty) allRepairs() []repair {
	all := []repair{{perm: perm.Identity(len(t.corePoints))}}
	for _, ofKind := range t.repairs {
		var longer []repair
		for _, last := range ofKind {
			for _, first := range all {
				longer = append(longer, first.and(last))
			}
		}
		all = longer
	}
	slices.SortStableFunc(all[1:], func(a, b repair) int { return a.count() - b.count() })
	return all
}

package group

import (
	"cmp"
	"context"
	"fmt"
)

// A Pair is a start and a goal, with a colour for each point. No colour is as large as the number of points.
type Pair struct {
	Start, Goal []uint16
	// Wildcards is the number of points that may be left wrong.
	Wildcards int
}

// Wrong returns the number of points that differ from the goal after element acts on the start.
func (p Pair) Wrong(element Perm) int {
	wrong := 0
	for i, from := range element {
		if p.Start[from] != p.Goal[i] {
			wrong++
		}
	}
	return wrong
}

// Unreachable is the error that says why no element takes a start to a goal.
type Unreachable string

func (reason Unreachable) Error() string { return string(reason) }

// Reach returns an element that takes the start to the goal, with no point wrong if it can. If there is none, the
// error is an Unreachable. That names positions, each of which has width points.
func (g *Group) Reach(ctx context.Context, pair Pair, width int) (Perm, error) {
	work := &meter{ctx: ctx}

	// Each of the next two reasons, if it is not empty, rules out an exact match.
	var byOrbit, byPieces string
	point, misplaced := g.misplacedByOrbit(pair)
	if misplaced > 0 {
		byOrbit = fmt.Sprintf("no sequence of moves brings position %d, and the positions that it mixes with, "+
			"the labels that the goal has there", point/width+1)
	}
	giant, err := g.giant.get(work)
	if giant == nil && err == nil && width == 1 {
		byPieces, err = g.wrongPieces(work, pair)
	}
	ruledOut := misplaced > pair.Wildcards || byPieces != "" && pair.Wildcards == 0
	switch {
	case ruledOut:
		return nil, Unreachable(cmp.Or(byPieces, byOrbit))
	case err != nil:
		return nil, err
	case giant != nil:
		element, reason, err := giant.nearest(work, pair)
		if err == nil && pair.Wrong(element) > pair.Wildcards {
			return nil, Unreachable(reason)
		}
		return element, err
	}

	parts, err := g.split.get(work)
	if err != nil {
		return nil, err
	}
	if parts != nil {
		element, final, err := parts.match(work, pair)
		if element != nil || err != nil {
			return element, err
		}
		if final {
			return nil, Unreachable(cmp.Or(byPieces, byOrbit, bySplit))
		}
	}

	c, err := g.chain.get(work)
	if err != nil {
		return nil, err
	}
	var element Perm
	if byOrbit == "" && byPieces == "" {
		element, err = match(work, c, Pair{Start: pair.Start, Goal: pair.Goal}, 0)
	}
	if element == nil && err == nil && pair.Wildcards > 0 {
		element, err = match(work, c, pair, 0)
	}
	if element != nil || err != nil {
		return element, err
	}
	byOrder := fmt.Sprintf("the moves generate %s permutations, and none takes this state there", c.Order())
	return nil, Unreachable(cmp.Or(byPieces, byOrder))
}

const bySplit = "the moves cannot put the pieces of every orbit in order at once: " +
	"some piece is turned or put together wrongly, or some orbit needs a single exchange"

// wrongPieces returns why the corners and edges of a twisty puzzle cannot be solved, or "".
func (g *Group) wrongPieces(work *meter, pair Pair) (reason string, err error) {
	t, err := g.twisty.get(work)
	if t == nil {
		return "", err
	}
	if reason := t.wrongPiece(pair); reason != "" {
		return reason, nil
	}
	return t.wrongAssembly(work, pair)
}

// misplacedByOrbit returns how many points must stay wrong because their orbit lacks their label,
// and one of them.
func (g *Group) misplacedByOrbit(pair Pair) (example, wrong int) {
	have := make([]int, len(pair.Goal))
	for _, orbit := range g.orbits {
		for _, point := range orbit {
			have[pair.Start[point]]++
		}
		for _, point := range orbit {
			if have[pair.Goal[point]] == 0 {
				example, wrong = int(point), wrong+1
			} else {
				have[pair.Goal[point]]--
			}
		}
		for _, point := range orbit {
			have[pair.Start[point]] = 0
		}
	}
	return example, wrong
}

// Rigid reports whether only the identity leaves a colouring as it is. Some of its colours must repeat.
func (g *Group) Rigid(ctx context.Context, goal []uint16) (bool, error) {
	pair, work := Pair{Start: goal, Goal: goal}, &meter{ctx: ctx}
	giant, err := g.giant.get(work)
	if giant != nil || err != nil {
		return false, err // a giant is not worth a chain: at most a single pair of equal labels could be rigid
	}
	parts, err := g.split.get(work)
	if err != nil {
		return false, err
	}
	if parts != nil {
		return parts.rigid(work, goal)
	}
	c, err := g.chain.get(work)
	if err != nil {
		return false, err
	}
	other, err := match(work, c, pair, 1)
	return other == nil && err == nil, err
}

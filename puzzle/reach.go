package puzzle

import (
	"cmp"
	"context"
	"fmt"
)

// An UnreachableError is a proof that no word leads from a start to a goal.
type UnreachableError struct{ Reason string }

func (e *UnreachableError) Error() string { return "the goal is unreachable: " + e.Reason }

// Reach returns an element of the puzzle's group that takes the start to the goal, with no point
// wrong if it can. If there is none, the error is an *UnreachableError. Any other error means that
// the question is open. Reach returns within a few milliseconds of the end of ctx, and what it has
// learnt of the group by then is kept for the next call.
func (p *Puzzle) Reach(ctx context.Context, pair Pair) (Perm, error) {
	if err := p.Unlisted(); err != nil {
		return nil, err // its one listed move proves nothing
	}
	g, work := p.group(), &meter{ctx: ctx}

	// Each of the next two reasons, if it is not empty, rules out an exact match.
	var byOrbit, byPieces string
	point, misplaced := g.misplacedByOrbit(pair)
	if misplaced > 0 {
		byOrbit = fmt.Sprintf("no sequence of moves brings position %d, and the positions that it mixes with, "+
			"the labels that the goal has there", point*p.Size()/p.Degree()+1)
	}
	giant, err := g.giant.get(work)
	if giant == nil && err == nil && !p.signed {
		byPieces, err = g.wrongPieces(work, pair)
	}
	ruledOut := misplaced > pair.Wildcards || byPieces != "" && pair.Wildcards == 0
	switch {
	case ruledOut:
		return nil, &UnreachableError{cmp.Or(byPieces, byOrbit)}
	case err != nil:
		return nil, err
	case giant != nil:
		element, reason, err := giant.nearest(work, pair)
		if err == nil && pair.Wrong(element) > pair.Wildcards {
			return nil, &UnreachableError{reason}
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
			return nil, &UnreachableError{cmp.Or(byPieces, byOrbit, bySplit)}
		}
	}

	c, err := g.chain.get(work)
	if err != nil {
		return nil, err
	}
	var element Perm
	if byOrbit == "" && byPieces == "" {
		element, err = c.match(work, Pair{Start: pair.Start, Goal: pair.Goal}, 0)
	}
	if element == nil && err == nil && pair.Wildcards > 0 {
		element, err = c.match(work, pair, 0)
	}
	if element != nil || err != nil {
		return element, err
	}
	byOrder := fmt.Sprintf("the moves generate %s permutations, and none takes this state there", c.order())
	return nil, &UnreachableError{cmp.Or(byPieces, byOrder)}
}

const bySplit = "the moves cannot put the pieces of every orbit in order at once: " +
	"some piece is turned or put together wrongly, or some orbit needs a single exchange"

// wrongPieces returns why the corners and edges of a twisty puzzle cannot be solved, or "".
func (g *group) wrongPieces(work *meter, pair Pair) (reason string, err error) {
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
func (g *group) misplacedByOrbit(pair Pair) (example, wrong int) {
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

// Rigid reports whether only the identity leaves a colouring as it is. Its repeated labels then
// hide nothing, as on a 3×3×3 cube, where a sticker's neighbours tell it from the others of its colour.
func (p *Puzzle) Rigid(ctx context.Context, goal Colouring) (bool, error) {
	pair := Pair{Start: goal, Goal: goal}
	if pair.Distinct() {
		return true, nil
	}
	if err := p.Unlisted(); err != nil {
		return false, err
	}
	g, work := p.group(), &meter{ctx: ctx}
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
	other, err := c.match(work, pair, 1)
	return other == nil && err == nil, err
}

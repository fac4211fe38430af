package puzzle

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/cayleyd/cayleyd/internal/group"
)

// ErrGroupTooLarge is returned when a group's stabiliser chain does not fit its memory limit.
var ErrGroupTooLarge = group.ErrTooLarge

// newGroup leaves out the moves that undo earlier ones, since they generate nothing new.
func (p *Puzzle) newGroup() *group.Group {
	var generators []group.Perm
	for _, m := range p.distinct {
		if inverse, ok := p.Inverse(m); !ok || inverse >= m {
			generators = append(generators, p.def.Moves[m].Perm)
		}
	}
	return group.New(p.Degree(), generators)
}

// chainedTokens is the most signed tokens whose group is worked out like any other. More would take seconds.
const chainedTokens = 32

func (p *Puzzle) elements(ctx context.Context) (group.Elements, error) {
	// A signed family has every arrangement, unless it has been restricted to some of its moves.
	_, _, restricted := cutMoveList(p.Name())
	isLargeSigned := p.signed && !restricted && p.Size() > chainedTokens
	if p.rule != nil || isLargeSigned {
		return group.Full(p.Size(), p.Degree()/p.Size()), nil
	}
	return p.group().Elements(ctx)
}

// Orbits returns the sets of points that the moves mix among themselves, smallest first.
// The caller must not change them.
func (p *Puzzle) Orbits() [][]uint16 { return p.group().Orbits() }

// A FreeOrbit is a set of places whose pieces the moves can put in any even order, while every other point
// stays where it is. The 24 centres of one kind on a large cube are one, and so are 24 wings.
type FreeOrbit struct {
	// Places lists the points of each place. A piece has one point in a centre and two in a wing. The moves
	// keep their order: the first point of a piece is always on the first point of a place.
	Places [][]uint16
}

// FreeOrbits returns the orbits of at least 8 places that are proved to be free. It takes milliseconds
// at any size. The caller must not change them.
func (p *Puzzle) FreeOrbits(ctx context.Context) (free []FreeOrbit, err error) {
	found, err := p.group().FreeOrbits(ctx)
	for _, orbit := range found {
		free = append(free, FreeOrbit(orbit))
	}
	return free, err
}

// Order returns the number of permutations that the moves generate.
func (p *Puzzle) Order(ctx context.Context) (*big.Int, error) {
	all, err := p.elements(ctx)
	if err != nil {
		return nil, err
	}
	return all.Order(), nil
}

// RandomElement returns a permutation drawn uniformly from those that the moves generate.
func (p *Puzzle) RandomElement(ctx context.Context, rng *rand.Rand) (Perm, error) {
	all, err := p.elements(ctx)
	if err != nil {
		return nil, err
	}
	return all.Random(rng), nil
}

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
	element, err := p.group().Reach(ctx, pair.plain(), p.Degree()/p.Size())
	if reason, proved := errors.AsType[group.Unreachable](err); proved {
		return nil, &UnreachableError{string(reason)}
	}
	return element, err
}

// Rigid reports whether only the identity leaves a colouring as it is. Its repeated labels then
// hide nothing, as on a 3×3×3 cube, where a sticker's neighbours tell it from the others of its colour.
func (p *Puzzle) Rigid(ctx context.Context, goal Colouring) (bool, error) {
	if (Pair{Start: goal, Goal: goal}).Distinct() {
		return true, nil
	}
	if err := p.Unlisted(); err != nil {
		return false, err
	}
	return p.group().Rigid(ctx, goal)
}

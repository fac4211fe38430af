package route

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// A Visit converts to search.Visit.
type Visit struct{ Waypoint, Step int }

// Verify replays a path for a request that Check has accepted, and returns its visits to the waypoints. If it is no
// such route, fault says why.
func (r Request) Verify(
	ctx context.Context,
	game *rules.Game,
	path puzzle.Word,
) (visits []Visit, fault string, err error) {
	pending, err := r.checkpoints(game)
	if err != nil {
		return nil, "", err
	}
	// In a fixed order, and in a round trip, the last checkpoint is only for the end of the path.
	end := pending[len(pending)-1]
	hasEnd := r.Return || !r.AnyOrder
	if hasEnd {
		pending = pending[:len(pending)-1]
	}
	element := puzzle.Identity(r.Puzzle.Degree())
	for step := 0; ; step++ {
		for i := 0; i < len(pending) && (i == 0 || r.AnyOrder); {
			met, err := pending[i].isMet(element)
			if err != nil {
				return nil, "", err
			}
			if !met {
				i++
				continue
			}
			visits = append(visits, Visit{pending[i].waypoint, step})
			pending = slices.Delete(pending, i, i+1)
		}
		if step == len(path) {
			break
		}
		if ctx.Err() != nil {
			return nil, "", context.Cause(ctx)
		}
		element = element.Then(r.Puzzle.Moves()[path[step]].Perm)
	}

	endsWell, err := end.isMet(element)
	switch {
	case err != nil:
		return nil, "", err
	case len(pending) > 0 && (r.AnyOrder || visits == nil):
		fault = "the path never reaches " + r.title(pending[0].waypoint)
	case len(pending) > 0:
		last := visits[len(visits)-1]
		fault = fmt.Sprintf("the path does not reach %s after %s, which it reaches at move %d",
			r.title(pending[0].waypoint), r.title(last.Waypoint), last.Step)
	case hasEnd && !endsWell:
		state, _ := r.Puzzle.Permute(r.Waypoints[0], element) // Check has seen that it fits
		fault = fmt.Sprintf("the path does not end at %s, but at %.200s", r.title(end.waypoint), state)
	case hasEnd:
		visits = append(visits, Visit{end.waypoint, len(path)})
	}
	return visits, fault, nil
}

// A checkpoint is a waypoint as seen from the first one.
type checkpoint struct {
	waypoint int
	start    puzzle.Colouring
	// masks are listed on first use, since the rotations of all waypoints together may be gigabytes.
	masks func() ([]puzzle.Colouring, error)
}

func (r Request) checkpoints(game *rules.Game) (checkpoints []checkpoint, err error) {
	count := len(r.Waypoints)
	for i := 1; i < count || i == count && r.Return; i++ {
		p, err := pattern.New(r.Puzzle, r.Waypoints[0], r.Waypoints[i%count])
		if err != nil {
			return nil, err
		}
		masks := sync.OnceValues(func() ([]puzzle.Colouring, error) { return p.Masks(game) })
		checkpoints = append(checkpoints, checkpoint{i % count, p.Start, masks})
	}
	return checkpoints, nil
}

func (c checkpoint) isMet(element puzzle.Perm) (bool, error) {
	masks, err := c.masks()
	return slices.ContainsFunc(masks, func(mask puzzle.Colouring) bool {
		return pattern.Matches(c.start, element, mask)
	}), err
}

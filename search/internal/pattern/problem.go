package pattern

import (
	"context"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// maxGoals is the most goals that one problem may accept.
const maxGoals = 10_000

// A Problem asks for a path. It converts from search.Problem, which says what each field means.
type Problem struct {
	Puzzle    *puzzle.Puzzle
	Start     puzzle.State
	Goals     []puzzle.State
	Wildcards int
	Known     puzzle.Word
}

func (p Problem) goals() []puzzle.State {
	if len(p.Goals) == 0 {
		return []puzzle.State{p.Puzzle.Goal(p.Start)}
	}
	return p.Goals
}

// patterns checks the problem, and returns one for each goal.
func (p Problem) patterns() ([]Pattern, error) {
	if p.Wildcards < 0 || p.Wildcards > len(p.Start) {
		return nil, puzzle.Invalid("wildcards is %d, but must be from 0 to the %d positions of the state",
			p.Wildcards, len(p.Start))
	}
	if len(p.Goals) > maxGoals {
		return nil, puzzle.Invalid("there are %d goals; the limit is %d", len(p.Goals), maxGoals)
	}
	for i, m := range p.Known {
		if int(m) >= len(p.Puzzle.Moves()) {
			return nil, puzzle.Invalid("move %d of the known path is not one of the puzzle's", i+1)
		}
	}
	goals := p.goals()
	patterns := make([]Pattern, len(goals))
	for i, goal := range goals {
		paired, err := New(p.Puzzle, p.Start, goal)
		if err == nil && p.Wildcards > 0 && paired.IsOpen() {
			err = puzzle.Invalid("a goal that leaves places open with * cannot have wildcards too")
		}
		if err != nil && len(goals) > 1 {
			return nil, puzzle.Invalid("goal %d: %w", i+1, err)
		} else if err != nil {
			return nil, err
		}
		pointsEach := len(paired.Start) / len(p.Start)
		paired.Wildcards = p.Wildcards * pointsEach
		patterns[i] = paired
	}
	return patterns, nil
}

// Pairs checks the problem, and returns the Pair of each goal's Pattern.
func (p Problem) Pairs() (pairs []puzzle.Pair, err error) {
	patterns, err := p.patterns()
	for _, goal := range patterns {
		pairs = append(pairs, goal.Pair)
	}
	return pairs, err
}

// A Goal is an ordinary problem whose solutions match the goal that was Asked for.
type Goal struct {
	puzzle.Pair
	Asked puzzle.State
}

// Choose returns the searches that a problem comes to: one for each goal, or more if it has open places. bound
// is proved for the paths that solve the problem, but none of those.
func (p Problem) Choose(ctx context.Context, game *rules.Game) (goals []Goal, bound int, err error) {
	patterns, err := p.patterns()
	if err != nil {
		return nil, 0, err
	}
	bound = Unlimited
	for i, asked := range p.goals() {
		choices, err := patterns[i].Choose(ctx, game, p.Known)
		if err != nil {
			return nil, 0, err
		}
		bound = min(bound, choices.Bound)
		for _, pair := range choices.Pairs {
			goals = append(goals, Goal{pair, asked})
		}
	}
	return goals, bound, nil
}

// Wrong replays a path, and returns the fewest positions in which it leaves the start different from a goal.
func (p Problem) Wrong(game *rules.Game, path puzzle.Word) (int, error) {
	patterns, err := p.patterns()
	if err != nil {
		return 0, err
	}
	element := p.Puzzle.Perm(path)
	wrong := p.Puzzle.Degree()
	for _, goal := range patterns {
		masks, err := goal.Masks(game)
		if err != nil {
			return 0, err
		}
		end := puzzle.Perm(goal.Start).Then(element)
		for _, mask := range masks {
			wrong = min(wrong, Wrong(end, mask))
		}
	}
	pointsEach := p.Puzzle.Degree() / len(p.Start)
	return (wrong + pointsEach - 1) / pointsEach, nil
}

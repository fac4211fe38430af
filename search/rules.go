package search

import (
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// A Metric says what counts as one step of a path.
type Metric = rules.Metric

// The metrics.
const (
	// MetricMoves counts each of the puzzle's moves. It is the default.
	MetricMoves = rules.Moves
	// MetricFlips counts the reversals of a ring, and not its shifts.
	MetricFlips = rules.Flips
	// MetricHalfTurn counts any power of one move as one step.
	MetricHalfTurn = rules.HalfTurn
)

// Metrics lists the metrics.
func Metrics() []Metric { return rules.Metrics() }

// Rules say what a path costs and where it may end. The zero value counts moves, up to the goal itself.
type Rules struct {
	Metric Metric `json:"metric,omitzero"`
	// AnyRotation accepts a ring however it is turned, and another puzzle in each of its orientations.
	AnyRotation bool `json:"any_rotation,omitzero"`
}

func (r Rules) check() error {
	if r.Metric != "" && !slices.Contains(Metrics(), r.Metric) {
		return puzzle.Invalid("unknown metric %q; the metrics are %v", r.Metric, Metrics())
	}
	return nil
}

// fit finds what is wrong with the rules or the puzzle, short of what they mean for each other.
func (r Rules) fit(p *puzzle.Puzzle) error {
	if p == nil {
		return puzzle.Invalid("the problem has no puzzle")
	}
	if err := r.check(); err != nil {
		return err
	}
	if r.AnyRotation || r.Metric != "" && r.Metric != MetricMoves {
		return p.Unlisted()
	}
	return nil
}

func (r Rules) game(p *puzzle.Puzzle) (*rules.Game, error) {
	if err := r.fit(p); err != nil {
		return nil, err
	}
	return rules.New(p, r.Metric, r.AnyRotation)
}

func (r Rules) gameForChecking(p *puzzle.Puzzle) (*rules.Game, error) {
	if err := r.fit(p); err != nil {
		return nil, err
	}
	return rules.ForChecking(p, r.Metric, r.AnyRotation)
}

// Steps returns the puzzle whose moves are the steps that the metric counts. That is the one that is searched,
// so it has the library and the stores.
func (r Rules) Steps(p *puzzle.Puzzle) (*puzzle.Puzzle, error) {
	game, err := r.game(p)
	if err != nil {
		return nil, err
	}
	return game.Steps, nil
}

// CostOf returns the number of steps that a path has in the metric. The error is a *puzzle.InputError
// if the rules mean nothing for the puzzle.
func (r Rules) CostOf(p *puzzle.Puzzle, path puzzle.Word) (int, error) {
	game, err := r.gameForChecking(p)
	if err != nil {
		return 0, err
	}
	return len(game.StepsOf(path)), nil
}

// Verify is Problem.Verify under these rules.
func (r Rules) Verify(problem Problem, path puzzle.Word) (wrong int, err error) {
	game, err := r.gameForChecking(problem.Puzzle)
	if err != nil {
		return 0, err
	}
	patterns, err := problem.patterns()
	if err != nil {
		return 0, err
	}
	p := problem.Puzzle
	element := p.Perm(path)
	wrong = p.Degree()
	for _, goal := range patterns {
		masks, err := acceptedMasks(game, goal)
		if err != nil {
			return 0, err
		}
		end := puzzle.Perm(goal.Start).Then(element)
		for _, mask := range masks {
			wrong = min(wrong, pattern.Wrong(end, mask))
		}
	}
	pointsEach := p.Degree() / len(problem.Start)
	return (wrong + pointsEach - 1) / pointsEach, nil
}

// acceptedMasks returns a goal's mask in each rotation at which a path may end.
func acceptedMasks(game *rules.Game, goal pattern.Pattern) ([]puzzle.Colouring, error) {
	target, err := game.Accepted(puzzle.Pair{Goal: goal.Mask})
	return target.Goals(), err
}

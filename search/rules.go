package search

import (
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

func (r Rules) forChecking(p *puzzle.Puzzle) (*rules.Game, error) {
	return rules.ForChecking(p, r.Metric, r.AnyRotation)
}

// Steps returns the puzzle whose moves are the steps that the metric counts. That is the one that is searched,
// so it has the library and the stores.
func (r Rules) Steps(p *puzzle.Puzzle) (*puzzle.Puzzle, error) {
	game, err := rules.New(p, r.Metric, r.AnyRotation)
	if err != nil {
		return nil, err
	}
	return game.Steps, nil
}

// CostOf returns the number of steps that a path has in the metric. The error is a *puzzle.InputError
// if the rules mean nothing for the puzzle.
func (r Rules) CostOf(p *puzzle.Puzzle, path puzzle.Word) (int, error) {
	game, err := r.forChecking(p)
	if err != nil {
		return 0, err
	}
	return len(game.StepsOf(path)), nil
}

// Verify is Problem.Verify under these rules.
func (r Rules) Verify(problem Problem, path puzzle.Word) (wrong int, err error) {
	game, err := r.forChecking(problem.Puzzle)
	if err != nil {
		return 0, err
	}
	return pattern.Problem(problem).Wrong(game, path)
}

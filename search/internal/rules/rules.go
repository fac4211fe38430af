// Package rules says what counts as one step, and which states count as solved.
//
// A metric turns a puzzle into another whose moves are the steps that it counts. In half turns the cube
// has 18 moves in place of 12. In flips, TopSpin(20,4) has 20: the ring is held still, and can be
// reversed anywhere. The search sees only that puzzle, so every method serves every metric, and nothing
// that is stored for one can be mistaken for another's:
//
//	game, err := rules.New(p, rules.HalfTurn, false)
//	goals, err := game.Orientations(pair.Goal)
//	steps := solve(game.Steps, pair.Start, goals)
//	target, err := game.Accepted(pair)
//	path := game.Spell(steps, pair.Start, target) // in the puzzle's own moves
//
// The files:
//
//	rules.go       a puzzle under some rules
//	flips.go       the metric of flips
//	powers.go      that of half turns, with moveindex.go to find the moves that are powers of another
//	steps.go       the puzzles of steps that are in use, so that each is built once
//	reduce.go      cancelling a move against its inverse
package rules

import (
	"encoding/binary"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A Metric says what counts as one step of a path.
type Metric string

// The metrics.
const (
	Moves    Metric = "moves"
	Flips    Metric = "flips"
	HalfTurn Metric = "half-turn"
)

// Metrics lists the metrics, the default first.
func Metrics() []Metric { return []Metric{Moves, Flips, HalfTurn} }

// CheckMetric returns a *puzzle.InputError unless a metric is empty or one of Metrics.
func CheckMetric(metric Metric) error {
	if metric != "" && !slices.Contains(Metrics(), metric) {
		return puzzle.Invalid("unknown metric %q; the metrics are %v", metric, Metrics())
	}
	return nil
}

// A counting translates between a puzzle's own words and those of its steps.
type counting interface {
	// definition lists the steps as moves.
	definition() puzzle.Definition
	// steps returns the fewest steps that a word can be cut into.
	steps(word puzzle.Word) puzzle.Word
	// spell returns the fewest moves that make some steps.
	spell(steps puzzle.Word) puzzle.Word
}

// A Game is a puzzle under some rules.
type Game struct {
	// Own is the puzzle as the user has it, and Steps the one that is searched.
	Own, Steps *puzzle.Puzzle

	counting    counting // nil if each move is a step
	freeShifts  *graph.Ring
	rotations   []puzzle.Perm // generate the orientations that the search may end in
	anyRotation bool
}

// maxOrientationPoints bounds the orientations of a goal, times its points.
const maxOrientationPoints = 1 << 22

// New returns a *puzzle.InputError if the rules mean nothing for the puzzle. An empty metric is Moves.
func New(p *puzzle.Puzzle, metric Metric, anyRotation bool) (*Game, error) {
	game, err := ForChecking(p, metric, anyRotation)
	if err != nil {
		return nil, err
	}
	game.Steps = p
	if game.counting != nil {
		game.Steps, err = stepsOf(p, metric, game.counting)
	}
	return game, err
}

// ForChecking is New without Steps, which may be thousands of times as large as the puzzle. Such a game
// counts, spells and accepts paths.
func ForChecking(p *puzzle.Puzzle, metric Metric, anyRotation bool) (game *Game, err error) {
	if p == nil {
		return nil, puzzle.Invalid("the problem has no puzzle")
	}
	if err := CheckMetric(metric); err != nil {
		return nil, err
	}
	game = &Game{Own: p, anyRotation: anyRotation}
	if metric != Flips && metric != HalfTurn && !anyRotation {
		return game, nil
	}
	if err := p.Unlisted(); err != nil {
		return nil, err
	}
	ring := graph.RingOf(p)
	switch {
	case metric == Flips && ring == nil:
		return nil, puzzle.Invalid("the metric flips is for rings such as topspin, and %s is none", nameOf(p))
	case metric == Flips:
		game.freeShifts = ring
		game.counting, err = countFlips(p, ring)
	case metric == HalfTurn:
		game.counting, err = countPowers(p)
	}
	if err != nil {
		return nil, puzzle.Invalid("with each step of the metric %s as a move, %w", metric, err)
	}
	if ring != nil && (anyRotation || metric == Flips) {
		game.rotations = append(game.rotations, p.Moves()[ring.Left].Perm)
	}
	if !anyRotation {
		return game, nil
	}
	for _, rotation := range p.Rotations() {
		game.rotations = append(game.rotations, rotation.Perm)
	}
	if game.rotations == nil {
		return nil, puzzle.Invalid("any-rotation needs a ring, a cube or a definition with rotations, and %s has none",
			nameOf(p))
	}
	return game, nil
}

func nameOf(p *puzzle.Puzzle) string {
	if p.Name() == "" {
		return "this puzzle"
	}
	return p.Name()
}

// Orientations returns the states at which a search of Steps may end, the goal first.
func (g *Game) Orientations(goal puzzle.Colouring) ([]puzzle.Colouring, error) {
	all := []puzzle.Colouring{goal}
	if g.rotations == nil {
		return all, nil
	}
	seen := map[string]bool{key(goal): true}
	for i := 0; i < len(all); i++ {
		if len(all)*len(goal) > maxOrientationPoints {
			return nil, puzzle.Invalid("the goal has more than %d rotations, which is the limit for %d points",
				len(all)-1, len(goal))
		}
		for _, rotation := range g.rotations {
			turned := puzzle.Colouring(puzzle.Perm(all[i]).Then(rotation))
			if !seen[key(turned)] {
				seen[key(turned)] = true
				all = append(all, turned)
			}
		}
	}
	return all, nil
}

// key returns some points or colours in a form that a map can use.
func key(values []uint16) string {
	bytes, _ := binary.Append(nil, binary.LittleEndian, values) // it knows this type
	return string(bytes)
}

// Accepted returns the states at which a path in the puzzle's own moves may end. Free shifts do not add to
// them: a path then includes the shifts that turn the ring to its goal.
func (g *Game) Accepted(pair puzzle.Pair) (graph.Target, error) {
	target := graph.Target{Goal: pair.Goal, Wildcards: pair.Wildcards}
	if !g.anyRotation {
		return target, nil
	}
	all, err := g.Orientations(pair.Goal)
	if err == nil {
		target.Others = all[1:]
	}
	return target, err
}

// StepsOf returns the steps that a word of the puzzle's own moves makes. Their number is its cost.
func (g *Game) StepsOf(word puzzle.Word) puzzle.Word {
	if g.counting == nil || word == nil {
		return word
	}
	return append(puzzle.Word{}, g.counting.steps(word)...)
}

// MovesOf returns the puzzle's own moves for some steps.
func (g *Game) MovesOf(steps puzzle.Word) puzzle.Word {
	if g.counting == nil {
		return steps
	}
	return g.counting.spell(steps)
}

// Spell returns the puzzle's own moves for a path of steps, from a start to a target that Accepted gave.
// They are freely reduced.
func (g *Game) Spell(steps puzzle.Word, start puzzle.Colouring, target graph.Target) puzzle.Word {
	word := g.MovesOf(steps)
	if g.freeShifts != nil {
		word = g.endAt(target, start, word)
	}
	return Reduced(g.Own, word)
}

// endAt adds the fewest free shifts that turn the ring to the target.
func (g *Game) endAt(target graph.Target, start puzzle.Colouring, word puzzle.Word) puzzle.Word {
	state := puzzle.Perm(start).Then(g.Own.Perm(word))
	var turns []puzzle.Word
	for places := range len(state) {
		if target.Accepts(state) {
			turns = append(turns, g.freeShifts.Turn(places))
		}
		state = state.Then(g.Own.Moves()[g.freeShifts.Left].Perm)
	}
	if turns == nil {
		return word // the caller's replay reports it
	}
	return append(word, slices.MinFunc(turns, func(a, b puzzle.Word) int { return len(a) - len(b) })...)
}

// UnseenShifts returns the free shifts that a search of Steps knows nothing of, the empty word first. Its goals are
// only the orientations that the steps reach, which may be every second turn of a ring, say. A state that is
// turned by one of these words costs the same as the state itself.
func (g *Game) UnseenShifts(goal puzzle.Colouring, searched graph.Target) []puzzle.Word {
	shifts := []puzzle.Word{{}}
	if g.freeShifts == nil {
		return shifts
	}
	searched.Wildcards = 0
	left := g.Own.Moves()[g.freeShifts.Left].Perm
	for state := puzzle.Perm(goal).Then(left); !searched.Accepts(state); state = state.Then(left) {
		shifts = append(shifts, g.freeShifts.Turn(len(shifts)))
	}
	return shifts
}

// Symmetric reports whether every state costs as much to solve as each of its accepted rotations does.
// That is so if a rotation only renames the steps, as on a cube, and not on a ring whose shifts count.
func (g *Game) Symmetric() bool {
	steps := map[string]bool{}
	for _, step := range g.Steps.Moves() {
		steps[key(step.Perm)] = true
	}
	for _, rotation := range g.rotations {
		for _, step := range g.Steps.Moves() {
			if !steps[key(rotation.Then(step.Perm).Then(rotation.Inverse()))] {
				return false
			}
		}
	}
	return true
}

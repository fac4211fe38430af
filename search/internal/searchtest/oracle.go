package searchtest

import (
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// These functions share no code with the searches: they work on labels, by the definition of a move.

func moved(s puzzle.State, p puzzle.Perm) puzzle.State {
	next := make(puzzle.State, len(s))
	for i, from := range p {
		next[i] = s[from]
	}
	return next
}

// Accepts reports whether a path may end at a state.
func Accepts(problem search.Problem, s puzzle.State) bool {
	goals := problem.Goals
	if goals == nil {
		goals = []puzzle.State{problem.Puzzle.Goal(problem.Start)}
	}
	return slices.ContainsFunc(goals, func(goal puzzle.State) bool {
		wrong := 0
		for i := range s {
			if s[i] != goal[i] {
				wrong++
			}
		}
		return wrong <= problem.Wildcards
	})
}

// Replay returns the state after a path.
func Replay(p *puzzle.Puzzle, s puzzle.State, path []string) puzzle.State {
	for _, name := range path {
		s = moved(s, p.Moves()[slices.IndexFunc(p.Moves(), func(g puzzle.Generator) bool { return g.Name == name })].Perm)
	}
	return s
}

// Shortest returns the distance, or -1 if there is no path.
func Shortest(problem search.Problem) int {
	if problem.Goals == nil {
		problem.Goals = []puzzle.State{problem.Puzzle.Goal(problem.Start)}
	}
	seen := map[string]bool{}
	for depth, layer := 0, []puzzle.State{problem.Start}; len(layer) > 0; depth++ {
		var next []puzzle.State
		for _, s := range layer {
			if Accepts(problem, s) {
				return depth
			}
			for _, move := range problem.Puzzle.Moves() {
				if child := moved(s, move.Perm); !seen[child.String()] {
					seen[child.String()] = true
					next = append(next, child)
				}
			}
		}
		layer = next
	}
	return -1
}

// Rotations lists the turns of a ring.
func Rotations(s puzzle.State) (all []puzzle.State) {
	for i := range s {
		all = append(all, slices.Concat(s[i:], s[:i]))
	}
	return all
}

// Matches reports whether a state agrees with a goal that may be open.
func Matches(s, goal puzzle.State, rules search.Rules) bool {
	agree := func(have, want puzzle.Label) bool { return want == "*" || have == want }
	if !rules.AnyRotation {
		return slices.EqualFunc(s, goal, agree)
	}
	return slices.ContainsFunc(Rotations(s), func(s puzzle.State) bool { return slices.EqualFunc(s, goal, agree) })
}

// ShortestRoute searches pairs of a state and the number of waypoints passed. It returns -1 if there is no path.
func ShortestRoute(p *puzzle.Puzzle, waypoints []puzzle.State, rules search.Rules) int {
	type node struct {
		state  puzzle.State
		passed int
	}
	seen := make([]map[string]bool, len(waypoints))
	for i := range seen {
		seen[i] = map[string]bool{}
	}
	for depth, layer := 0, []node{{waypoints[0], 1}}; len(layer) > 0; depth++ {
		var next []node
		for _, at := range layer {
			for Matches(at.state, waypoints[at.passed], rules) {
				if at.passed++; at.passed == len(waypoints) {
					return depth
				}
			}
			for _, move := range p.Moves() {
				if child := moved(at.state, move.Perm); !seen[at.passed][child.String()] {
					seen[at.passed][child.String()] = true
					next = append(next, node{child, at.passed})
				}
			}
		}
		layer = next
	}
	return -1
}

// CostsUnder returns the least cost of every state that a ring's start leads to. It works on the puzzle's
// own moves: a step is a run of one move, and costs what the metric says.
func CostsUnder(metric search.Metric, p *puzzle.Puzzle, starts ...puzzle.State) map[string]int {
	costs := map[string]int{}
	for cost, layer := 0, starts; len(layer) > 0; cost++ {
		var next []puzzle.State
		for i := 0; i < len(layer); i++ {
			if _, seen := costs[layer[i].String()]; seen {
				continue
			}
			costs[layer[i].String()] = cost
			for _, move := range p.Moves() {
				child := moved(layer[i], move.Perm)
				switch {
				case metric == search.MetricFlips && move.Name != "X":
					layer = append(layer, child)
				case metric == search.MetricHalfTurn:
					for ; !slices.Equal(child, layer[i]); child = moved(child, move.Perm) {
						next = append(next, child)
					}
				default:
					next = append(next, child)
				}
			}
		}
		layer = next
	}
	return costs
}

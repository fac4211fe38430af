package route

import (
	"fmt"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/query"
)

// A Result is the whole path, and its legs in the order of travel. search.RouteResult says what each field means.
type Result struct {
	query.Result
	Order  []int
	Legs   []query.Result
	States []puzzle.State
}

func (r *router) emptyResult() Result {
	whole := Result{Result: query.NoPath(r.terms, ""), Order: r.order}
	whole.Status, whole.ElapsedMS = query.Solved, query.Milliseconds(r.started)
	return whole
}

// join adds up the legs found so far, and replays them. A route with a leg that has no path has none either.
func (r *router) join() (Result, error) {
	whole := r.emptyResult()
	legs := r.legsOf(r.order)
	whole.Legs = r.results(r.stretchesOf(legs))
	whole.LowerBound = r.boundOfWhole(legs, whole.Legs)
	whole.Reused.Answer = true
	broken := false
	for i, l := range whole.Legs {
		whole.add(l)
		if l.Status != query.Solved && whole.Status == query.Solved {
			whole.Status, whole.Reason = l.Status, fmt.Sprintf("leg %d: %s", i+1, l.Reason)
		}
		broken = broken || !l.HasPath()
	}
	if broken {
		whole.Path = []string{}
		whole.RawLength = 0
		return whole, nil
	}
	path, err := r.Puzzle.Word(whole.Path)
	if err != nil {
		return Result{}, err
	}
	whole.Cost = len(r.game.StepsOf(path))
	whole.Optimal = whole.LowerBound == whole.Cost
	if whole.LowerBound > whole.Cost {
		return Result{}, fmt.Errorf("a bug: a lower bound of %d was claimed, but the route costs %d",
			whole.LowerBound, whole.Cost)
	}
	if err := r.replay(&whole, legs, path); err != nil {
		return Result{}, err
	}
	return whole, nil
}

func (whole *Result) add(l query.Result) {
	whole.Path = append(whole.Path, l.Path...)
	whole.RawLength += l.RawLength
	whole.Rounds += l.Rounds
	whole.Seed = l.Seed
	whole.Reused.Combos = max(whole.Reused.Combos, l.Reused.Combos)
	whole.Reused.Macros = max(whole.Reused.Macros, l.Reused.Macros)
	whole.Reused.Tables = max(whole.Reused.Tables, l.Reused.Tables)
	whole.Reused.States = max(whole.Reused.States, l.Reused.States)
	whole.Reused.Answer = whole.Reused.Answer && l.Reused.Answer
	if l.Device != "cpu" {
		whole.Device = l.Device
	}
}

// replay follows the joined path from the first waypoint, checks that each leg ends at its own, and fills
// in the states.
func (r *router) replay(whole *Result, legs []leg, rest puzzle.Word) error {
	state := r.Waypoints[0]
	whole.States = []puzzle.State{state}
	for i, l := range legs {
		word := rest[:len(whole.Legs[i].Path)]
		rest = rest[len(word):]
		wrong, err := r.problem(state, l.to).Wrong(r.game, word)
		if err != nil || wrong > 0 {
			return fmt.Errorf("a bug: leg %d of the joined route misses waypoint %d", i+1, l.to+1)
		}
		state, _ = r.Puzzle.Apply(state, word) // Wrong has seen that it fits
		whole.States = append(whole.States, state)
	}
	return nil
}

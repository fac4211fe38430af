package route

import (
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/query"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

func TestAJoinedRouteIsReplayed(t *testing.T) {
	p := methodtest.Must(puzzle.Builtin("lrx:6", 0))
	r := router{Request: Request{Puzzle: p}, game: methodtest.Must(rules.New(p, rules.Moves, false))}
	for _, waypoint := range []string{"1 2 3 4 5 6", "2 1 3 4 5 6", "1 3 4 5 6 2"} {
		r.Waypoints = append(r.Waypoints, methodtest.Must(puzzle.ParseState(waypoint)))
	}
	replay := func(first, second string) error {
		whole := Result{Legs: []query.Result{{Path: []string{first}}, {Path: []string{second}}}}
		return r.replay(&whole, r.legsOf([]int{0, 1, 2}), methodtest.Must(p.Word([]string{first, second})))
	}
	if err := replay("X", "L"); err != nil {
		t.Fatal(err)
	}
	if err := replay("X", "R"); err == nil || !strings.Contains(err.Error(), "leg 2") {
		t.Errorf("a wrong second leg gave %v", err)
	}
}

package query

import (
	"fmt"
	"math"
)

// An Outlook says how a path without proof stands beside what could be had.
type Outlook struct {
	TypicalDistance       int
	Hint                  string
	Provisional, Extended bool
}

// An outlook is what a query notes for its Outlook.
type outlook struct {
	// typical estimates the distance of a random state, and is 0 if that is unknown.
	typical            float64
	learning, extended bool
	prepared           bool
}

// A path is worth a hint if it is unpreparedExcess times as long as need be, or preparedExcess times once nothing is
// left to build.
const unpreparedExcess, preparedExcess = 1.4, 3

func (o outlook) on(r Result, t Terms) Outlook {
	seen := Outlook{Provisional: o.learning && !t.NoCache, Extended: o.extended}
	if o.typical > float64(r.LowerBound) {
		seen.TypicalDistance = int(math.Round(o.typical))
	}
	if o.typical == 0 || !t.Anytime() {
		return seen
	}
	excess := float64(r.Cost) / max(o.typical, float64(r.LowerBound))
	yardstick := "the estimate"
	if seen.TypicalDistance == 0 {
		yardstick = "the bound"
	}
	remedy := "prepare, or leaving the daemon idle for two minutes, may give shorter ones"
	switch {
	case excess < unpreparedExcess || o.prepared && excess < preparedExcess:
		return seen
	case o.prepared:
		remedy = "a longer time, or prepare with a total time, may give shorter ones"
	case t.NoCache:
		remedy = "prepare, and a search without no-cache, may give shorter ones"
	}
	seen.Hint = fmt.Sprintf("this path is %.1f times %s: %s", excess, yardstick, remedy)
	return seen
}

package search

import (
	"fmt"
	"math"
)

// An outlook is how a search stands beside what could be had.
type outlook struct {
	// typical estimates the distance of a random state, and is 0 if that is unknown.
	typical            float64
	learning, extended bool
	prepared           bool
}

// A path is worth a hint if it is unpreparedExcess times as long as need be, or preparedExcess times once nothing is
// left to build.
const unpreparedExcess, preparedExcess = 1.4, 3

// describe adds the outlook to a result that has no proof.
func (o outlook) describe(r *Result, options Options) {
	r.Provisional, r.Extended = o.learning && !options.NoCache, o.extended
	if o.typical > float64(r.LowerBound) {
		r.TypicalDistance = int(math.Round(o.typical))
	}
	if o.typical == 0 || !options.anytime() {
		return
	}
	excess := float64(r.Cost) / max(o.typical, float64(r.LowerBound))
	yardstick := "the estimate"
	if r.TypicalDistance == 0 {
		yardstick = "the bound"
	}
	remedy := "prepare, or leaving the daemon idle for two minutes, may give shorter ones"
	switch {
	case excess < unpreparedExcess || o.prepared && excess < preparedExcess:
		return
	case o.prepared:
		remedy = "a longer time, or prepare with a total time, may give shorter ones"
	case options.NoCache:
		remedy = "prepare, and a search without no-cache, may give shorter ones"
	}
	r.Hint = fmt.Sprintf("this path is %.1f times %s: %s", excess, yardstick, remedy)
}

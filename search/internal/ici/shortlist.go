package ici

import (
	"cmp"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A candidate is a possible bridge.
type candidate struct {
	entry    states.Entry
	hash     uint64
	distance uint32
	step     int
}

func compareCandidates(a, b candidate) int {
	return cmp.Or(cmp.Compare(a.distance, b.distance), a.step-b.step)
}

// A shortlist is the few nearest candidates, and of equals those fewest moves into their cycle.
type shortlist struct {
	size    int
	entries []candidate
}

// limit returns the distance that a candidate must not pass.
func (s *shortlist) limit() uint32 {
	if len(s.entries) < s.size {
		return math.MaxUint32
	}
	return s.entries[s.size-1].distance
}

// add lists a state once, by its hash. A false match only costs a candidate.
func (s *shortlist) add(c candidate) {
	if same := slices.IndexFunc(s.entries, func(listed candidate) bool { return listed.hash == c.hash }); same >= 0 {
		if compareCandidates(s.entries[same], c) <= 0 {
			return
		}
		s.entries = slices.Delete(s.entries, same, same+1)
	}
	at := len(s.entries)
	for at > 0 && compareCandidates(c, s.entries[at-1]) < 0 {
		at--
	}
	s.entries = slices.Insert(s.entries, at, c)[:min(s.size, len(s.entries)+1)]
}

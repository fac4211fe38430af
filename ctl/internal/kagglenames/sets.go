package kagglenames

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A moveSet is the moves of a competition that has no definition file, on any number of points.
type moveSet struct {
	competitions []string
	count        func(points int) int
	// names returns nothing for a permutation that is no move. On very few points, several moves are the same.
	names func(puzzle.Perm) []string
}

var moveSets = []moveSet{
	ofSteps("pancake", shape.Pancakes, func(s shape.Step) string { return fmt.Sprintf("R%d", s[1]) }),
	ofSteps("reversals", shape.Reversals, func(s shape.Step) string { return fmt.Sprintf("R[%d,%d]", s[0], s[1]-1) }),
	ofSteps("transposons", shape.Transposons, func(s shape.Step) string {
		return fmt.Sprintf("T[%d,%d,%d]", s[0], s[1]-1, s[3]-1)
	}),
	ofRules([]string{"lrx_random", "lrx_longest"},
		rule{"L", func(place, points int) int { return (place + 1) % points }},
		rule{"R", func(place, points int) int { return (place + points - 1) % points }},
		rule{"X", swapFirstTwo}),
	ofRules([]string{"rapaport"}, rule{"S", swapFirstTwo}, rule{"I", swapPairsFrom(0)}, rule{"K", swapPairsFrom(1)}),
}

func ofSteps(competition string, kind shape.Kind, name func(shape.Step) string) moveSet {
	return moveSet{[]string{competition}, kind.Count, func(perm puzzle.Perm) []string {
		if step, ok := kind.Decode(perm); ok {
			return []string{name(step)}
		}
		return nil
	}}
}

// A rule gives the point that a move brings to each place.
type rule struct {
	name   string
	source func(place, points int) int
}

func ofRules(competitions []string, rules ...rule) moveSet {
	return moveSet{competitions, func(int) int { return len(rules) }, func(perm puzzle.Perm) (names []string) {
		for _, r := range rules {
			if r.makes(perm) {
				names = append(names, r.name)
			}
		}
		return names
	}}
}

func (r rule) makes(perm puzzle.Perm) bool {
	for place, point := range perm {
		if int(point) != r.source(place, len(perm)) {
			return false
		}
	}
	return true
}

func swapFirstTwo(place, _ int) int {
	if place < 2 {
		return 1 - place
	}
	return place
}

func swapPairsFrom(first int) func(place, points int) int {
	return func(place, points int) int {
		if partner := first + ((place - first) ^ 1); place >= first && partner < points {
			return partner
		}
		return place
	}
}

// A fit says how well a set that has all of a puzzle's moves suits it. Neighbours' swaps are both reversals and
// transposons, and on two points every set is the same, so there may be several.
type fit int

const (
	sameForm fit = 1 << iota // the names differ from the puzzle's own only in their numbers
	wanted                   // the submission may be for the set's competition
	whole                    // the puzzle has each of the set's moves once
)

// naming returns the set's names for a puzzle's moves, or nil and 0 if one of them is not in the set.
func (s moveSet) naming(p *puzzle.Puzzle, competitions []string) (*Naming, fit) {
	n := &Naming{toKaggle: map[string]string{}, toOwn: map[string]string{}}
	rank := sameForm
	for _, move := range p.Moves() {
		names := s.names(move.Perm)
		if len(names) == 0 && move.Perm.IsIdentity() {
			continue
		} else if len(names) == 0 {
			return nil, 0
		}
		if !slices.ContainsFunc(names, func(name string) bool { return formOf(name) == formOf(move.Name) }) {
			rank = 0
		}
		n.add(move.Name, names)
	}
	if slices.ContainsFunc(s.competitions, func(name string) bool { return slices.Contains(competitions, name) }) {
		rank |= wanted
	}
	if count := s.count(p.Degree()); len(n.toKaggle) == count && len(n.toOwn) == count {
		rank |= whole
	}
	return n, rank
}

// formOf returns a name without its numbers.
func formOf(name string) string { return strings.Join(strings.FieldsFunc(name, unicode.IsDigit), "") }

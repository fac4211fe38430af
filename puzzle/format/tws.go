package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A twsSet is an orbit of pieces. A piece with several orientations becomes as many points.
type twsSet struct {
	name                        string
	pieces, orientations, first int
}

// A twsBlock is what a Solved or Move block gives one set: a piece and a twist for each place.
type twsBlock struct{ pieces, twists []int }

type twsFile struct {
	def    puzzle.Definition
	sets   []twsSet
	degree int
	rest   []twsLine
}

type twsLine struct {
	number int
	words  []string
}

// readTWS reads twsearch's format. Each move and its inverse, named with a prime, cost 1.
func readTWS(text []byte) (puzzle.Definition, error) {
	var f twsFile
	for i, l := range strings.Split(string(text), "\n") {
		l, _, _ = strings.Cut(l, "#")
		if words := strings.Fields(l); len(words) > 0 {
			f.rest = append(f.rest, twsLine{i + 1, words})
		}
	}
	for len(f.rest) > 0 {
		if err := f.command(f.next()); err != nil {
			return f.def, err
		}
	}
	if f.def.Goal == nil {
		return f.def, puzzle.Invalid("the file has no Solved block")
	}
	var err error
	f.def.Moves, err = withInverses(f.def.Moves, func(name string) string { return name + "'" }, false)
	return f.def, err
}

func (f *twsFile) next() twsLine {
	l := f.rest[0]
	f.rest = f.rest[1:]
	return l
}

func (l twsLine) fault(format string, args ...any) error {
	return puzzle.Invalid("line %d: %s", l.number, fmt.Sprintf(format, args...))
}

func (f *twsFile) command(l twsLine) error {
	// The newer names count pieces from 0, and give a move's twists by destination instead of by source.
	newer := l.words[0] == "StartState" || l.words[0] == "MoveTransformation"
	switch word := l.words[0]; {
	case word == "Name" && len(l.words) > 1:
		f.def.Name = strings.Join(l.words[1:], " ")
		return nil
	case word == "Set":
		return f.addSet(l)
	case (word == "Solved" || word == "StartState") && len(l.words) == 1 && f.def.Goal == nil:
		blocks, err := f.blocks(l, newer)
		if err == nil {
			f.setGoal(blocks)
		}
		return err
	case (word == "Move" || word == "MoveTransformation") && len(l.words) == 2:
		blocks, err := f.blocks(l, newer)
		if err != nil {
			return err
		}
		return f.addMove(l, blocks, newer)
	}
	return l.fault("%.40q is not supported here; a file has a Name, Sets, one Solved and Moves", strings.Join(l.words, " "))
}

func (f *twsFile) addSet(l twsLine) error {
	sizes, err := parsePoints(strings.Join(l.words[min(2, len(l.words)):], " "))
	if err != nil || len(sizes) != 2 || min(sizes[0], sizes[1]) < 1 {
		return l.fault("expected Set, a name, a number of pieces and a number of orientations")
	}
	if f.def.Goal != nil || f.def.Moves != nil || slices.ContainsFunc(f.sets, func(s twsSet) bool { return s.name == l.words[1] }) {
		return l.fault("each Set must come once, before Solved and the moves")
	}
	f.sets = append(f.sets, twsSet{l.words[1], sizes[0], sizes[1], f.degree})
	f.degree += sizes[0] * sizes[1]
	return puzzle.CheckSize(f.degree, 1)
}

// blocks reads up to End, and returns a block for each set. A set that is left out stays as it is.
func (f *twsFile) blocks(start twsLine, fromZero bool) ([]twsBlock, error) {
	blocks := make([]twsBlock, len(f.sets))
	for i, set := range f.sets {
		blocks[i].twists = make([]int, set.pieces)
		for piece := range set.pieces {
			blocks[i].pieces = append(blocks[i].pieces, piece)
		}
	}
	setOf := func(l twsLine) int {
		return slices.IndexFunc(f.sets, func(s twsSet) bool { return s.name == l.words[0] })
	}
	for len(f.rest) > 1 && f.rest[0].words[0] != "End" {
		l, base := f.next(), 1
		i := setOf(l)
		if i < 0 || len(l.words) > 1 {
			return nil, l.fault("expected the name of a Set or End, but found %.40q", strings.Join(l.words, " "))
		}
		if fromZero {
			base = 0
		}
		err := f.next().numbers(blocks[i].pieces, base, f.sets[i].pieces)
		if err == nil && len(f.rest) > 0 && f.rest[0].words[0] != "End" && setOf(f.rest[0]) < 0 {
			err = f.next().numbers(blocks[i].twists, 0, f.sets[i].orientations)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(f.rest) == 0 || f.next().words[0] != "End" {
		return nil, start.fault("%s has no End", start.words[0])
	}
	return blocks, nil
}

// numbers fills dst with the line's numbers, less base. They must then lie below limit.
func (l twsLine) numbers(dst []int, base, limit int) error {
	if len(l.words) != len(dst) {
		return l.fault("expected %d numbers, but found %d", len(dst), len(l.words))
	}
	for i, word := range l.words {
		number, err := strconv.Atoi(word)
		if word == "?" {
			return l.fault("orientations that do not matter (?) are not supported")
		} else if err != nil || number < base || number >= base+limit {
			return l.fault("%.20q is not a number from %d to %d", word, base, base+limit-1)
		}
		dst[i] = number - base
	}
	return nil
}

// setGoal labels a point by its piece, from 1, with the set's name before it if there are several,
// and its side after it if it has several.
func (f *twsFile) setGoal(blocks []twsBlock) {
	f.def.Goal = puzzle.State{}
	for i, set := range f.sets {
		for place, piece := range blocks[i].pieces {
			for side := range set.orientations {
				label := strconv.Itoa(piece + 1)
				if len(f.sets) > 1 {
					label = set.name + label
				}
				if set.orientations > 1 {
					label += "/" + strconv.Itoa((side+blocks[i].twists[place])%set.orientations)
				}
				f.def.Goal = append(f.def.Goal, puzzle.Label(label))
			}
		}
	}
}

func (f *twsFile) addMove(l twsLine, blocks []twsBlock, byDestination bool) error {
	if err := puzzle.CheckSize(f.degree, len(f.def.Moves)+1); err != nil {
		return err
	}
	var perm puzzle.Perm
	for i, set := range f.sets {
		if len(slices.Compact(slices.Sorted(slices.Values(blocks[i].pieces)))) != set.pieces {
			return l.fault("move %s repeats a piece of %s", l.words[1], set.name)
		}
		for place, source := range blocks[i].pieces {
			twist := blocks[i].twists[source]
			if byDestination {
				twist = blocks[i].twists[place]
			}
			for side := range set.orientations {
				perm = append(perm, uint16(set.first+source*set.orientations+(side+twist)%set.orientations))
			}
		}
	}
	f.def.Moves = append(f.def.Moves, puzzle.Generator{Name: l.words[1], Perm: perm})
	return nil
}

package definitions

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// A twsFile reads the format of twsearch, which grew out of ksolve's:
//
//	Set CORNER 3 2     # 3 pieces of 2 orientations
//	Solved
//	CORNER
//	1 2 3              # the piece in each place
//	0 0 ?              # its twist; this line may be left out
//	End
//	Move M
//	CORNER
//	2 3 1              # where each place's piece comes from
//	1 0 0
//	End
type twsFile struct {
	*piecePuzzle
	rest []twsLine
}

type twsLine struct {
	number int
	words  []string
}

func (l twsLine) String() string { return strings.Join(l.words, " ") }

func (l twsLine) fault(format string, args ...any) error {
	return puzzle.Invalid("line %d: %s", l.number, fmt.Sprintf(format, args...))
}

// maxTWSLines has room for a quarter of a million scrambles of a cube.
const maxTWSLines = 1 << 21

func twsLines(text []byte) (lines []twsLine, err error) {
	number := 0
	for l := range strings.Lines(clean.Text(string(text))) {
		number++
		l, _, _ = strings.Cut(l, "#")
		next := twsLine{number: number}
		for word := range strings.FieldsSeq(l) {
			if next.words = append(next.words, word); len(next.words) > maxTokens {
				return nil, next.fault("it has more than %d words, which is the limit", maxTokens)
			}
		}
		if len(lines) == maxTWSLines {
			return nil, next.fault("the file has more than %d lines, which is the limit", maxTWSLines)
		}
		if next.words != nil {
			lines = append(lines, next)
		}
	}
	return lines, nil
}

func readTWS(text []byte) (*piecePuzzle, error) {
	lines, err := twsLines(text)
	if err != nil {
		return nil, err
	}
	f := twsFile{new(piecePuzzle), lines}
	for len(f.rest) > 0 {
		if err := f.command(f.next()); err != nil {
			return nil, err
		}
	}
	if f.solved == nil {
		return nil, puzzle.Invalid("the file has no Solved block")
	}
	return f.piecePuzzle, nil
}

func (f *twsFile) next() twsLine {
	l := f.rest[0]
	f.rest = f.rest[1:]
	return l
}

func (f *twsFile) command(l twsLine) (err error) {
	keyword, arguments := l.words[0], l.words[1:]
	switch {
	case keyword == "Name" && len(arguments) > 0:
		f.name = strings.Join(arguments, " ")
		return nil
	case keyword == "Set":
		return f.readSet(l)
	case (keyword == "Solved" || keyword == "StartState") && len(arguments) == 0 && f.solved == nil:
		f.solved, err = f.block(l, f.unmoved())
		return err
	case (keyword == "Move" || keyword == "MoveTransformation") && len(arguments) == 1:
		return f.readMove(l)
	case keyword == "MoveSequence" && len(arguments) > 1, keyword == "MoveAlias" && len(arguments) == 2:
		word := strings.Join(arguments[1:], " ")
		move := pieceMove{name: arguments[0], line: l.number, word: word, alias: keyword == "MoveAlias"}
		f.moves = append(f.moves, move)
		return nil
	case keyword == "Illegal" || keyword == "Block":
		return l.fault("%.40q is not supported: with bandaging, a move is allowed in some states only, "+
			"so this is no permutation puzzle", l)
	}
	return l.fault("%.40q is not supported here; "+
		"a file has a Name, Sets, one Solved, Moves, MoveSequences and MoveAliases", l)
}

func (f *twsFile) readSet(l twsLine) error {
	sizes, err := parsePoints(strings.Join(l.words[min(2, len(l.words)):], " "))
	if err != nil || len(sizes) != 2 {
		return l.fault("expected Set, a name, a number of pieces and a number of orientations")
	}
	if f.solved != nil || f.moves != nil {
		return l.fault("each Set must come before Solved and the moves")
	}
	if err := f.addSet(l.words[1], sizes[0], sizes[1]); err != nil {
		return l.fault("%v", err)
	}
	return nil
}

func (f *twsFile) readMove(l twsLine) error {
	placements, err := f.block(l, f.unmoved())
	if err != nil {
		return err
	}
	for i, moved := range placements {
		if moved.periods != nil || slices.Contains(moved.pieces, anyPiece) {
			return l.fault("move %s has a ?, which only a state may have", l.words[1])
		}
		// A Move lists twists by the place that a piece leaves, and a MoveTransformation by where it goes.
		if l.words[0] == "Move" && isPermutation(moved.pieces) {
			placements[i].twists = nil
			for _, source := range moved.pieces {
				placements[i].twists = append(placements[i].twists, moved.twists[source])
			}
		}
	}
	return f.addMove(l.words[1], l.number, placements)
}

// block reads up to End, and replaces the placement of each set that it lists.
func (f *twsFile) block(start twsLine, placements []placement) ([]placement, error) {
	base := 1
	if slices.Contains([]string{"StartState", "MoveTransformation", "ScrambleState"}, start.words[0]) {
		base = 0 // the newer keywords count pieces from 0
	}
	listed := make([]bool, len(f.sets))
	for len(f.rest) > 1 && f.rest[0].words[0] != "End" {
		l := f.next()
		i := f.setIndex(l.words[0])
		if i < 0 || len(l.words) > 1 {
			return nil, l.fault("expected the name of a Set or End, but found %.40q", l)
		}
		if listed[i] {
			return nil, l.fault("%s comes twice before End", l)
		}
		listed[i] = true
		var err error
		if placements[i], err = f.placement(f.sets[i], base); err != nil {
			return nil, err
		}
	}
	if len(f.rest) == 0 || f.next().words[0] != "End" {
		return nil, start.fault("%s has no End", start.words[0])
	}
	return placements, nil
}

// placement reads a line of pieces, and the line of twists if there is one.
func (f *twsFile) placement(set pieceSet, base int) (p placement, err error) {
	l := f.next()
	if p.pieces, err = l.numbers(set, base); err != nil {
		return p, err
	}
	if len(f.rest) == 0 || f.rest[0].words[0] == "End" || f.setIndex(f.rest[0].words[0]) >= 0 {
		p.twists = make([]int, set.pieces)
		return p, nil
	}
	l = f.next()
	if p.twists, err = l.numbers(set, 0); err != nil {
		return p, err
	}
	for place, twist := range p.twists {
		if twist >= set.orientations {
			return p, l.fault("%v", set.badTwist(twist))
		}
		if l.words[place] == "?" {
			if p.periods == nil {
				p.periods = make([]int, set.pieces)
			}
			p.twists[place], p.periods[place] = 0, 1
		}
	}
	return p, nil
}

func (s pieceSet) badTwist(twist int) error {
	if s.orientations == 1 {
		return puzzle.Invalid("the set %s has one orientation, so its twists must be 0, not %d", s.name, twist)
	}
	return puzzle.Invalid("the set %s has %d orientations, so its twists must be 0 to %d, not %d",
		s.name, s.orientations, s.orientations-1, twist)
}

// numbers returns a number for each place of the set, less base, or anyPiece for a ?.
func (l twsLine) numbers(set pieceSet, base int) ([]int, error) {
	if len(l.words) != set.pieces {
		return nil, l.fault("expected %d numbers for %s, but found %d", set.pieces, set.name, len(l.words))
	}
	numbers := make([]int, len(l.words))
	for i, word := range l.words {
		number, err := strconv.Atoi(word)
		switch {
		case word == "?":
			numbers[i] = anyPiece
		case err != nil || number < base || number > puzzle.MaxPoints:
			return nil, l.fault("%.20q is not a number from %d to %d", word, base, puzzle.MaxPoints)
		default:
			numbers[i] = number - base
		}
	}
	return numbers, nil
}

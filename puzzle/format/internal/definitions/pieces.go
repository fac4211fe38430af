package definitions

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/notation"
)

// A piecePuzzle is a puzzle as twsearch and cubing.js see it: sets of pieces, each piece in some
// place and twisted by some amount.
//
// A piece with k orientations becomes k points, one for each side, and a twist shifts its labels
// along them. The third of the CORNER set has the labels CORNER3/0, CORNER3/1 and CORNER3/2.
type piecePuzzle struct {
	name   string
	sets   []pieceSet
	degree int
	solved []placement // per set
	moves  []pieceMove
}

type pieceSet struct {
	name                 string
	pieces, orientations int
	first                int // of its points
}

// A placement gives each place of a set a piece, from 0, and its twist. In a move, the piece is the
// place that it comes from.
type placement struct {
	pieces, twists []int
	// periods, if not nil, says for each place modulo what its twist counts: 1 for not at all, and 0 for in full.
	periods []int
}

// anyPiece stands for a piece whose number does not matter. All such pieces of a set are alike.
const anyPiece = -1

// A pieceMove is given by its permutation, or else by a word in the other moves.
type pieceMove struct {
	name  string
	line  int
	perm  puzzle.Perm
	word  string
	alias bool // it may be written in a word, but is not searched
}

func (p *piecePuzzle) setIndex(name string) int {
	return slices.IndexFunc(p.sets, func(set pieceSet) bool { return set.name == name })
}

func (p *piecePuzzle) addSet(name string, pieces, orientations int) error {
	if min(pieces, orientations) < 1 || max(pieces, orientations) > puzzle.MaxPoints {
		return puzzle.Invalid("%.40s must have 1 to %d pieces and orientations", name, puzzle.MaxPoints)
	}
	if p.setIndex(name) >= 0 {
		return puzzle.Invalid("two sets are named %.40q", name)
	}
	p.sets = append(p.sets, pieceSet{name, pieces, orientations, p.degree})
	p.degree += pieces * orientations
	return puzzle.CheckSize(p.degree, 1)
}

// unmoved returns a placement for each set, with every piece in its own place.
func (p *piecePuzzle) unmoved() []placement {
	placements := make([]placement, len(p.sets))
	for i, set := range p.sets {
		placements[i].twists = make([]int, set.pieces)
		for piece := range set.pieces {
			placements[i].pieces = append(placements[i].pieces, piece)
		}
	}
	return placements
}

// state labels each point by its piece, from 1. The set's name comes before that if there are several
// sets, and the side after it if the piece's twist counts.
func (p *piecePuzzle) state(placements []placement) puzzle.State {
	state := make(puzzle.State, 0, p.degree)
	for i, set := range p.sets {
		for place, piece := range placements[i].pieces {
			label := strconv.Itoa(piece + 1)
			if piece == anyPiece {
				label = "?"
			}
			if len(p.sets) > 1 {
				label = set.name + label
			}
			period := set.orientations
			if placements[i].periods != nil {
				period = cmp.Or(placements[i].periods[place], period)
			}
			for side := range set.orientations {
				suffix := ""
				if period > 1 {
					suffix = "/" + strconv.Itoa((side+placements[i].twists[place])%period)
				}
				state = append(state, puzzle.Label(label+suffix))
			}
		}
	}
	return state
}

// scrambled is state for a scramble. A twist that does not count in the solved puzzle does not count
// here either, wherever its piece has gone.
func (p *piecePuzzle) scrambled(placements []placement) (puzzle.State, error) {
	for i, solved := range p.solved {
		if err := p.sets[i].checkPieces(placements[i].pieces, solved.pieces); err != nil {
			return nil, err
		}
		if solved.periods == nil || placements[i].periods != nil {
			continue
		}
		periodOf := map[int]int{}
		for place, piece := range solved.pieces {
			periodOf[piece] = solved.periods[place]
		}
		for _, piece := range placements[i].pieces {
			placements[i].periods = append(placements[i].periods, periodOf[piece])
		}
	}
	return p.state(placements), nil
}

// checkPieces refuses a scramble that has other pieces than the solved puzzle.
func (s pieceSet) checkPieces(scrambled, solved []int) error {
	spare := map[int]int{}
	for _, piece := range solved {
		spare[piece]++
	}
	for place, piece := range scrambled {
		if spare[piece]--; spare[piece] < 0 {
			return puzzle.Invalid("the scramble does not match Solved: that has no piece left for place %d of %s; "+
				"a scramble lists the same pieces, with identical ones under one number", place+1, s.name)
		}
	}
	return nil
}

// addMove takes a move whose twists are listed by the place that each piece goes to.
func (p *piecePuzzle) addMove(name string, line int, placements []placement) error {
	if err := puzzle.CheckSize(p.degree, len(p.moves)+1); err != nil {
		return err
	}
	perm := make(puzzle.Perm, 0, p.degree)
	for i, set := range p.sets {
		if !isPermutation(placements[i].pieces) {
			return puzzle.Invalid("line %d: move %s repeats a piece of %s, or leaves one out", line, name, set.name)
		}
		for place, source := range placements[i].pieces {
			for side := range set.orientations {
				twisted := (side + placements[i].twists[place]) % set.orientations
				perm = append(perm, uint16(set.first+source*set.orientations+twisted))
			}
		}
	}
	p.moves = append(p.moves, pieceMove{name: name, line: line, perm: perm})
	return nil
}

// rotationName is twsearch's rule for the names that turn the whole puzzle.
var rotationName = later.Regexp(`^([xyz][2']?|[A-Z_]+v)$`)

// definition sorts the moves from the rotations and aliases. Each move and its inverse, which is
// named with a prime, cost 1.
func (p *piecePuzzle) definition() (def puzzle.Definition, err error) {
	if err := puzzle.CheckSize(p.degree, len(p.moves)); err != nil {
		return def, err
	}
	if err := p.checkIdenticalPieces(); err != nil {
		return def, err
	}
	derived := newDerivation(p)
	def = puzzle.Definition{Name: p.name, Goal: p.state(p.solved)}
	for i := range p.moves {
		if err := derived.workOut(i, 0); err != nil {
			return def, err
		}
		switch move := p.moves[i]; {
		case rotationName().MatchString(move.name):
			def.Rotations = append(def.Rotations, puzzle.Generator{Name: move.name, Perm: move.perm})
		case !move.alias:
			def.Moves = append(def.Moves, puzzle.Generator{Name: move.name, Perm: move.perm})
		case def.Aliases == nil:
			def.Aliases = map[string]string{move.name: move.word}
		default:
			def.Aliases[move.name] = move.word
		}
	}
	if len(def.Moves) == 0 && len(def.Rotations) > 0 {
		return def, puzzle.Invalid("the puzzle has no moves: x, y, z, and capitals followed by v, "+
			"name rotations of the whole puzzle, so give %s another name", def.Rotations[0].Name)
	}
	def.Moves, err = withInverses(def.Moves, primed, false)
	return def, err
}

// checkIdenticalPieces refuses two pieces of one number whose twists count differently. They would get
// different labels, and so could not stand in for each other as the file says that they can.
func (p *piecePuzzle) checkIdenticalPieces() error {
	for i, solved := range p.solved {
		periodOf := map[int]int{}
		for place, period := range solved.periods {
			period = cmp.Or(period, p.sets[i].orientations)
			piece := solved.pieces[place]
			if other, seen := periodOf[piece]; seen && other != period {
				return puzzle.Invalid("the piece at place %d of %s is identical to an earlier one, "+
					"but the twist of only one of them is ignored (? or orientationMod); ignore both or neither",
					place+1, p.sets[i].name)
			}
			periodOf[piece] = period
		}
	}
	return nil
}

// A derivation works out the moves that are given as words. A word may use moves that come later in the file.
type derivation struct {
	*piecePuzzle
	alphabet notation.Alphabet
	effort   effort
	started  []bool // per move
}

// maxDerivation bounds a chain of moves that are each defined by the next.
const maxDerivation = 1000

func newDerivation(p *piecePuzzle) *derivation {
	d := &derivation{piecePuzzle: p, started: make([]bool, len(p.moves))}
	for i, move := range p.moves {
		d.alphabet.Add(move.name, i)
	}
	d.alphabet.ForCubers()
	return d
}

func (d *derivation) workOut(i, depth int) error {
	move := &d.moves[i]
	switch {
	case move.perm != nil:
		return nil
	case d.started[i]:
		return puzzle.Invalid("line %d: move %s is defined in terms of itself", move.line, move.name)
	case depth > maxDerivation:
		return puzzle.Invalid("line %d: moves are defined by others past the limit of %d deep",
			move.line, maxDerivation)
	}
	d.started[i] = true
	word, _, err := d.alphabet.Parse(move.word, maxProductLength)
	if err != nil {
		return puzzle.Invalid("line %d: move %s: %w", move.line, move.name, err)
	}
	for _, letter := range word {
		if err := d.workOut(letter.Generator(), depth+1); err != nil {
			return err
		}
	}
	move.perm, err = d.effort.product(word, d.degree, func(i int) puzzle.Perm { return d.moves[i].perm })
	return err
}

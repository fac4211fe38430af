package puzzle

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/puzzle/internal/notation"
)

// maxAliasLength bounds the word that an alias stands for.
const maxAliasLength = 256

// An Expression is a word as people write it. Beyond the puzzle's moves it may have inverses that
// are not among them, and rotations.
type Expression struct {
	// Note is empty, unless the text had two readings. Then it says which was taken.
	Note string

	puzzle *Puzzle
	// letters number the moves first, and the rotations after them.
	letters []notation.Letter
}

// ParseExpression reads moves, rotations and aliases in the notation of group theorists, as in
// a*b^-1*(a*b)^2, or of cubers, as in [R2 U: Rw'] (R U)3 x. Names are parted by spaces, dots,
// commas or *, or run together where that can be read in only one way.
func (p *Puzzle) ParseExpression(text string) (Expression, error) {
	if p.rule != nil {
		listing, err := p.listing(text)
		if err != nil {
			return Expression{}, err
		}
		return listing.ParseExpression(text)
	}
	if letters, plain := p.plainNames(text); plain {
		return Expression{puzzle: p, letters: letters}, nil
	}
	alphabet, _ := p.alphabet() // New has checked the aliases
	letters, note, err := alphabet.Parse(text, MaxWordLength)
	if _, unknown := errors.AsType[*notation.UnknownError](err); unknown {
		return Expression{}, Invalid("%w; %s", err, p.listMoves())
	}
	if err != nil {
		return Expression{}, Invalid("%w", err)
	}
	return Expression{Note: note, puzzle: p, letters: letters}, nil
}

// plainNames reads a text that is only names of moves and separators. So every path that we print
// reads back as it was meant, however much the names look like notation.
func (p *Puzzle) plainNames(text string) (letters []notation.Letter, ok bool) {
	for name := range strings.FieldsFuncSeq(text, betweenNames()) {
		move, isMove := p.byName[name]
		if !isMove || len(letters) == MaxWordLength {
			return nil, false
		}
		letters = append(letters, notation.Of(int(move)))
	}
	return letters, true
}

func (p *Puzzle) newAlphabet() (*notation.Alphabet, error) {
	alphabet := new(notation.Alphabet)
	for i, generator := range slices.Concat(p.def.Moves, p.def.Rotations) {
		alphabet.Add(generator.Name, i)
	}
	// All aliases are read before any is added, so that none can stand for another.
	words := make(map[string][]notation.Letter, len(p.def.Aliases))
	for _, name := range slices.Sorted(maps.Keys(p.def.Aliases)) {
		word, _, err := alphabet.Parse(p.def.Aliases[name], maxAliasLength)
		if err != nil {
			return nil, Invalid("alias %s: %w", limits.Clip(name), err)
		}
		words[name] = word
	}
	for name, word := range words {
		alphabet.AddAlias(name, word)
	}
	return alphabet, nil
}

func (p *Puzzle) listMoves() string {
	list := "the moves are " + listNames(p.def.Moves)
	if len(p.def.Rotations) > 0 {
		list += ", and the rotations " + listNames(p.def.Rotations)
	}
	return list
}

func listNames(generators []Generator) string {
	const shown = 20
	var names []string
	for _, generator := range generators[:min(shown, len(generators))] {
		names = append(names, generator.Name)
	}
	if len(generators) > shown {
		names = append(names, "…")
	}
	return strings.Join(names, " ")
}

// generator returns the move or rotation of a letter.
func (p *Puzzle) generator(letter notation.Letter) (generator Generator, isRotation bool) {
	i := letter.Generator()
	if i < len(p.def.Moves) {
		return p.def.Moves[i], false
	}
	return p.def.Rotations[i-len(p.def.Moves)], true
}

// Perm returns the permutation that the expression acts as, rotations and all.
func (e Expression) Perm() Perm {
	p := e.puzzle
	r := p.newReplay()
	for _, letter := range e.letters {
		action := p.actions[letter.Generator()]
		if letter.Inverted() {
			action = action.inverse(p.Degree())
		}
		r.do(&action)
	}
	return r.perm()
}

// directMove returns m, or if inverted the move that undoes it.
func (p *Puzzle) directMove(m Move, inverted bool) (Move, bool) {
	if !inverted {
		return m, true
	}
	return p.Inverse(m)
}

// Word spells the expression in the puzzle's own moves, as someone would who never turns the whole
// puzzle: on a cube, y R becomes B. The expression acts as the word and then the rotation, which is
// nil if its rotations cancel.
func (e Expression) Word() (word Word, rotation Perm, err error) {
	p := e.puzzle
	word = make(Word, 0, len(e.letters))
	for rest := e.letters; len(rest) > 0; {
		letter, repeats := rest[0], 1
		for repeats < len(rest) && rest[repeats] == letter {
			repeats++
		}
		rest = rest[repeats:]

		generator, isRotation := p.generator(letter)
		if isRotation {
			rotation = turnFurther(rotation, generator.Perm, letter.Inverted(), repeats)
			continue
		}
		move, found := p.moveUnder(rotation, Move(letter.Generator()))
		if !found {
			return nil, nil, Invalid("after the word's rotations, %s is none of the puzzle's moves; "+
				"only apply can take such a word", generator.Name)
		}
		if word, err = p.appendPower(word, move, letter.Inverted(), repeats); err != nil {
			return nil, nil, err
		}
	}
	return word, rotation, nil
}

// turnFurther follows one rotation with repeats of another. Nil stands for the identity.
func turnFurther(rotation, turn Perm, inverted bool, repeats int) Perm {
	if inverted {
		turn = turn.Inverse()
	}
	if rotation == nil {
		rotation = Identity(len(turn))
	}
	for ; repeats > 0; repeats /= 2 {
		if repeats%2 == 1 {
			rotation = rotation.Then(turn)
		}
		turn = turn.Then(turn)
	}
	if rotation.IsIdentity() {
		return nil
	}
	return rotation
}

// moveUnder returns the move that does, before a rotation, what m does after it.
func (p *Puzzle) moveUnder(rotation Perm, m Move) (Move, bool) {
	if rotation == nil {
		return m, true
	}
	move, found := p.byPerm()[rotation.Then(p.def.Moves[m].Perm).Then(rotation.Inverse()).key()]
	return move, found
}

// appendPower appends repeats of m, or of its inverse.
func (p *Puzzle) appendPower(word Word, m Move, inverted bool, repeats int) (Word, error) {
	if move, direct := p.directMove(m, inverted); direct && len(word)+repeats <= MaxWordLength {
		for range repeats {
			word = append(word, move)
		}
		return word, nil
	}
	undo, fits := p.Invert(slices.Repeat(Word{m}, repeats))
	if !inverted || !fits || len(word)+len(undo) > MaxWordLength {
		return nil, errWordTooLong
	}
	return append(word, undo...), nil
}

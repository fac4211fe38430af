package puzzle

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
)

// MaxWordLength is the most moves that a word given as input may have.
const MaxWordLength = 1 << 24

var errWordTooLong = Invalid("the word has more than %d moves, which is the limit", MaxWordLength)

// A Move is an index into a puzzle's moves.
type Move uint16

// A Word is a sequence of moves, applied left to right.
type Word []Move

// Names returns the name of each move of w.
func (p *Puzzle) Names(w Word) []string {
	names := make([]string, len(w))
	for i, m := range w {
		names[i] = p.def.Moves[m].Name
	}
	return names
}

// Invert returns a word that undoes w. A move without an inverse is undone by repeating it, and
// the result is false if that would pass MaxWordLength.
func (p *Puzzle) Invert(w Word) (Word, bool) {
	inverse := make(Word, 0, len(w))
	orders := map[Move]*big.Int{}
	for i := len(w) - 1; i >= 0; {
		m := w[i]
		run := 0
		for ; i >= 0 && w[i] == m; i-- {
			run++
		}
		if undo, ok := p.Inverse(m); ok {
			m = undo
		} else {
			if orders[m] == nil {
				orders[m] = p.def.Moves[m].Perm.Order()
			}
			order := orders[m]
			if !order.IsInt64() || order.Int64() > int64(MaxWordLength-len(inverse)) {
				return nil, false
			}
			period := int(order.Int64())
			run = (period - run%period) % period
		}
		for range run {
			inverse = append(inverse, m)
		}
	}
	return inverse, true
}

// ParseWord reads a word as ParseExpression does, and spells it in the puzzle's own moves. It
// refuses a word that leaves the whole puzzle turned.
func (p *Puzzle) ParseWord(text string) (Word, error) {
	if err := p.Unlisted(); err != nil {
		return nil, err
	}
	expression, err := p.ParseExpression(text)
	if err != nil {
		return nil, err
	}
	word, rotation, err := expression.Word()
	if rotation != nil {
		return nil, Invalid("the word leaves the whole puzzle turned; end it with the rotation that turns it back, " +
			"or make its turns the puzzle's moves, as with --moves M,U")
	}
	return word, err
}

// Word looks up move names. If some element is not one, they are all read as by ParseWord.
func (p *Puzzle) Word(names []string) (Word, error) {
	if len(names) > MaxWordLength {
		return nil, errWordTooLong
	}
	if i := slices.Index(names, ""); i >= 0 {
		return nil, Invalid(`unknown move "" at position %d of the word; %s`, i+1, p.listMoves())
	}
	word := make(Word, len(names))
	for i, name := range names {
		move, isMove := p.byName[name]
		if !isMove {
			return p.ParseWord(strings.Join(names, " "))
		}
		word[i] = move
	}
	return word, nil
}

// SplitWord cuts the text of a word at separators, except at a comma inside a name's brackets, as in R[2,5].
func SplitWord(text string) []string { return strings.FieldsFunc(text, betweenNames()) }

// betweenNames returns a test for separators, which must see each character of a word in turn.
func betweenNames() func(rune) bool {
	depth := 0
	return func(r rune) bool {
		switch r {
		case '[', '(':
			depth++
		case ']', ')':
			depth = max(0, depth-1)
		}
		return unicode.IsSpace(r) || r == '.' || r == '"' || r == ',' && depth == 0
	}
}

// RandomWord returns moves drawn uniformly and independently, as the paper's scrambles are.
func (p *Puzzle) RandomWord(length int, rng *rand.Rand) Word {
	if len(p.distinct) == 0 {
		return make(Word, length)
	}
	word := make(Word, length)
	for i := range word {
		word[i] = p.distinct[rng.IntN(len(p.distinct))]
	}
	return word
}

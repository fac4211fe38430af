package puzzle

import (
	"slices"
	"strings"
	"unicode"
)

// MaxWordLength is the most moves that a word given as input may have.
const MaxWordLength = 1 << 24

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
	for i := len(w) - 1; i >= 0; {
		m, run := w[i], 0
		for ; i >= 0 && w[i] == m; i-- {
			run++
		}
		if undo, ok := p.Inverse(m); ok {
			m = undo
		} else {
			order := p.def.Moves[m].Perm.Order()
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

// ParseWord reads move names split by spaces, dots or commas, or run together where that can be
// read in only one way.
func (p *Puzzle) ParseWord(text string) (Word, error) {
	text = strings.TrimSpace(text)
	word, err := p.Word(SplitWord(text))
	if inner := unwrap(text); err != nil && inner != text {
		return p.Word(SplitWord(inner))
	}
	return word, err
}

// Word looks up move names. An element may be several names run together.
func (p *Puzzle) Word(names []string) (Word, error) {
	word := make(Word, 0, len(names))
	for _, name := range names {
		if len(word) >= MaxWordLength || len(name) > MaxWordLength {
			return nil, Invalid("the word has more than %d moves, which is the limit", MaxWordLength)
		}
		if m, ok := p.byName[name]; ok {
			word = append(word, m)
			continue
		}
		var err error
		if word, err = p.appendRun(word, name); err != nil {
			return nil, err
		}
	}
	return word, nil
}

// appendRun splits text into move names, counting the ways in which each prefix can be split.
func (p *Puzzle) appendRun(word Word, text string) (Word, error) {
	ways := make([]uint8, len(text)+1)
	last := make([]int32, len(text)+1) // where the prefix's last name starts
	ways[0] = 1
	reached := 0
	for from := range len(text) {
		if ways[from] == 0 {
			continue
		}
		for to := from + 1; to <= min(len(text), from+p.longestName); to++ {
			if _, ok := p.byName[text[from:to]]; ok {
				ways[to], last[to], reached = min(2, ways[to]+ways[from]), int32(from), max(reached, to)
			}
		}
	}
	before := len(word)
	for to := reached; to > 0; to = int(last[to]) {
		word = append(word, p.byName[text[last[to]:to]])
	}
	slices.Reverse(word[before:])
	switch {
	case text == "" || reached < len(text) && len(word) <= before+1 && p.longestName > 1:
		return nil, Invalid("unknown move %q at position %d of the word; %s", clip(text), before+1, p.listMoves())
	case reached < len(text):
		return nil, Invalid("unknown move %q at position %d of the word; %s", clip(text[reached:]), len(word)+1, p.listMoves())
	case ways[len(text)] > 1:
		return nil, Invalid("%q at position %d of the word can be split into moves in more than one way; put spaces between them", clip(text), before+1)
	}
	return word, nil
}

func (p *Puzzle) listMoves() string {
	const shown = 20
	var names []string
	for _, move := range p.def.Moves[:min(shown, len(p.def.Moves))] {
		names = append(names, move.Name)
	}
	if len(p.def.Moves) > shown {
		names = append(names, "…")
	}
	return "the moves are " + strings.Join(names, " ")
}

// SplitWord cuts the text of a word at separators, except at a comma inside a name's brackets, as in R[2,5].
func SplitWord(text string) []string {
	depth := 0
	return strings.FieldsFunc(text, func(r rune) bool {
		switch r {
		case '[', '(':
			depth++
		case ']', ')':
			depth = max(0, depth-1)
		}
		return unicode.IsSpace(r) || r == '.' || r == '"' || r == ',' && depth == 0
	})
}

// clip shortens user text for a message.
func clip(text string) string {
	const most = 24
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

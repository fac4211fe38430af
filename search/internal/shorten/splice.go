package shorten

import (
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A shortcut leads from one position of a word to a later one in fewer moves.
type shortcut struct {
	from, to int
	word     puzzle.Word
}

// splice returns the shortest way through a word and its shortcuts, which are in order of from.
func splice(word puzzle.Word, shortcuts []shortcut) puzzle.Word {
	if len(shortcuts) == 0 {
		return word
	}
	// saved[i] is the most that can be saved from position i on, and taken[i] the shortcut that does it, plus 1.
	saved, taken := make([]int32, len(word)+1), make([]int32, len(word))
	next := len(shortcuts) - 1
	for i := len(word) - 1; i >= 0; i-- {
		saved[i] = saved[i+1]
		for ; next >= 0 && shortcuts[next].from == i; next-- {
			s := shortcuts[next]
			if gain := int32(s.to-s.from-len(s.word)) + saved[s.to]; gain > saved[i] {
				saved[i], taken[i] = gain, int32(next+1)
			}
		}
	}
	short := slices.Grow(puzzle.Word{}, len(word)-int(saved[0]))
	for i := 0; i < len(word); {
		if taken[i] == 0 {
			short = append(short, word[i])
			i++
		} else {
			s := shortcuts[taken[i]-1]
			short = append(short, s.word...)
			i = s.to
		}
	}
	return short
}

package meet

import (
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A side is one half of the equation: the product of each outer element with each word of an inner list.
type side struct {
	*innerList
	outers []outer
	// rows has the outer elements.
	rows kernel.Rows
	// places[value][i] is the point at which outer element i has a value.
	places [][]uint8
}

// An outer is a word from one of the side's roots. last is its last letter, or the size of the alphabet.
type outer struct {
	code         code
	root         int32
	length, last uint8
}

func outerBytes(l *kernel.Layout) int { return 2*l.Stride() + 64 }

// addOuters adds the words of one length from a root.
func (s *side) addOuters(element kernel.Rows, root, length int) {
	add := func(element kernel.Rows, c code, last uint8) bool {
		s.rows = append(s.rows, element...)
		s.outers = append(s.outers, outer{c, int32(root), uint8(length), last})
		return true
	}
	if length == 0 {
		add(element, 0, uint8(s.alphabet()))
		return
	}
	for first := range s.alphabet() {
		s.walk(element, first, length, add)
	}
}

// index fills in places, once the outers are all there.
func (s *side) index() {
	s.places = make([][]uint8, s.layout.Degree())
	for value := range s.places {
		s.places[value] = make([]uint8, len(s.outers))
	}
	for i := range s.outers {
		for point, value := range s.layout.Row(s.rows, i)[:len(s.places)] {
			s.places[value][i] = uint8(point)
		}
	}
}

// element works a product out in full, in scratch, which has two rows. word is for its own use.
func (s *side) element(p product, scratch kernel.Rows, word puzzle.Word) kernel.Rows {
	word = s.spell(word[:0], code(s.codes[p.entry]), s.length)
	return s.layout.Fold(scratch, s.layout.Row(s.rows, int(p.outer)), s.letters, word)
}

// word returns the letters that lead from a product's root to it.
func (s *side) word(p product) puzzle.Word {
	o := s.outers[p.outer]
	return s.spell(s.spell(nil, o.code, int(o.length)), code(s.codes[p.entry]), s.length)
}

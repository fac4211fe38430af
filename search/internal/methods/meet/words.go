package meet

import (
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A language has a shortest word for every element, and few other words.
//
// Of an element's shortest words, call the first in alphabetical order its normal word. Every part of a
// normal word is normal too. A breadth-first search lists the normal words up to some length, and the
// language is all words whose parts of that length are in the list. So a sphere is walked without a set
// of the elements seen, at the price of a few percent of repeats.
type language struct {
	layout *kernel.Layout
	// letters has a row for each of the graph's active moves, or for their inverses.
	letters kernel.Rows
	// nodes has the listed words, the empty one first.
	nodes []node
	// counts has the number of words of each length, as far as they were counted.
	counts []float64
	// widest is the most letters that can follow a word that is not empty.
	widest int
}

// A node is a listed word. It also stands for every longer word that ends with it.
type node struct {
	// The nodes that one more letter leads to are first, first+1 and so on.
	first         int32
	count, letter uint8
}

// A language lists at most mostNodes words, and holds at most mostNodeBytes of elements while it does.
const mostNodes, mostNodeBytes = 1 << 18, 32 << 20

func newLanguage(g *graph.Graph, backward bool) *language {
	l := &language{layout: g.Layout, letters: g.ActiveRows(g.Forward), nodes: []node{{}}}
	if backward {
		l.letters = g.ActiveRows(g.Backward)
	}
	tree := states.NewTree(g, g.Identity(), backward)
	tails := []int32{0} // each word's node without its first letter
	var moves []puzzle.Move
	// A letter can only follow a word if it follows the word's tail.
	choose := func(parent int) []puzzle.Move {
		l.nodes[parent].first = int32(len(l.nodes))
		if parent == 0 {
			return g.Active
		}
		moves = moves[:0]
		for _, n := range l.children(int(tails[parent])) {
			moves = append(moves, g.Active[n.letter])
		}
		return moves
	}
	layer := 0 // the first node of the last layer
	for layer < len(l.nodes) && tree.Depth() < longestPath && l.hasRoom(tails[layer:]) {
		layer = len(l.nodes)
		for parent, m := range tree.Grow(tree.Frontier(), choose) {
			letter, _ := slices.BinarySearch(g.Active, m)
			tail := int32(0)
			if parent > 0 {
				tail = l.nodes[tails[parent]].first + int32(slices.Index(moves, m))
			}
			l.nodes[parent].count++
			l.nodes = append(l.nodes, node{letter: uint8(letter)})
			tails = append(tails, tail)
		}
	}
	for id := layer; id < len(l.nodes); id++ { // the longest words go on as their tails do
		l.nodes[id].first, l.nodes[id].count = l.nodes[tails[id]].first, l.nodes[tails[id]].count
	}
	for _, n := range l.nodes[1:] {
		l.widest = max(l.widest, int(n.count))
	}
	l.countWords(tree.Depth() + 2)
	return l
}

// hasRoom reports whether the words with some tails can all be listed with one more letter.
func (l *language) hasRoom(tails []int32) bool {
	nodes := len(l.nodes)
	for _, tail := range tails {
		nodes += int(l.nodes[tail].count)
	}
	return nodes <= min(mostNodes, mostNodeBytes/l.layout.Stride())
}

func (l *language) row(letter uint8) kernel.Rows { return l.layout.Row(l.letters, int(letter)) }

// alphabet returns the number of letters.
func (l *language) alphabet() int { return int(l.nodes[0].count) }

// children returns the nodes that one more letter leads to.
func (l *language) children(id int) []node { return l.nodes[l.nodes[id].first:][:l.nodes[id].count] }

// following returns the nodes of the letters that may come after one.
func (l *language) following(letter int) []node { return l.children(1 + letter) }

func (l *language) countWords(longest int) {
	words, longer := make([]float32, len(l.nodes)), make([]float32, len(l.nodes)) // by the node that they end at
	words[0] = 1
	from, to := 0, 1 // only these nodes have any
	for range longest + 1 {
		total := 0.0
		least, most := len(l.nodes), 0
		for id := from; id < to; id++ {
			if words[id] == 0 {
				continue
			}
			first, end := int(l.nodes[id].first), int(l.nodes[id].first)+int(l.nodes[id].count)
			for next := first; next < end; next++ {
				longer[next] += words[id]
			}
			least, most = min(least, first), max(most, end)
			total += float64(words[id])
			words[id] = 0
		}
		l.counts = append(l.counts, total)
		words, longer = longer, words
		from, to = least, most
	}
}

// sphere estimates the number of words of a length.
func (l *language) sphere(length int) float64 { return extrapolate(l.counts, length) }

// extrapolate continues a series of counts at the rate of its last two steps, since the rate may alternate.
func extrapolate(counts []float64, index int) float64 {
	last := len(counts) - 1
	if index <= last {
		return counts[index]
	}
	if counts[last] == 0 {
		return 0
	}
	span := min(2, last)
	rate := math.Pow(counts[last]/counts[last-span], 1/float64(max(1, span)))
	return min(1e30, counts[last]*math.Pow(rate, float64(index-last)))
}

// A code stands for a word of a known length. It has a digit for each letter, the first one lowest, which
// counts among the letters that may come there.
type code uint32

// codable reports whether each word of a length has a code.
func (l *language) codable(length int) bool {
	return float64(l.alphabet())*math.Pow(float64(l.widest), float64(length-1)) <= math.MaxUint32
}

// spell appends the letters of a code to a word.
func (l *language) spell(word puzzle.Word, c code, length int) puzzle.Word {
	at := l.nodes[0]
	for range length {
		at, c = l.nodes[at.first+int32(c%code(at.count))], c/code(at.count)
		word = append(word, puzzle.Move(at.letter))
	}
	return word
}

// A visitor gets the element that a word leads to, with the word's code and last letter. The row is only
// valid during the call. It returns false to end the walk.
type visitor func(element kernel.Rows, c code, last uint8) bool

// walk visits the words of a positive length that begin with one letter, as they act after an element.
func (l *language) walk(after kernel.Rows, first, length int, visit visitor) {
	stack := l.layout.Make(length)
	var descend func(from kernel.Rows, at node, depth int, c, weight code) bool
	descend = func(from kernel.Rows, at node, depth int, c, weight code) bool {
		here := l.layout.Row(stack, depth)
		l.layout.Compose(here, from, l.row(at.letter))
		if depth+1 == length {
			return visit(here, c, at.letter)
		}
		for digit, next := range l.nodes[at.first:][:at.count] {
			if !descend(here, next, depth+1, c+code(digit)*weight, weight*code(at.count)) {
				return false
			}
		}
		return true
	}
	descend(after, l.nodes[1+first], 0, code(first), code(l.alphabet()))
}

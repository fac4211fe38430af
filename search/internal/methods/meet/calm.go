package meet

import (
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// Calm pieces are those that short words seldom tell apart. On a ring they lie opposite the turnstile: the
// 17 million words of 24 moves on TopSpin(20,4) make only 1.6 million arrangements at ten such points.
// Words that agree there can be tried as one, until the other side agrees with them too.
type calm struct {
	pieces []graph.Piece
	// merged is about the number of words that agree on them.
	merged float64
}

const (
	// The pieces are chosen on a sample of at most sampledWords.
	sampledWords = 1 << 13
	// They must have calmRoom times as many arrangements as the square root of the group's order, which is
	// about the size of a side. Then few products agree by chance.
	calmRoom = 25
	// More than mostCalm pieces do not fit a class and a key, and merging fewer than leastMerged words does not pay.
	mostCalm, leastMerged = 12, 2
)

// findCalm reports whether a group of some order has calm pieces.
func findCalm(g *graph.Graph, l *language, order float64) (found calm, ok bool) {
	needed := calmRoom * math.Sqrt(order)
	s := newSample(g.Pieces(), l)
	room := 1.0
	for next := s.calmestPiece(); room < needed; next = s.bestAddition() {
		if next < 0 || len(found.pieces) == mostCalm {
			return calm{}, false
		}
		s.choose(next)
		found.pieces = append(found.pieces, g.Pieces()[next])
		room *= freePlaces * float64(len(g.Pieces()[next].Orbit))
	}
	found.merged = float64(len(s.hashes)) / float64(s.distinct(make([]uint8, len(s.hashes))))
	return found, found.merged >= leastMerged && len(found.pieces) < len(g.Pieces())
}

// A sample is all words of one length, seen at the pieces chosen so far.
type sample struct {
	// values[j][i] is what word i puts at piece j.
	values [][]uint8
	chosen []int
	// hashes has, for each word, the hash of what it puts at the chosen pieces.
	hashes []uint32
	seen   []bool
}

// seenBits bits of a hash are compared. That is enough to count sampledWords to within a few percent.
const seenBits = 17

func newSample(pieces []graph.Piece, l *language) *sample {
	length := 1
	for length < longestPath && l.codable(length+1) && 0 < l.sphere(length+1) && l.sphere(length+1) <= sampledWords {
		length++
	}
	s := &sample{values: make([][]uint8, len(pieces)), seen: make([]bool, 1<<seenBits)}
	for first := range l.alphabet() {
		l.walk(l.layout.Identity(), first, length, func(element kernel.Rows, _ code, _ uint8) bool {
			for j, piece := range pieces {
				s.values[j] = append(s.values[j], element[piece.Points[0]])
			}
			s.hashes = append(s.hashes, 0)
			return true
		})
	}
	return s
}

func extendHash(hash uint32, value uint8) uint32 {
	const odd = 0x9e3779b1
	return (hash ^ hash>>15 + uint32(value) + 1) * odd
}

func (s *sample) choose(piece int) {
	s.chosen = append(s.chosen, piece)
	for i, value := range s.values[piece] {
		s.hashes[i] = extendHash(s.hashes[i], value)
	}
}

// distinct counts the words that differ at the chosen pieces, or in some further values.
func (s *sample) distinct(further []uint8) (count int) {
	clear(s.seen)
	for i, value := range further {
		slot := extendHash(s.hashes[i], value) >> (32 - seenBits)
		if !s.seen[slot] {
			s.seen[slot] = true
			count++
		}
	}
	return count
}

// bestAddition returns the piece that would tell the fewest further words apart, or -1 if all are chosen.
func (s *sample) bestAddition() int {
	best, fewest := -1, math.MaxInt
	for piece, values := range s.values {
		if slices.Contains(s.chosen, piece) {
			continue
		}
		if count := s.distinct(values); count < fewest {
			best, fewest = piece, count
		}
	}
	return best
}

// calmestPiece returns a piece to begin with. One piece alone says little, so it goes from a piece to its
// best partner, and on from there, until it comes to one that it has seen. Nothing must be chosen yet.
func (s *sample) calmestPiece() int {
	var visited []int
	piece := 0
	for len(s.values) > 1 && !slices.Contains(visited, piece) {
		visited = append(visited, piece)
		s.choose(piece)
		piece = s.bestAddition()
		s.chosen = nil
		clear(s.hashes)
	}
	return piece
}

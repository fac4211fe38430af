package rules

import (
	"iter"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A moveIndex finds the moves that are powers of a permutation. To work out every power would cost its order times
// its points. So it follows only a few points through the powers, and works out those that take them where some
// move does.
type moveIndex struct {
	probes sample
	seen   map[sample]bool
	byPerm map[string][]puzzle.Move
}

type sample [8]uint16

func (s sample) under(perm puzzle.Perm) sample {
	for i, point := range s {
		s[i] = perm[point]
	}
	return s
}

func newMoveIndex(p *puzzle.Puzzle) moveIndex {
	index := moveIndex{seen: map[sample]bool{}, byPerm: map[string][]puzzle.Move{}}
	for i := range index.probes {
		index.probes[i] = uint16(i * p.Degree() / len(index.probes))
	}
	for m, move := range p.Moves() {
		name := key(move.Perm)
		index.seen[index.probes.under(move.Perm)] = true
		index.byPerm[name] = append(index.byPerm[name], puzzle.Move(m))
	}
	return index
}

// takePowers yields each move that is a power of the generator, with its exponent, and removes it from the index.
func (index moveIndex) takePowers(generator puzzle.Perm, order int) iter.Seq2[int, puzzle.Move] {
	return func(yield func(int, puzzle.Move) bool) {
		cycles, perm := generator.Cycles(), puzzle.Identity(len(generator))
		probes := index.probes
		for exponent := 1; exponent < order; exponent++ {
			if probes = probes.under(generator); !index.seen[probes] {
				continue
			}
			for _, cycle := range cycles {
				for i, point := range cycle {
					perm[point] = cycle[(i+exponent)%len(cycle)]
				}
			}
			name := key(perm)
			for _, m := range index.byPerm[name] {
				if !yield(exponent, m) {
					return
				}
			}
			delete(index.byPerm, name)
		}
	}
}

package orbits

import (
	"math/big"
	"math/bits"

	"github.com/cayleyd/cayleyd/puzzle"
)

// parities is linear algebra over GF(2). 3-cycles can only solve an orbit of distinct pieces if it is even,
// and the inner moves change that without harm to the skeleton. A set of odd orbits is a number with a bit for each.
type parities struct {
	// odd has the odd orbits of each move, and startOdd those of the start.
	odd      []*big.Int
	startOdd *big.Int
	// fixes are inner moves whose odd orbits are a basis for those of all inner moves. A sum of fixes is a
	// number with a bit for each.
	fixes puzzle.Word
	// rows is that basis in echelon form.
	rows []parityRow
	// sums has, for each inner move, the fixes that have the same odd orbits together.
	sums []*big.Int
}

type parityRow struct{ odd, sum *big.Int }

func (p *problem) findParities() {
	p.startOdd = p.oddOrbits(func(o orbit) puzzle.Perm { return p.start[o.first:][:o.size()] })
	p.odd = make([]*big.Int, len(p.moves))
	p.sums = make([]*big.Int, len(p.moves))
	for _, m := range p.g.Active {
		p.odd[m] = p.oddOrbits(func(o orbit) puzzle.Perm { return p.within(o, m) })
		if !p.moves[m].inner {
			continue
		}
		sum, left := p.reduce(p.odd[m])
		if left.Sign() != 0 {
			own := new(big.Int).SetBit(new(big.Int), len(p.fixes), 1)
			p.rows = append(p.rows, parityRow{left, sum.Xor(sum, own)})
			p.fixes = append(p.fixes, m)
			sum = own
		}
		p.sums[m] = sum
	}
}

func (p *problem) oddOrbits(permOf func(orbit) puzzle.Perm) *big.Int {
	odd := new(big.Int)
	for i, o := range p.orbits {
		if p.distinct(i) && permOf(o).IsOdd() {
			odd.SetBit(odd, i, 1)
		}
	}
	return odd
}

// reduce returns the sum of fixes that comes nearest to some odd orbits, and those that it leaves odd.
func (p *parities) reduce(odd *big.Int) (sum, left *big.Int) {
	sum, left = new(big.Int), new(big.Int).Set(odd)
	for _, row := range p.rows {
		if left.Bit(row.odd.BitLen()-1) == 1 {
			left.Xor(left, row.odd)
			sum.Xor(sum, row.sum)
		}
	}
	return sum, left
}

// owedAfter returns the sum of fixes that makes every orbit even after a word, if there is one.
func (p *parities) owedAfter(word puzzle.Word) (*big.Int, bool) {
	odd := new(big.Int).Set(p.startOdd)
	for _, m := range word {
		odd.Xor(odd, p.odd[m])
	}
	sum, left := p.reduce(odd)
	return sum, left.Sign() == 0
}

func ones(n *big.Int) (count int) {
	for _, word := range n.Bits() {
		count += bits.OnesCount(uint(word))
	}
	return count
}

package puzzle

import (
	"encoding/binary"
	"math/big"
)

// A Perm is a permutation of the points 0..n-1. It acts on a state as new[i] = old[p[i]].
type Perm []uint16

// Identity returns the permutation of n points that moves none.
func Identity(n int) Perm {
	p := make(Perm, n)
	for i := range p {
		p[i] = uint16(i)
	}
	return p
}

// Then returns the permutation that acts as p followed by q.
func (p Perm) Then(q Perm) Perm {
	return compose(make(Perm, len(p)), p, q)
}

// compose writes "p, then q" to dst, which may be q but not p.
func compose(dst, p, q Perm) Perm {
	for i, from := range q {
		dst[i] = p[from]
	}
	return dst
}

// Inverse returns the permutation that undoes p.
func (p Perm) Inverse() Perm {
	inverse := make(Perm, len(p))
	for i, from := range p {
		inverse[from] = uint16(i)
	}
	return inverse
}

// IsIdentity reports whether p moves no point.
func (p Perm) IsIdentity() bool {
	for i, from := range p {
		if int(from) != i {
			return false
		}
	}
	return true
}

// Cycles returns the cycles of p that move points, each as a, p[a], p[p[a]], and so on.
func (p Perm) Cycles() [][]uint16 {
	var cycles [][]uint16
	seen := make([]bool, len(p))
	points := make([]uint16, 0, len(p))
	for first := range p {
		if seen[first] || int(p[first]) == first {
			continue
		}
		from := len(points)
		for at := uint16(first); !seen[at]; at = p[at] {
			seen[at] = true
			points = append(points, at)
		}
		cycles = append(cycles, points[from:len(points):len(points)])
	}
	return cycles
}

// IsOdd reports whether p is a product of an odd number of exchanges.
func (p Perm) IsOdd() bool {
	exchanges := 0
	for _, cycle := range p.Cycles() {
		exchanges += len(cycle) - 1
	}
	return exchanges%2 == 1
}

// Order returns the least positive power of p that is the identity.
func (p Perm) Order() *big.Int {
	order := big.NewInt(1)
	var small, rest big.Int
	for _, cycle := range p.Cycles() {
		// The order is the least common multiple of the lengths, so each brings only the factor that is new.
		rest.Mod(order, small.SetInt64(int64(len(cycle))))
		factor := len(cycle) / gcd(len(cycle), int(rest.Int64()))
		order.Mul(order, small.SetInt64(int64(factor)))
	}
	return order
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// key returns p in a form that a map can use.
func (p Perm) key() string {
	bytes := make([]byte, 2*len(p))
	for i, from := range p {
		binary.LittleEndian.PutUint16(bytes[2*i:], from)
	}
	return string(bytes)
}

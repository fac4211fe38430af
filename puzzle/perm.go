package puzzle

import (
	"math/big"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// A Perm is a permutation of the points 0..n-1. It acts on a state as new[i] = old[p[i]].
type Perm []uint16

// Identity returns the permutation of n points that moves none.
func Identity(n int) Perm { return perm.Identity(n) }

// Then returns the permutation that acts as p followed by q.
func (p Perm) Then(q Perm) Perm { return perm.Then(p, q) }

// Inverse returns the permutation that undoes p.
func (p Perm) Inverse() Perm { return perm.Inverse(p) }

// IsIdentity reports whether p moves no point.
func (p Perm) IsIdentity() bool { return perm.IsIdentity(p) }

// Cycles returns the cycles of p that move points, each as a, p[a], p[p[a]], and so on.
func (p Perm) Cycles() [][]uint16 { return perm.Cycles(p) }

// IsOdd reports whether p is a product of an odd number of exchanges.
func (p Perm) IsOdd() bool { return perm.IsOdd(p) }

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
func (p Perm) key() string { return perm.Key(p) }

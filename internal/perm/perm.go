// Package perm is the arithmetic of permutations, on plain slices. A permutation p of the points 0..n-1 acts on
// a state as new[i] = old[p[i]].
//
// puzzle.Perm has the same as methods. This package is for those that puzzle itself imports.
package perm

import "encoding/binary"

// A Point is a byte in a packed row, and otherwise has 16 bits.
type Point interface{ uint8 | uint16 }

// Identity returns the permutation of n points that moves none.
func Identity(n int) []uint16 {
	p := make([]uint16, n)
	for i := range p {
		p[i] = uint16(i)
	}
	return p
}

// Then returns the permutation that acts as p followed by q.
func Then(p, q []uint16) []uint16 {
	product := make([]uint16, len(p))
	Compose(product, p, q)
	return product
}

// Compose writes "p, then q" to dst, which may be q but not p.
func Compose(dst, p, q []uint16) {
	for i, from := range q {
		dst[i] = p[from]
	}
}

// Inverse returns the permutation that undoes p.
func Inverse[P Point](p []P) []P {
	inverse := make([]P, len(p))
	Invert(inverse, p)
	return inverse
}

// Invert writes the inverse of p to dst, which must not be p.
func Invert[P Point](dst, p []P) {
	for i, from := range p {
		dst[from] = P(i)
	}
}

// IsIdentity reports whether p moves no point.
func IsIdentity(p []uint16) bool {
	for i, from := range p {
		if int(from) != i {
			return false
		}
	}
	return true
}

// Cycles returns the cycles of p that move points, each as a, p[a], p[p[a]], and so on.
func Cycles(p []uint16) [][]uint16 {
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
func IsOdd(p []uint16) bool {
	exchanges := 0
	for _, cycle := range Cycles(p) {
		exchanges += len(cycle) - 1
	}
	return exchanges%2 == 1
}

// Key returns p in a form that a map can use: its entries, little-endian.
func Key(p []uint16) string {
	bytes := make([]byte, 2*len(p))
	for i, from := range p {
		binary.LittleEndian.PutUint16(bytes[2*i:], from)
	}
	return string(bytes)
}

// Plain returns permutations of some named type as plain slices. They share their memory.
func Plain[S ~[]uint16](perms []S) [][]uint16 {
	plain := make([][]uint16, len(perms))
	for i, p := range perms {
		plain[i] = p
	}
	return plain
}

package catalogue

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/internal/perm"
)

// reversal reverses the points from, …, to-1 of n.
func reversal(n, from, to int) []uint16 {
	p := perm.Identity(n)
	slices.Reverse(p[from:to])
	return p
}

// shiftAlong gives each listed point the token of the next one.
func shiftAlong(n int, points []uint16) []uint16 {
	p := perm.Identity(n)
	for i, point := range points {
		p[point] = points[(i+1)%len(points)]
	}
	return p
}

// withInverse returns a move and its inverse, named with a leading minus.
func withInverse(name string, p []uint16) []Move {
	return []Move{{name, p}, {"-" + name, perm.Inverse(p)}}
}

func ring(n, k int, bothWays bool) (Definition, error) {
	if k < 2 || k > n {
		return Definition{}, fmt.Errorf("the turnstile reverses %d of %d tokens, but must have 2 ≤ K ≤ N", k, n)
	}
	if err := limits.CheckSize(n, 3); err != nil {
		return Definition{}, err
	}
	left := shiftAlong(n, perm.Identity(n))
	if !bothWays {
		return Definition{Moves: []Move{{"L", left}, {"X", reversal(n, 0, k)}}}, nil
	}
	return Definition{
		Moves:   []Move{{"L", left}, {"R", perm.Inverse(left)}, {"X", reversal(n, 0, k)}},
		Aliases: map[string]string{"1": "L", "2": "R", "3": "X"}, // the paper's names
	}, nil
}

// lrxApart is LRX with an X that swaps positions 0 and k.
func lrxApart(n, k int) (Definition, error) {
	if k < 1 || k >= n {
		return Definition{}, fmt.Errorf("the move X swaps positions 0 and %d of %d, but must have 1 ≤ K < N", k, n)
	}
	def, err := ring(n, 2, true)
	if err == nil {
		def.Moves[len(def.Moves)-1].Perm = shiftAlong(n, []uint16{0, uint16(k)})
	}
	return def, err
}

// pancake and reversals give each token width points. With two, reversing the points also turns
// each token over.
func pancake(n, width int) (def Definition, err error) {
	if err := limits.CheckSize(n*width, n); err != nil {
		return def, err
	}
	for k := shortestReversal(width); k <= n; k++ {
		def.Moves = append(def.Moves, Move{fmt.Sprintf("R%d", k), reversal(n*width, 0, k*width)})
	}
	return def, nil
}

func reversals(n, width int) (def Definition, err error) {
	if err := limits.CheckSize(n*width, n*(n+2*width-3)/2); err != nil {
		return def, err
	}
	for i := range n {
		for j := i + shortestReversal(width) - 1; j < n; j++ {
			name := fmt.Sprintf("R[%d,%d]", i, j)
			def.Moves = append(def.Moves, Move{name, reversal(n*width, i*width, (j+1)*width)})
		}
	}
	return def, nil
}

// shortestReversal returns the fewest tokens whose reversal changes anything: two, or one if it has a sign.
func shortestReversal(width int) int { return 3 - width }

func transposons(n int) (def Definition, err error) {
	if err := limits.CheckSize(n, (n+1)*n*(n-1)/6); err != nil {
		return def, err
	}
	id := perm.Identity(n)
	for i := range n {
		for j := i + 1; j < n; j++ {
			for k := j; k < n; k++ {
				name := fmt.Sprintf("T[%d,%d,%d]", i, j, k)
				def.Moves = append(def.Moves, Move{name, slices.Concat(id[:i], id[j:k+1], id[i:j], id[k+1:])})
			}
		}
	}
	return def, nil
}

// hungarianRings numbers the left ring first. The rings share bead 0, and bead i of the left ring,
// which is j places before bead 0 on the right ring.
func hungarianRings(a, i, b, j int) (Definition, error) {
	if a < 2 || b < 2 || i >= a || j >= b || (i == 0) != (j == 0) {
		return Definition{}, errors.New("rings need A, B ≥ 2, I < A and J < B, with I and J both 0 or both positive")
	}
	n := a
	right := []uint16{0}
	for place := 1; place < b; place++ {
		if place == b-j {
			right = append(right, uint16(i))
		} else {
			right = append(right, uint16(n))
			n++
		}
	}
	if err := limits.CheckSize(n, 4); err != nil {
		return Definition{}, err
	}
	leftMoves := withInverse("l", shiftAlong(n, perm.Identity(a)))
	rightMoves := withInverse("r", shiftAlong(n, right))
	return Definition{Moves: slices.Concat(leftMoves, rightMoves)}, nil
}

func globe(a, b int) (def Definition, err error) {
	if a < 1 || b < 1 {
		return def, errors.New("a globe needs A, B ≥ 1")
	}
	rows, columns := a+1, 2*b
	n := rows * columns
	if err := limits.CheckSize(n, 2*rows+columns); err != nil {
		return def, err
	}
	for row := range rows {
		tiles := perm.Identity(n)[row*columns:][:columns]
		def.Moves = append(def.Moves, withInverse(fmt.Sprintf("r%d", row), shiftAlong(n, tiles))...)
	}
	for first := range columns {
		flip := perm.Identity(n)
		for row := range rows {
			for i := 0; i < b && 2*row != a; i++ { // an equator stays where it is
				flip[row*columns+(first+i)%columns] = uint16((a-row)*columns + (first+b-1-i)%columns)
			}
		}
		def.Moves = append(def.Moves, Move{fmt.Sprintf("f%d", first), flip})
	}
	return def, nil
}

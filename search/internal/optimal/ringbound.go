package optimal

import "github.com/cayleyd/cayleyd/search/internal/task"

// RingBound bounds the length of a path on a ring whose labels all differ.
//
// With the ring held still, each token must travel to its place in some rotation of the goal. One
// reversal of k tokens moves them ⌊k²/2⌋ places in all, and two reversals need a shift between them.
func RingBound(t *task.Task) task.Bound {
	n, k := t.Degree(), t.Ring.K
	tokens := make([]int, n) // by how far ahead their place is
	for position, token := range t.Pair.Start {
		tokens[(int(token)-position+n)%n]++
	}
	least := n * n
	for rotation := range n {
		travel := 0
		for i, count := range tokens[rotation:] {
			travel += count * min(i, n-i)
		}
		for i, count := range tokens[:rotation] {
			travel += count * min(rotation-i, n-rotation+i)
		}
		least = min(least, travel)
	}
	perReversal := k * k / 2
	return task.Bound(max(0, 2*((least+perReversal-1)/perReversal)-1))
}

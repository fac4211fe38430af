package catalogue

import (
	"iter"
	"slices"
)

// The sequences of this file come in lexicographic order, and each reuses the slice that it yields.

// subsets yields each choice of k of some points, in the order that they are given in.
func subsets(points []int, k int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(chosen, rest []int) bool
		extend = func(chosen, rest []int) bool {
			if len(chosen) == k {
				return yield(chosen)
			}
			for i := range len(rest) - (k - len(chosen)) + 1 {
				if !extend(append(chosen, rest[i]), rest[i+1:]) {
					return false
				}
			}
			return true
		}
		extend(make([]int, 0, k), points)
	}
}

// orderings yields each order of some points, which must be sorted.
func orderings(points []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		order := slices.Clone(points)
		for yield(order) {
			// The tail that descends is in its last order, so the point before it takes its next value.
			tail := len(order) - 1
			for tail > 0 && order[tail-1] > order[tail] {
				tail--
			}
			if tail <= 0 {
				return
			}
			slices.Reverse(order[tail:])
			offset, _ := slices.BinarySearch(order[tail:], order[tail-1])
			order[tail-1], order[tail+offset] = order[tail+offset], order[tail-1]
		}
	}
}

// cyclesFrom yields each cycle of some length that starts at first and goes on through some of the others.
// Those on the same points come together.
func cyclesFrom(first int, others []int, length int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		cycle := []int{first}
		for subset := range subsets(others, length-1) {
			for order := range orderings(subset) {
				cycle = append(cycle[:1], order...)
				if !yield(cycle) {
					return
				}
			}
		}
	}
}

// withCycleType yields each way to put all of some points in cycles of the given lengths, which must be sorted.
func withCycleType(points, lengths []int) iter.Seq[[][]int] {
	return func(yield func([][]int) bool) {
		var extend func(cycles [][]int, points, lengths []int) bool
		extend = func(cycles [][]int, points, lengths []int) bool {
			if len(points) == 0 || lengths[len(lengths)-1] == 1 {
				return yield(cycles)
			}
			for i, length := range lengths {
				if i > 0 && length == lengths[i-1] {
					continue
				}
				otherLengths := slices.Concat(lengths[:i], lengths[i+1:])
				for cycle := range cyclesFrom(points[0], points[1:], length) {
					free := slices.DeleteFunc(slices.Clone(points), func(p int) bool { return slices.Contains(cycle, p) })
					if !extend(append(cycles, cycle), free, otherLengths) {
						return false
					}
				}
			}
			return true
		}
		extend(nil, points, lengths)
	}
}

// span returns from, …, to-1.
func span(from, to int) []int {
	points := make([]int, 0, max(0, to-from))
	for point := from; point < to; point++ {
		points = append(points, point)
	}
	return points
}

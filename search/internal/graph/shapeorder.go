package graph

import (
	"slices"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
)

// This file finds the order that a puzzle's points must have if it is of some kind. The smallest moves
// give it away. Each result is a guess, which may be too short or plain wrong, and findShape checks it.

// guessOrders returns orders of the moved points. None of them has a point twice.
func (g *Graph) guessOrders(kind shape.Kind, moved puzzle.Perm) []puzzle.Perm {
	switch kind {
	case shape.Star:
		swaps := g.supports(2)
		return []puzzle.Perm{byPopularity(moved, swaps)}
	case shape.LineSwaps, shape.CircleSwaps, shape.Insertions, shape.RightInsertions:
		order := chain(moved, g.supports(2))
		backwards := slices.Clone(order)
		slices.Reverse(backwards)
		return []puzzle.Perm{order, backwards}
	case shape.FromTop, shape.ToTop:
		return g.topOrders(len(moved))
	case shape.Transposons, shape.BlockInterchanges:
		return []puzzle.Perm{chain(moved, g.supports(3))} // only three in a row are ever cycled
	case shape.Reversals:
		return []puzzle.Perm{chain(moved, triangles(g.supports(2)))} // a swap has one token between, or none
	case shape.SignedReversals:
		return []puzzle.Perm{g.signedOrder(moved)}
	case shape.Pancakes, shape.BurntPancakes:
		return g.stackOrders(moved)
	}
	return nil
}

// smallMoves returns the active moves that move so many points, and those points.
func (g *Graph) smallMoves(size int) (perms []puzzle.Perm, supports [][]uint16) {
	for _, m := range g.Active {
		var support []uint16
		for point, from := range g.Perm(m) {
			if int(from) != point {
				support = append(support, uint16(point))
			}
			if len(support) > size {
				break
			}
		}
		if len(support) == size {
			perms = append(perms, g.Perm(m))
			supports = append(supports, support)
		}
	}
	return perms, supports
}

func (g *Graph) supports(size int) [][]uint16 {
	_, supports := g.smallMoves(size)
	return supports
}

// setsOf returns, for each point, the sets that hold it.
func setsOf(sets [][]uint16) map[uint16][][]uint16 {
	holding := map[uint16][][]uint16{}
	for _, set := range sets {
		for _, point := range set {
			holding[point] = append(holding[point], set)
		}
	}
	return holding
}

// byPopularity sorts points by the number of sets that hold them, the most first.
func byPopularity(points puzzle.Perm, sets [][]uint16) puzzle.Perm {
	holding := setsOf(sets)
	sorted := slices.Clone(points)
	slices.SortStableFunc(sorted, func(a, b uint16) int { return len(holding[b]) - len(holding[a]) })
	return sorted
}

// chain returns the row of which the sets are all the windows of one size. It starts from a point that
// fewest windows hold, which is an end, and goes on with the window that brings the fewest new points.
func chain(points puzzle.Perm, windows [][]uint16) puzzle.Perm {
	holding := setsOf(windows)
	rarer := func(a, b uint16) int { return len(holding[a]) - len(holding[b]) }
	row := puzzle.Perm{slices.MinFunc(points, rarer)}
	placed := map[uint16]bool{row[0]: true}
	for {
		var fresh []uint16
		for _, window := range holding[row[len(row)-1]] {
			own := slices.DeleteFunc(slices.Clone(window), func(point uint16) bool { return placed[point] })
			if len(own) > 0 && (fresh == nil || len(own) < len(fresh)) {
				fresh = own
			}
		}
		if fresh == nil {
			return row
		}
		next := slices.MinFunc(fresh, rarer)
		row = append(row, next)
		placed[next] = true
	}
}

// triangles returns each three points of which all three pairs are given. Each pair is in ascending order.
func triangles(pairs [][]uint16) (found [][]uint16) {
	above := map[uint16][]uint16{}
	for _, pair := range pairs {
		above[pair[0]] = append(above[pair[0]], pair[1])
	}
	for _, pair := range pairs {
		for _, third := range above[pair[1]] {
			if slices.Contains(above[pair[0]], third) {
				found = append(found, []uint16{pair[0], pair[1], third})
			}
		}
	}
	return found
}

// signedOrder starts from a token that has only one neighbour. The reversal of a token and the next takes
// the back of the one to the front of the other. Turning all tokens over changes no move, so either point
// of the first token may be its front.
func (g *Graph) signedOrder(moved puzzle.Perm) puzzle.Perm {
	pairs, supports := g.smallMoves(4)
	popular := byPopularity(moved, supports)
	end := popular[len(popular)-1]
	var row puzzle.Perm
	for _, token := range g.supports(2) {
		if slices.Contains(token, end) {
			row = token
		}
	}
	for row != nil {
		front, back := row[len(row)-2], row[len(row)-1]
		next := slices.IndexFunc(pairs, func(pair puzzle.Perm) bool {
			return pair[back] != back && !slices.Contains(row, pair[back]) && !slices.Contains(row, pair[front])
		})
		if next < 0 {
			break
		}
		row = append(row, pairs[next][back], pairs[next][front])
	}
	return row
}

// topOrders follows the move that turns the whole row, from either point of a swap and in either direction.
func (g *Graph) topOrders(points int) (orders []puzzle.Perm) {
	turns, _ := g.smallMoves(points)
	swaps := g.supports(2)
	if len(turns) != 1 || len(swaps) != 1 || len(turns[0].Cycles()) != 1 {
		return nil
	}
	for _, turn := range []puzzle.Perm{turns[0], turns[0].Inverse()} {
		cycle := turn.Cycles()[0]
		for _, top := range swaps[0] {
			first := slices.Index(cycle, top)
			orders = append(orders, slices.Concat(cycle[first:], cycle[:first]))
		}
	}
	return orders
}

// stackOrders tries the points of each swap as the first two, either way round. A flip takes those to two
// neighbours, so each flip names the successor of one point. Burnt flips name every other successor, and
// take the first point the further the more points they move.
func (g *Graph) stackOrders(moved puzzle.Perm) (orders []puzzle.Perm) {
	flips := g.movesBySupport()
	for _, top := range flips[:min(2, len(flips))] { // the flips of two and of three both move two points
		a, b := top.support[0], top.support[1]
		orders = append(orders, stackOrder(flips, a, b, len(moved)), stackOrder(flips, b, a, len(moved)))
	}
	return orders
}

func stackOrder(flips []voter, first, second uint16, points int) puzzle.Perm {
	successor := map[uint16]uint16{}
	var row puzzle.Perm
	for _, flip := range flips {
		successor[flip.perm[second]] = flip.perm[first]
		row = append(row, flip.perm[second], flip.perm[first])
	}
	if burnt := len(row) == points; !burnt {
		for row = (puzzle.Perm{first}); len(row) < points; {
			row = append(row, successor[row[len(row)-1]])
		}
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(row)))
	if len(distinct) < len(row) {
		return nil
	}
	return row
}

// Package shorten rewrites a word as a shorter one with the same effect. No function here returns a
// longer word than it was given, and one that runs out of time returns what it has.
//
//	algebraic.go   by the orders of moves, and by moves that commute
//	window.go      by the shortest words that a ball has for its stretches
//	hop.go         by short ways from one state of a path to a later one
//	splice.go      the best choice among overlapping shortcuts
//	offer.go       offers a path to a task, before and after rewriting
package shorten

import (
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A power is a move so many times. Of a move and its inverse, the base is the first.
type power struct {
	base     puzzle.Move
	exponent int
}

// lookBack is how many commuting powers a move is carried past to find its like.
const lookBack = 8

type algebra struct {
	g        *graph.Graph
	orders   []int
	commutes map[[2]puzzle.Move]bool
}

// Algebraic cancels inverse pairs, reduces each run of one move by its order, and joins runs that
// only commuting moves part. On a ring that leaves one net shift, the short way round, between reversals.
func Algebraic(g *graph.Graph, word puzzle.Word) puzzle.Word {
	a := algebra{g: g, orders: make([]int, g.Count(g.Forward)), commutes: map[[2]puzzle.Move]bool{}}
	var powers []power
	for len(word) > 0 {
		m, run := word[0], 1
		for run < len(word) && word[run] == m {
			run++
		}
		word = word[run:]
		next := power{m, run}
		if inverse, ok := g.Puzzle.Inverse(m); ok && inverse < m {
			next = power{inverse, -run}
		}
		at := len(powers) - 1
		for at >= 0 && at >= len(powers)-lookBack && powers[at].base != next.base && a.commute(powers[at].base, next.base) {
			at--
		}
		if at < 0 || powers[at].base != next.base {
			at = len(powers)
			powers = append(powers, power{base: next.base})
		}
		powers[at].exponent = (powers[at].exponent + next.exponent) % a.order(next.base)
		if powers[at].exponent == 0 {
			powers = slices.Delete(powers, at, at+1)
		}
	}
	var short puzzle.Word
	for _, p := range powers {
		order := a.order(p.base)
		m, times := p.base, (p.exponent+order)%order
		if inverse, ok := g.Puzzle.Inverse(m); ok && order-times < times {
			m, times = inverse, order-times
		}
		for range times {
			short = append(short, m)
		}
	}
	return short
}

// order returns a move's order, or for a huge one a number that no run can reach.
func (a *algebra) order(m puzzle.Move) int {
	if a.orders[m] == 0 {
		a.orders[m] = math.MaxInt / 4
		if order := a.g.Perm(m).Order(); order.BitLen() < 60 {
			a.orders[m] = int(order.Int64())
		}
	}
	return a.orders[m]
}

func (a *algebra) commute(x, y puzzle.Move) bool {
	key := [2]puzzle.Move{x, y}
	known, ok := a.commutes[key]
	if !ok {
		known = slices.Equal(a.g.Perm(x).Then(a.g.Perm(y)), a.g.Perm(y).Then(a.g.Perm(x)))
		a.commutes[key] = known
	}
	return known
}

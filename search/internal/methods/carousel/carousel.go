// Package carousel sorts a ring that turns past a hand, as in CayleyPy's LARX. One move turns all points but
// the hand, and the other swaps the hand with the point in front of it.
//
// That is the star graph with a wait: hold a token until its home comes by, and take the one that lies there.
// The waits add up to the tokens' distances round the ring. Those depend on how the ring is turned at the end,
// so each ending is tried. It takes time in proportion to n², and wins wherever the ring turns only one way.
package carousel

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is the sorting of a carousel.
var Method = method.Method{
	Name:      "carousel",
	Strategy:  task.Factor,
	Applies:   func(t *task.Task) bool { return t.Reachable() && recognise(t) != nil },
	NewFinder: func(t *task.Task) method.Finder { return recognise(t) },
}

// maxPoints keeps a path within puzzle.MaxWordLength.
const maxPoints = 4096

type carousel struct {
	t          *task.Task
	turn, swap puzzle.Move
	hand       uint16
	// ring lists the other points in the order in which their tokens come to the hand.
	ring []uint16
}

// recognise returns nil unless the puzzle is a carousel.
func recognise(t *task.Task) *carousel {
	if len(t.Active) != 2 || t.Degree() > maxPoints {
		return nil
	}
	for i, turn := range t.Active {
		swap := t.Active[1-i]
		rings, swaps := t.Perm(turn).Cycles(), t.Perm(swap).Cycles()
		if len(rings) != 1 || len(rings[0]) != t.Degree()-1 || len(swaps) != 1 || len(swaps[0]) != 2 {
			continue
		}
		for j, hand := range swaps[0] {
			if ring := rings[0]; !slices.Contains(ring, hand) {
				front := slices.Index(ring, swaps[0][1-j])
				return &carousel{t, turn, swap, hand, slices.Concat(ring[front:], ring[:front])}
			}
		}
	}
	return nil
}

// Find offers the path of the best ending.
func (c *carousel) Find(ctx context.Context, _ []puzzle.Word) error {
	start := c.t.Elements[0].Inverse()
	var best []int
	shortest := task.None
	for ending := 0; ending < len(c.ring) && (best == nil || !clock.Spend(ctx, 10*shortest)); ending++ {
		waits := c.sort(start, ending)
		length := len(waits) - 1
		for _, wait := range waits {
			length += wait
		}
		if length < shortest {
			best, shortest = waits, length
		}
	}
	var path puzzle.Word
	for _, wait := range best {
		path = append(path, slices.Repeat(puzzle.Word{c.turn}, wait)...)
		path = append(path, c.swap)
	}
	c.t.Offer(path[:len(path)-1])
	return nil
}

// Improve has nothing to add.
func (c *carousel) Improve(context.Context) error { return nil }

// sort holds the ring still and moves the hand, which must end at a given place. It returns the turns before
// each swap, and then those after the last.
func (c *carousel) sort(start puzzle.Perm, ending int) (waits []int) {
	const none = -1 // the home of the hand's own token
	size := len(c.ring)
	homeOf := make([]int, len(start))
	homeOf[c.hand] = none
	for i, point := range c.ring {
		homeOf[point] = (i + ending) % size
	}
	homes := make([]int, size) // of the token at each place
	for place, point := range c.ring {
		homes[place] = homeOf[start[point]]
	}
	at, held := 0, homeOf[start[c.hand]]
	for {
		next := held
		for ahead := 0; next == none && ahead < size; ahead++ {
			if place := (at + ahead) % size; homes[place] != place {
				next = place
			}
		}
		if next == none {
			return append(waits, (ending-at+size)%size)
		}
		waits = append(waits, (next-at+size)%size)
		at = next
		held, homes[at] = homes[at], held
	}
}

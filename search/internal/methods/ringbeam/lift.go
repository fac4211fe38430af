package ringbeam

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// A lift unrolls a ring onto a line. The ring is held still while a cursor moves, and each token has
// a signed distance to its home in one rotation of the goal. The distances sum to zero, as they
// must, since a reversal keeps their sum. That settles who passes whom, and so the count of
// inversions: the pairs that still have to pass.
type lift struct {
	travel       []int16
	cursor, home int // where the cursor is, and must end
	inversions   int
	spread       int // the sum of squared travels
	// mirrored is 1 if the frame shows the ring in a mirror now, and ending is 1 if it must at the end.
	mirrored, ending uint8
}

// cutOpen returns the lift turned so that position 0 lies in the middle of its longest stretch of tokens at home.
func (l lift) cutOpen() lift {
	n := len(l.travel)
	cut := 0
	longest := 0
	for i, run := 0, 0; i < 2*n; i++ {
		run++
		if l.travel[i%n] != 0 {
			run = 0
		}
		if run > longest {
			cut, longest = (i-run/2+n)%n, run
		}
	}
	l.travel = slices.Concat(l.travel[cut:], l.travel[:cut])
	l.cursor = (l.cursor - cut + n) % n
	l.home = (l.home - cut + n) % n
	return l
}

// maxRotations is about how many rotations of the goal are tried. On a large ring, neighbouring ones
// differ little and each costs a sort.
const maxRotations = 128

// lifts returns ways to unroll a permutation, for reversals of k tokens, with their spread but not their
// inversions. usable says whether reversals can make a permutation at all.
func lifts(ctx context.Context, state puzzle.Perm, k int, usable func(puzzle.Perm) bool) (all []lift) {
	n := len(state)
	step := n/(2*maxRotations)*2 + 1 // odd, since only every other rotation may be usable
	target := make(puzzle.Perm, n)
	for home := 0; home < n && !clock.Spend(ctx, 60*n); home += step {
		for i, token := range state {
			target[i] = uint16((int(token) + home) % n)
		}
		if usable(target) {
			all = append(all, unroll(target, k, home)...)
		}
	}
	return all
}

// unroll returns the lifts for one rotation: the one with the least travel, and variants in which
// two tokens go the other way round. It returns none if reversals of k cannot reach the rotation.
// target has the position that each token must get to.
func unroll(target puzzle.Perm, k, home int) []lift {
	n := len(target)
	// An odd reversal moves tokens by even distances. So on an odd ring a token can only choose among
	// every other lap, and on an even one the two classes of positions balance separately.
	lap, classes := n, 1
	if k%2 == 1 {
		lap, classes = n*(1+n%2), 2-n%2
	}
	travel := make([]int16, n)
	for i, position := range target {
		d := (int(position) - i + n) % n
		if k%2 == 1 && d%2 == 1 {
			if classes == 2 {
				return nil
			}
			d += n
		}
		travel[i] = int16(d)
	}
	var variants [][2]int // the tokens that could trade a lap
	for class := range classes {
		var members []int
		sum := 0
		for i := class; i < n; i += classes {
			members = append(members, i)
			sum += int(travel[i])
		}
		slices.SortStableFunc(members, func(a, b int) int { return int(travel[b]) - int(travel[a]) })
		back := sum / lap
		for _, i := range members[:back] {
			travel[i] -= int16(lap)
		}
		for ahead := back; back > 0 && ahead < min(len(members), back+2); ahead++ {
			for behind := max(0, back-2); behind < back; behind++ {
				variants = append(variants, [2]int{members[ahead], members[behind]})
			}
		}
	}
	found := []lift{newLift(travel, home)}
	for _, v := range variants {
		other := slices.Clone(travel)
		other[v[0]] -= int16(lap)
		other[v[1]] += int16(lap)
		found = append(found, newLift(other, home))
	}
	return found
}

func newLift(travel []int16, home int) lift {
	l := lift{travel: travel, home: home}
	for _, d := range travel {
		l.spread += int(d) * int(d)
	}
	return l
}

// inversions counts the pairs that must pass each other, on the line and once for each lap.
func inversions(travel []int16) (count int) {
	n := len(travel)
	reach := int(slices.Max(travel)) - int(slices.Min(travel))
	// ends[x] counts, as a Fenwick tree, the tokens so far whose destination is at least x from the top.
	top := n + reach + int(slices.Max(travel))
	ends := make([]int32, top-int(slices.Min(travel))+2)
	for i := range n + reach {
		x := top - i - int(travel[i%n]) + 1
		for at := x - 1; at > 0; at &= at - 1 {
			count += int(ends[at])
		}
		for at := x; i < n && at < len(ends); at += at & -at {
			ends[at]++
		}
	}
	return count
}

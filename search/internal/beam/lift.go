package beam

import (
	"cmp"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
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
}

// cutOpen returns the lift turned so that position 0 lies in the middle of its longest stretch of tokens at home.
func (l lift) cutOpen() lift {
	n, cut, longest := len(l.travel), 0, 0
	for i, run := 0, 0; i < 2*n; i++ {
		if run++; l.travel[i%n] != 0 {
			run = 0
		}
		if run > longest {
			cut, longest = (i-run/2+n)%n, run
		}
	}
	l.travel, l.cursor, l.home = slices.Concat(l.travel[cut:], l.travel[:cut]), (l.cursor-cut+n)%n, (l.home-cut+n)%n
	return l
}

// lifts returns the most promising ways to unroll a permutation, for reversals of k tokens.
func lifts(state puzzle.Perm, k, most int) []lift {
	n := len(state)
	var all []lift
	// On a large ring, neighbouring rotations differ little and each costs a sort.
	for home, step := 0, n/256*2+1; home < n; home += step {
		all = append(all, unroll(state, k, home)...)
	}
	if len(all) == 0 {
		return nil
	}
	slices.SortStableFunc(all, func(a, b lift) int { return cmp.Compare(a.spread, b.spread) })
	all = all[:min(len(all), most)]
	for i := range all {
		all[i].inversions = inversions(all[i].travel)
	}
	return all
}

// unroll returns the lifts for one rotation: the one with the least travel, and variants in which
// two tokens go the other way round. It returns none if reversals of k cannot reach the rotation.
func unroll(state puzzle.Perm, k, home int) []lift {
	n := len(state)
	// An odd reversal moves tokens by even distances. So on an odd ring a token can only choose among
	// every other lap, and on an even one the two classes of positions balance separately.
	lap, classes := n, 1
	if k%2 == 1 {
		lap, classes = n*(1+n%2), 2-n%2
	}
	travel, target := make([]int16, n), make(puzzle.Perm, n)
	for i, token := range state {
		target[i] = uint16((int(token) + home) % n)
		d := (int(target[i]) - i + n) % n
		if k%2 == 1 && d%2 == 1 {
			if classes == 2 {
				return nil
			}
			d += n
		}
		travel[i] = int16(d)
	}
	if k*(k-1)/2%2 == 0 && target.IsOdd() {
		return nil
	}
	var variants [][2]int // the tokens that could trade a lap
	for class := range classes {
		var members []int
		sum := 0
		for i := class; i < n; i += classes {
			members, sum = append(members, i), sum+int(travel[i])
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

package catalogue

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/internal/perm"
)

// This file has the moves of graphFamilies, whose table describes them.

func allTranspositions(s *moveSet, _ []int) { increasingCycles(s, []int{2}) }

func coxeter(s *moveSet, _ []int) { consecutiveCycles(s, []int{2}) }

func cyclicCoxeter(s *moveSet, _ []int) {
	coxeter(s, nil)
	if s.n > 2 {
		s.addCycle(0, s.n-1)
	}
}

func stars(s *moveSet, _ []int) {
	for i := 1; i < s.n && s.err == nil; i++ {
		s.add(fmt.Sprintf("S%d", i), []int{0, i})
	}
}

func generalizedStars(s *moveSet, args []int) {
	centres := args[0]
	s.need(1 <= centres && centres < s.n, "1 ≤ K < N")
	for i := range centres {
		for j := centres; j < s.n && s.err == nil; j++ {
			s.add(fmt.Sprintf("S%d-%d", i, j), []int{i, j})
		}
	}
}

func blockInterchange(s *moveSet, _ []int) {
	id := perm.Identity(s.n)
	// The cuts are i < j ≤ k < l. With 1 added to the last two, they are any four of n+2 numbers.
	for cuts := range subsets(span(0, s.n+2), 4) {
		i, j, k, l := cuts[0], cuts[1], cuts[2]-1, cuts[3]-1
		name := fmt.Sprintf("I[%d,%d,%d,%d]", i, j-1, k, l-1)
		if !s.addPerm(name, slices.Concat(id[:i], id[k:l], id[j:k], id[i:j], id[l:])) {
			return
		}
	}
}

func cubicPancake(s *moveSet, args []int) {
	n, set := s.n, args[0]
	others := [][]int{{n - 1, 2}, {n - 1, 3}, {n - 1, n - 2}, {n - 1, n - 3}, {n - 2, 2}, {n - 2, 3}, {n - 2, n - 3}}
	if !s.need(1 <= set && set <= len(others), "S from 1 to %d", len(others)) {
		return
	}
	flips := append([]int{n}, others[set-1]...)
	for i, k := range flips {
		if s.need(1 <= k && k <= n, "a larger N for set %d", set) && !slices.Contains(flips[:i], k) {
			s.addPerm(fmt.Sprintf("R%d", k), reversal(n, 0, k))
		}
	}
}

func threeCycles(s *moveSet, _ []int) {
	for a := range s.n {
		threeCyclesFrom(s, a)
	}
}

func threeCycles0ij(s *moveSet, _ []int) { threeCyclesFrom(s, 0) }

// threeCyclesFrom adds the 3-cycles whose least point is a.
func threeCyclesFrom(s *moveSet, a int) {
	for b := a + 1; b < s.n && s.err == nil; b++ {
		for c := a + 1; c < s.n; c++ {
			if b != c && !s.addCycle(a, b, c) {
				return
			}
		}
	}
}

// wantsInverses reads the parameter I.
func wantsInverses(s *moveSet, flag int) bool {
	s.need(flag <= 1, "I to be 0 or 1")
	return flag == 1
}

func threeCycles01i(s *moveSet, args []int) {
	inverses := wantsInverses(s, args[0])
	for i := 2; i < s.n && s.err == nil; i++ {
		s.addCycle(0, 1, i)
		if inverses {
			s.addCycle(1, 0, i)
		}
	}
}

func allCycles(s *moveSet, _ []int) {
	for length := 2; length <= s.n; length++ {
		for first := range s.n {
			for cycle := range cyclesFrom(first, span(first+1, s.n), length) {
				if !s.add(fmt.Sprintf("cycle_%d", len(s.list)+1), cycle) {
					return
				}
			}
		}
	}
}

func prefixCycles(s *moveSet, _ []int) { runsFrom(s, 0) }

func downCycles(s *moveSet, _ []int) {
	for first := range s.n {
		runsFrom(s, first)
	}
}

// runsFrom adds each cycle of consecutive points that starts at first.
func runsFrom(s *moveSet, first int) {
	for end := first + 2; end <= s.n && s.err == nil; end++ {
		s.addCycle(span(first, end)...)
	}
}

// cycleLength reads the parameter K, and reports whether a cycle can have that length.
func cycleLength(s *moveSet, args []int) (int, bool) {
	return args[0], s.need(2 <= args[0] && args[0] <= s.n, "2 ≤ K ≤ N")
}

func consecutiveCycles(s *moveSet, args []int) {
	k, ok := cycleLength(s, args)
	for first := 0; ok && first+k <= s.n; first++ {
		ok = s.addCycle(span(first, first+k)...)
	}
}

func wrappedCycles(s *moveSet, args []int) {
	k, ok := cycleLength(s, args)
	twice := slices.Repeat(span(0, s.n), 2)
	for first := 0; ok && first < s.n; first++ {
		ok = s.addCycle(twice[first : first+k]...)
	}
}

func increasingCycles(s *moveSet, args []int) {
	k, ok := cycleLength(s, args)
	if !ok {
		return
	}
	for points := range subsets(span(0, s.n), k) {
		if !s.addCycle(points...) {
			return
		}
	}
}

func longAndSubLong(s *moveSet, args []int) {
	s.add("L", span(0, s.n))
	s.add("S", span(1, s.n))
	if wantsInverses(s, args[0]) {
		for _, move := range s.list {
			s.addPerm(move.Name+"_inv", perm.Inverse(move.Perm))
		}
	}
}

func larx(s *moveSet, _ []int) {
	// Past this size a path would be too long to send, if its moves were named by their arrays.
	const longestArrayName = 256
	swap, turn := reversal(s.n, 0, 2), shiftAlong(s.n, perm.Identity(s.n)[1:])
	if s.n > longestArrayName {
		s.addPerm("X", swap)
		s.addPerm("L", turn)
		return
	}
	s.addPerm(tuple(swap), swap)
	s.addPerm(tuple(turn), turn)
}

// pairs returns the swaps (from,from+1), (from+2,from+3) and so on, of points below end.
func pairs(from, end int) [][]int {
	var swaps [][]int
	for i := from; i+1 < end; i += 2 {
		swaps = append(swaps, []int{i, i + 1})
	}
	return swaps
}

func rapaportM1(s *moveSet, _ []int) {
	for from := range 2 {
		swaps := pairs(from, s.n)
		for k := 1; k <= len(swaps) && s.err == nil; k++ {
			s.add(fmt.Sprintf("M1_%d_%d", from, k), swaps[:k]...)
		}
	}
}

func rapaportM2(s *moveSet, _ []int) {
	s.addCycle(0, 1)
	s.add("EvenDisjTrans", pairs(0, s.n)...)
	s.add("OddDisjTrans", pairs(1, s.n)...)
}

func koltsov3(s *moveSet, args []int) {
	kind, k, distance := args[0], args[1], args[2]
	s.add("I", pairs(0, s.n)...)
	s.add("K", pairs(1, s.n)...)
	s.need(kind == 1 || kind == 2, "T to be 1 or 2")
	if kind == 1 && s.need(distance > 0 && k+distance < s.n, "D > 0 and K+D < N") {
		s.add("S", []int{k, k + distance})
	}
	if kind == 2 && s.need(k+3 < s.n, "K+3 < N") {
		s.add("S", []int{k, k + 3}, []int{k + 1, k + 2})
	}
}

// sheveleva2 draws a path whose edges are A and S in turn, and has a square of S in it. The path enters
// the square at one corner and leaves at the opposite one.
func sheveleva2(s *moveSet, args []int) {
	k := args[0]
	if !s.need(1 <= k && k <= s.n-3, "1 ≤ K ≤ N-3") {
		return
	}
	a := slices.Concat(pairs(k%2, k), pairs(k+4, s.n))
	if k+3 < s.n {
		a = append(a, []int{k + 1, k + 3})
	}
	s.add("A", a...)
	s.add("S", slices.Concat(pairs(1-k%2, k-1), [][]int{span(k-1, k+3)}, pairs(k+3, s.n))...)
}

func derangements(s *moveSet, _ []int) {
	// The loop below would take for ever to find that out, since the first (n-1)! orders all fix 0.
	const most = 8
	if !s.need(s.n <= most, "N ≤ %d, since a puzzle has at most %d moves", most, limits.MaxMoves) {
		return
	}
	rank := 0
	for order := range orderings(span(0, s.n)) {
		p := make([]uint16, s.n)
		movesAll := true
		for i, from := range order {
			p[i] = uint16(from)
			movesAll = movesAll && from != i
		}
		if movesAll {
			s.addPerm(fmt.Sprintf("D%d", rank), p)
		}
		rank++
	}
}

func involutiveDerangements(s *moveSet, _ []int) {
	if s.need(s.n%2 == 0, "an even N") {
		addClass(s, "ID", slices.Repeat([]int{2}, s.n/2))
	}
}

func conjugacyClass(s *moveSet, lengths []int) {
	fixed := s.n
	for _, length := range lengths {
		fixed -= length
	}
	possible := fixed >= 0 && slices.Min(lengths) > 0 && slices.Max(lengths) > 1
	if !s.need(possible, "positive lengths, not all 1, that add up to at most N") {
		return
	}
	lengths = slices.Concat(lengths, slices.Repeat([]int{1}, fixed))
	slices.Sort(lengths)
	longestFirst := slices.Clone(lengths)
	slices.Reverse(longestFirst)
	addClass(s, tuple(longestFirst)+"_", lengths)
}

// addClass adds the permutations whose cycles have some sorted lengths. Their names are a prefix and a number.
func addClass(s *moveSet, prefix string, lengths []int) {
	// Among many points the smallest class is the swaps. If they are too many, listing even one move is slow.
	if !s.hasRoom(s.n * (s.n - 1) / 2) {
		return
	}
	for cycles := range withCycleType(span(0, s.n), lengths) {
		if !s.add(fmt.Sprintf("%s%d", prefix, len(s.list)+1), cycles...) {
			return
		}
	}
}

// randomGenerators shuffles by its own loop, since a name must mean the same puzzle in every release of Go.
func randomGenerators(s *moveSet, args []int) {
	count, seed := args[0], args[1]
	orders := 1
	for i := 2; i <= s.n && orders < count; i++ {
		orders *= i
	}
	s.need(1 <= count && count <= orders, "1 ≤ K ≤ N!")
	// CayleyPy names such a move by its array. Past this size paths have thousands of moves, and could not be read.
	const longestArrayName = 32
	random := rand.NewPCG(uint64(seed), 0)
	taken := map[string]bool{}
	for len(s.list) < count && s.hasRoom(count) {
		p := perm.Identity(s.n)
		for i := range p {
			j := random.Uint64() % uint64(i+1)
			p[i], p[j] = p[j], p[i]
		}
		name := tuple(p)
		if taken[name] {
			continue
		}
		taken[name] = true
		if s.n > longestArrayName {
			name = fmt.Sprint("r", len(s.list))
		}
		s.addPerm(name, p)
	}
}

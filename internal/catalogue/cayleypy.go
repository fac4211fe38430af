package catalogue

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/internal/perm"
)

// graphFamilies are the other families of permutations that CayleyPy names, with its parameters, its order of
// moves and its names for them. Where such a name has a space or two dots, which part a word, ours has a comma.
// Positions count from 0, and the cycle (a,b,c) gives position a the token of b, as CayleyPy's does.
func graphFamilies() []Family {
	return []Family{
		graphFamily("all-transpositions:N", 2, allTranspositions, "(i,j) swaps any two positions"),
		graphFamily("coxeter:N", 2, coxeter, "(i,i+1) swaps neighbours"),
		graphFamily("cyclic-coxeter:N", 2, cyclicCoxeter, "swaps of neighbours in a circle"),
		graphFamily("stars:N", 3, stars, "Si swaps positions 0 and i"),
		graphFamily("generalized-stars:N,K", 3, generalizedStars,
			"Si-j swaps one of the first K (default 1) with one of the others", 1),
		graphFamily("block-interchange:N", 2, blockInterchange, "I[i,j,k,l] exchanges positions i to j with k to l"),
		graphFamily("cubic-pancake:N,S", 2, cubicPancake, "three flips Rk of a stack, by set S from 1 to 7", required),
		graphFamily("three-cycles:N", 3, threeCycles, "every 3-cycle (a,b,c)"),
		graphFamily("three-cycles-0ij:N", 3, threeCycles0ij, "the 3-cycles (0,i,j)"),
		graphFamily("three-cycles-01i:N,I", 3, threeCycles01i, "(0,1,i), and its inverse (1,0,i) unless I is 0", 1),
		graphFamily("all-cycles:N", 2, allCycles, "every cycle: cycle_1, cycle_2 and so on"),
		graphFamily("prefix-cycles:N", 2, prefixCycles, "(0,1,…,j) for each j"),
		graphFamily("down-cycles:N", 2, downCycles, "(i,i+1,…,j) for each i < j"),
		graphFamily("consecutive-k-cycles:N,K", 1, consecutiveCycles, "(i,i+1,…) of length K", required),
		graphFamily("wrapped-k-cycles:N,K", 2, wrappedCycles, "(i,i+1,…) of length K, in a circle", required),
		graphFamily("increasing-k-cycles:N,K", 1, increasingCycles, "each cycle of K positions in rising order", required),
		graphFamily("lsl-cycles:N,I", 3, longAndSubLong,
			"L turns all, S all but the first; L_inv and S_inv too, unless I is 0", 1),
		graphFamily("larx:N", 2, larx, "swap the first two, or turn all but the first; a move's name is its array"),
		graphFamily("rapaport-m1:N", 2, rapaportM1, "M1_s_k swaps the first k pairs from position s, which is 0 or 1"),
		graphFamily("rapaport-m2:N", 2, rapaportM2, "(0,1); EvenDisjTrans and OddDisjTrans swap all pairs from 0 or 1"),
		graphFamily("koltsov3:N,T,K,D", 2, koltsov3,
			"I and K swap all pairs from 0 or 1; S is (K,K+D) if T is 1, or (K,K+3)(K+1,K+2) (default 2,1,1)", 2, 1, 1),
		graphFamily("sheveleva2:N,K", 4, sheveleva2, "A and S swap pairs, but S has a 4-cycle from K-1", required),
		graphFamily("derangements:N", 2, derangements, "Di, the permutation of rank i, if it moves every position"),
		graphFamily("involutive-derangements:N", 2, involutiveDerangements, "IDi swaps all positions in pairs"),
		graphFamily("conjugacy-class:N,A,B,…", 2, conjugacyClass, "each permutation with cycles of lengths A, B, …",
			required).withOptional(limits.MaxPoints),
		graphFamily("rand-generators:N,K,SEED", 1, randomGenerators, "K random permutations (default seed 0)",
			required, 0),
	}
}

// graphFamily makes a family on N points, of which there must be at least minimum. The defaults are for the
// parameters after N, and those are what addMoves is given.
func graphFamily(
	usage string,
	minimum int,
	addMoves func(*moveSet, []int),
	description string,
	defaults ...int,
) Family {
	name, _, _ := strings.Cut(usage, ":")
	return Family{
		Name:        name,
		Usage:       usage,
		Description: description,
		defaults:    append([]int{fromState}, defaults...),
		build: func(args []int) (Definition, error) {
			moves := &moveSet{n: args[0]}
			if moves.need(moves.n >= minimum, "N ≥ %d", minimum) {
				addMoves(moves, args[1:])
			}
			return Definition{Moves: moves.list}, moves.err
		},
	}
}

func (f Family) withOptional(numbers int) Family {
	f.optional = numbers
	return f
}

// A moveSet collects the moves of a family on n points, until there is an error.
type moveSet struct {
	n    int
	list []Move
	err  error
}

// need notes an error unless a condition on the parameters holds, and returns the condition.
func (s *moveSet) need(holds bool, condition string, args ...any) bool {
	if !holds && s.err == nil {
		s.err = fmt.Errorf("this family needs %s", fmt.Sprintf(condition, args...))
	}
	return holds
}

// hasRoom notes an error unless a puzzle may have so many moves, and reports whether there is none yet.
func (s *moveSet) hasRoom(moves int) bool {
	if s.err == nil && limits.CheckSize(s.n, moves) != nil {
		most := min(limits.MaxMoves, limits.MaxEntries/s.n)
		s.err = fmt.Errorf("the puzzle has too many moves; the limit for %d points is %d", s.n, most)
	}
	return s.err == nil
}

// addPerm adds a move. It returns false if there is no room, and a loop over many moves must then stop.
func (s *moveSet) addPerm(name string, p []uint16) bool {
	if !s.hasRoom(len(s.list) + 1) {
		return false
	}
	s.list = append(s.list, Move{name, p})
	return true
}

// add adds a product of disjoint cycles, as addPerm does.
func (s *moveSet) add(name string, cycles ...[]int) bool {
	p := perm.Identity(s.n)
	for _, cycle := range cycles {
		for i, point := range cycle {
			p[point] = uint16(cycle[(i+1)%len(cycle)])
		}
	}
	return s.addPerm(name, p)
}

// addCycle adds a cycle that is named by its points, as addPerm does.
func (s *moveSet) addCycle(points ...int) bool { return s.add(tuple(points), points) }

// tuple writes numbers as (1,2,3).
func tuple[T int | uint16](numbers []T) string {
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		texts[i] = strconv.Itoa(int(number))
	}
	return "(" + strings.Join(texts, ",") + ")"
}

package definitions

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
	"github.com/cayleyd/cayleyd/puzzle/internal/notation"
)

// This file has the three ways in which definitions write a permutation: as cycles, as an array,
// and as a product of others.

// floatEnd is the .0 of a point that was printed as a float.
var floatEnd = later.Regexp(`\.0*([\s,)])`)

// parseCycles reads text such as "(1,2,3)(4 5)", in any form of package cycletext.
func parseCycles(text string) (p cycletext.Permutation, err error) {
	if len(text) > cycletext.MaxBytes {
		return p, errTooManyPoints
	}
	text = strings.TrimSpace(floatEnd().ReplaceAllString(clean.Text(text), "$1"))
	p, ok := cycletext.Parse(text)
	switch {
	case !ok && text != "":
		return p, puzzle.Invalid("expected cycles such as (1,2,3)(4,5), but found %.40q", text)
	case p.Highest() > puzzle.MaxPoints:
		return p, notAPoint(strconv.Itoa(p.Highest()))
	}
	return p, nil
}

var errTooManyPoints = puzzle.Invalid("it has more than %d points, which is the limit", puzzle.MaxPoints)

func notAPoint(text string) error {
	return puzzle.Invalid("%.20q is not a point from 0 to %d", text, puzzle.MaxPoints)
}

func parsePoints(text string) (points []int, err error) {
	for field := range strings.FieldsSeq(strings.ReplaceAll(clean.Text(text), ",", " ")) {
		point, err := wholeNumber(field)
		if err != nil || point < 0 || point > puzzle.MaxPoints {
			return nil, notAPoint(field)
		}
		if len(points) == puzzle.MaxPoints {
			return nil, errTooManyPoints
		}
		points = append(points, point)
	}
	return points, nil
}

// wholeNumber also reads 3.0, as numpy and MATLAB write a number from an array of floats.
func wholeNumber(text string) (int, error) {
	whole, fraction, _ := strings.Cut(text, ".")
	if strings.Trim(fraction, "0") != "" {
		return 0, strconv.ErrSyntax
	}
	return strconv.Atoi(whole)
}

// highestPoint returns the largest point in the cycles, or 0.
func highestPoint(cycles [][]int) int { return slices.Max(append(slices.Concat(cycles...), 0)) }

// cyclesPerm returns the move in which each point's piece goes to the next point of its cycle.
// Points count from base. An error reads on from the move's name.
func cyclesPerm(cycles [][]int, degree, base int) (puzzle.Perm, error) {
	p := puzzle.Identity(degree)
	seen := map[int]bool{}
	for _, cycle := range cycles {
		for _, point := range cycle {
			if point < base || point >= degree+base {
				return nil, puzzle.Invalid("has the point %d, outside %d..%d", point, base, degree+base-1)
			}
			if seen[point] {
				return nil, puzzle.Invalid("has the point %d twice; its cycles must be disjoint", point)
			}
			seen[point] = true
		}
		for i, from := range cycle {
			p[cycle[(i+1)%len(cycle)]-base] = uint16(from - base)
		}
	}
	return p, nil
}

// arrayPerm converts entries that count from 0 or from 1. puzzle.New checks the rest.
func arrayPerm(entries []int) puzzle.Perm {
	base := 0
	if len(entries) > 0 && slices.Min(entries) == 1 && slices.Max(entries) == len(entries) {
		base = 1
	}
	p := make(puzzle.Perm, len(entries))
	for i, entry := range entries {
		p[i] = uint16(entry - base)
	}
	return p
}

// isPermutation reports whether entries has each of 0..n-1 once.
func isPermutation(entries []int) bool {
	for i, entry := range slices.Sorted(slices.Values(entries)) {
		if entry != i {
			return false
		}
	}
	return true
}

// widened returns p on at least so many points.
func widened(p puzzle.Perm, degree int) puzzle.Perm {
	if len(p) >= degree {
		return p
	}
	wide := puzzle.Identity(degree)
	copy(wide, p)
	return wide
}

const (
	// maxProductLength bounds one word in a definition.
	maxProductLength = 1 << 16
	// maxEffort bounds the entries of all the permutations that are made for one file. A short file
	// could otherwise ask for hours of work, with a few lines of high powers.
	maxEffort = 1 << 27
)

// An effort counts the entries of the permutations made so far.
type effort int

func (e *effort) spend(entries int) error {
	*e += effort(entries)
	if *e > maxEffort {
		return puzzle.Invalid("working out the file's moves takes more than the limit of %d steps", maxEffort)
	}
	return nil
}

// product multiplies out a word on so many points. generator gives the permutation of each letter.
func (e *effort) product(word []notation.Letter, degree int, generator func(int) puzzle.Perm) (puzzle.Perm, error) {
	if err := e.spend((1 + len(word)) * degree); err != nil {
		return nil, err
	}
	total := puzzle.Identity(degree)
	for _, letter := range word {
		factor := widened(generator(letter.Generator()), degree)
		if letter.Inverted() {
			factor = factor.Inverse()
		}
		total = total.Then(factor)
	}
	return total, nil
}

package stateform

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// Numbered returns the labels first, first+1, and so on.
func Numbered[L ~string](n, first int) []L {
	state := make([]L, n)
	for i := range state {
		state[i] = L(strconv.Itoa(first + i))
	}
	return state
}

// Numbering reports whether s holds each of 0..n-1, or each of 1..n, and which.
func Numbering[L ~string](s []L) (first int, ok bool) {
	seen := make([]bool, len(s)+1)
	for _, label := range s {
		value, err := strconv.Atoi(string(label))
		plain := err == nil && strconv.Itoa(value) == string(label)
		if !plain || value < 0 || value > len(s) || seen[value] {
			return 0, false
		}
		seen[value] = true
	}
	if !seen[0] {
		return 1, true
	}
	return 0, !seen[len(s)]
}

// Compare orders numbers by value, before other labels, and N2 before N10.
func Compare[L ~string](a, b L) int {
	x, errX := strconv.ParseFloat(string(a), 64)
	y, errY := strconv.ParseFloat(string(b), 64)
	switch {
	case errX == nil && errY == nil:
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	case errX == nil:
		return -1
	case errY == nil:
		return 1
	}
	stemA := strings.TrimRight(string(a), "0123456789")
	stemB := strings.TrimRight(string(b), "0123456789")
	return cmp.Or(cmp.Compare(stemA, stemB), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// Tidy gives labels their plain spelling, in place. If all of them are whole numbers, 3.0 and 3.0e+00
// become 3. A lone "6." among plain numbers is more likely a slip than a float, and stays.
func Tidy[L ~string](s []L) []L {
	dotted := 0
	for i, label := range s {
		s[i] = L(clean.Text(string(label)))
		if strings.Contains(string(s[i]), ".") {
			dotted++
		}
	}
	if dotted == 0 {
		return s
	}
	whole := make([]L, len(s))
	for i, label := range s {
		value, err := strconv.ParseFloat(string(label), 64)
		isWhole := err == nil && value == math.Trunc(value) && math.Abs(value) < 1e15
		isSlip := strings.HasSuffix(string(label), ".") && dotted < len(s)
		if !isWhole || isSlip {
			return s
		}
		whole[i] = L(strconv.FormatFloat(value, 'f', 0, 64))
	}
	copy(s, whole)
	return s
}

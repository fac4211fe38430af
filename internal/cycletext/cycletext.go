// Package cycletext reads a permutation that is written in cycles, as books and programs write it:
//
//	(1,2,3)(4,5)   (1 2 3)(4 5)   (123)(45)      GAP, Magma and books
//	[(1,2,3),(4,5)]                              Sage
//	Cycles[{{1,2,3},{4,5}}]                      Mathematica
//	Permutation(0,1,2)(3,4)   Permutation([[0,1,2],[3,4]], size=6)      SymPy
//
// It knows nothing of puzzles, so the caller decides where points start and what a cycle does.
package cycletext

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// MaxBytes is several times what the cycles of the largest puzzle need. Longer text is not read.
const MaxBytes = 1 << 20

// A Form is a way to write cycles.
type Form int

// The forms, as in the package's comment.
const (
	Plain   Form = iota
	Compact      // each digit is a point
	Sage
	Mathematica
	SymPy // its points count from 0
)

// A Permutation is its cycles as they were written. They may share points, and some may be empty.
type Permutation struct {
	Form   Form
	Cycles [][]int
	// Size is SymPy's size argument, or 0.
	Size int
}

const (
	points  = `[\d\s,]*`
	inRound = `\(` + points + `\)`
	// SymPyCall matches a call that makes a permutation of cycles, and not of an array.
	SymPyCall = `(?:\w+\.)*(?:Permutation|Cycle)` +
		`(?:(?:\s*` + inRound + `)+|\((?:` + points + `|\s*\[(?:\s*\[` + points + `\]\s*,?)+\s*\][\s,]*)(?:size\s*=\s*\d+\s*)?\))`
	// MathematicaCall matches Cycles[{{1,2},{3,4}}].
	MathematicaCall = `Cycles\s*\[\s*\{(?:\s*\{` + points + `\}\s*,?)*\s*\}\s*\]`
)

var patterns = sync.OnceValue(func() map[Form]*regexp.Regexp {
	whole := func(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)$`) }
	return map[Form]*regexp.Regexp{
		Plain:       whole(`(?:` + inRound + `\s*)+`),
		Sage:        whole(`\[(?:\s*` + inRound + `\s*,?)+\s*\]`),
		Mathematica: whole(MathematicaCall),
		SymPy:       whole(SymPyCall),
	}
})

// assignment is the "a :=" of a line that was copied from a program.
var assignment = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\w+\s*:?=\s*`) })

// Parse reports false for text that is not cycles. A point with too many digits becomes the largest int.
func Parse(text string) (p Permutation, ok bool) {
	text = strings.TrimRight(strings.TrimSpace(text), "; ")
	if len(text) > MaxBytes || !strings.ContainsAny(text, "({") {
		return p, false
	}
	text = text[len(assignment().FindString(text)):]
	for form, pattern := range patterns() { // no text has two forms
		if pattern.MatchString(text) {
			return read(form, text), true
		}
	}
	return p, false
}

func read(form Form, text string) Permutation {
	p := Permutation{Form: form}
	text = text[strings.IndexAny(text, "(["):]
	if before, size, found := strings.Cut(text, "size"); found {
		text = before + ")"
		p.Size = numbers(size)[0]
	}
	start := -1 // of the innermost bracket that is open
	for at, c := range text {
		switch {
		case strings.ContainsRune("([{", c):
			start = at
		case strings.ContainsRune(")]}", c) && start >= 0:
			p.Cycles = append(p.Cycles, numbers(text[start:at]))
			start = -1
		}
	}
	if form == Plain && p.isCompact(text) {
		return Permutation{Form: Compact, Cycles: digitsOf(text)}
	}
	return p
}

func numbers(text string) (all []int) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < '0' || r > '9' }) {
		number, _ := strconv.Atoi(word) // too many digits give the largest number
		all = append(all, number)
	}
	return all
}

// isCompact holds if each cycle is one number, and some have several digits. As numbers they would move
// nothing. That is only meant in SymPy's identity, (11), or in a list of all the points, (1)(2)…(10).
func (p Permutation) isCompact(text string) bool {
	if strings.Contains(text, ",") || slices.ContainsFunc(p.Cycles, func(cycle []int) bool { return len(cycle) != 1 }) {
		return false
	}
	compact := Permutation{Cycles: digitsOf(text)}
	digits := len(compact.Points())
	if digits == len(p.Cycles) {
		return false
	}
	couldBeIdentity := digits == 2 || len(p.Cycles) >= 10
	return compact.IsDisjoint() || !couldBeIdentity
}

func digitsOf(text string) (cycles [][]int) {
	for _, c := range text {
		switch last := len(cycles) - 1; {
		case c == '(':
			cycles = append(cycles, nil)
		case '0' <= c && c <= '9':
			cycles[last] = append(cycles[last], int(c-'0'))
		}
	}
	return cycles
}

// Points returns the points of all the cycles, in the order in which they were written.
func (p Permutation) Points() []int { return slices.Concat(p.Cycles...) }

// Highest returns the largest point, or -1 if there is none.
func (p Permutation) Highest() int { return slices.Max(append(p.Points(), -1)) }

// IsDisjoint reports whether no point comes twice.
func (p Permutation) IsDisjoint() bool {
	_, found := p.Repeated()
	return !found
}

// Repeated returns a point that comes twice.
func (p Permutation) Repeated() (point int, found bool) {
	seen := map[int]bool{}
	for _, point := range p.Points() {
		if seen[point] {
			return point, true
		}
		seen[point] = true
	}
	return 0, false
}

// Images returns where each of so many points is taken, all counted from 0. The cycles count from
// first. They must be disjoint, and within the size.
func (p Permutation) Images(size, first int) []int {
	images := make([]int, size)
	for i := range images {
		images[i] = i
	}
	for _, cycle := range p.Cycles {
		for i, point := range cycle {
			images[point-first] = cycle[(i+1)%len(cycle)] - first
		}
	}
	return images
}

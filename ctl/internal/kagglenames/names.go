// Package kagglenames translates between a puzzle's names for its moves and those of a Kaggle competition.
//
// A competition is known by the permutations of the moves, whatever they or the puzzle are called. So the flip of
// three pancakes is R3 in a submission, even if it comes from a CayleyPy graph, which calls it R2.
package kagglenames

import (
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A Naming pairs the names of a puzzle's moves with a competition's. A nil one changes no name.
type Naming struct {
	toKaggle, toOwn map[string]string
}

// Of returns the naming for a puzzle, or nil if it has the competition's names, or moves of no competition.
// The competitions are those that the submission may be for. They decide where the moves leave a choice.
func Of(p *puzzle.Puzzle, competitions ...string) *Naming {
	if p.Unlisted() != nil {
		return nil
	}
	var best *Naming
	var bestFit fit
	for _, set := range moveSets {
		if naming, fit := set.naming(p, competitions); fit > bestFit {
			best, bestFit = naming, fit
		}
	}
	if best == nil || !best.changesAName() {
		return nil
	}
	return best
}

// add takes all the competition's names for one move.
func (n *Naming) add(own string, names []string) {
	n.toKaggle[own] = names[0]
	if slices.Contains(names, own) {
		n.toKaggle[own] = own
	}
	for _, name := range names {
		if n.toOwn[name] == "" || name == own {
			n.toOwn[name] = own
		}
	}
}

func (n *Naming) changesAName() bool {
	for own, name := range n.toKaggle {
		if own != name {
			return true
		}
	}
	return false
}

// ToKaggle returns a path in the competition's names.
func (n *Naming) ToKaggle(path []string) []string {
	if n == nil {
		return path
	}
	names := slices.Clone(path)
	for i, own := range path {
		if name, known := n.toKaggle[own]; known {
			names[i] = name
		}
	}
	return names
}

var (
	// run is one name, or several with nothing between them, and piece is one of a competition's.
	run    = later.Regexp(`\w+(?:\[[\d,._ ]*\])?`)
	piece  = later.Regexp(`[A-Z]\d*`)
	digits = later.Regexp(`\d+`)
)

// ToOwn returns the text of a path in the puzzle's names. What is no name of the competition's stays as it is.
func (n *Naming) ToOwn(path string) string {
	if n == nil {
		return path
	}
	return run().ReplaceAllStringFunc(path, n.runToOwn)
}

func (n *Naming) runToOwn(text string) string {
	if own, known := n.toOwn[withCommas(text)]; known {
		return own
	}
	pieces := piece().FindAllString(text, -1)
	if _, isOwn := n.toKaggle[text]; isOwn || strings.Join(pieces, "") != text {
		return text
	}
	for i, name := range pieces {
		if pieces[i] = n.toOwn[name]; pieces[i] == "" {
			return text
		}
	}
	return strings.Join(pieces, " ")
}

// withCommas parts the numbers in a name's brackets as a competition does: CayleyPy's T[0..1,3] is T[0,1,3].
func withCommas(name string) string {
	letter, numbers, hasBrackets := strings.Cut(name, "[")
	if !hasBrackets {
		return name
	}
	return letter + "[" + strings.Join(digits().FindAllString(numbers, -1), ",") + "]"
}

// Stranger returns a name in the text of a path that the puzzle has and the competition lacks, or "".
func (n *Naming) Stranger(path string) string {
	if n == nil {
		return ""
	}
	for _, name := range puzzle.SplitWord(path) {
		if n.toKaggle[name] != "" && n.toOwn[name] == "" {
			return name
		}
	}
	return ""
}

package puzzle

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/puzzle/internal/notation"
)

// Restrict returns a definition that has only some moves, given as a list such as "R,U". A move
// brings along an inverse that is named after it, as R' and -r are.
//
// An entry may also be another word without spaces, such as R2, M or x. It becomes one move, and so
// does its inverse unless the puzzle is directed.
func (d Definition) Restrict(list string) (Definition, error) {
	p, err := New(d)
	if err != nil {
		return Definition{}, err
	}
	entries := SplitWord(list)
	if len(entries) == 0 {
		return Definition{}, Invalid("the list of moves is empty; %s", p.listMoves())
	}
	if err := CheckSize(p.Degree(), len(entries)); err != nil {
		return Definition{}, err
	}
	kept := map[string]bool{}
	var added []Generator
	for _, entry := range entries {
		moves, err := p.movesFor(entry)
		if err != nil {
			return Definition{}, err
		}
		for _, move := range moves {
			if _, isOwn := p.byName[move.Name]; !isOwn && !kept[move.Name] {
				added = append(added, move)
			}
			kept[move.Name] = true
		}
	}
	// The puzzle's own order is kept, so that "R,U" and "U,R" share their stored knowledge.
	slices.SortFunc(added, func(a, b Generator) int { return strings.Compare(a.Name, b.Name) })
	own := slices.DeleteFunc(slices.Clone(d.Moves), func(move Generator) bool { return !kept[move.Name] })
	d.Moves = append(own, added...)
	d.Rotations = slices.DeleteFunc(slices.Clone(d.Rotations), func(turn Generator) bool { return kept[turn.Name] })
	d.Aliases = aliasesWithin(d)
	return d, nil
}

// aliasesWithin returns those aliases of a definition that list only its moves and rotations.
func aliasesWithin(d Definition) map[string]string {
	has := map[string]bool{}
	for _, generator := range slices.Concat(d.Moves, d.Rotations) {
		has[generator.Name] = true
	}
	lacks := func(name string) bool { return !has[name] && !has[strings.TrimSuffix(name, "'")] }
	aliases := maps.Clone(d.Aliases)
	maps.DeleteFunc(aliases, func(name, word string) bool {
		return has[name] || slices.ContainsFunc(SplitWord(word), lacks)
	})
	return aliases
}

// movesFor returns the move that an entry of a list stands for, and the inverse that comes with it.
func (p *Puzzle) movesFor(entry string) ([]Generator, error) {
	if m, isOwn := p.byName[entry]; isOwn {
		return p.withNamedInverse(m), nil
	}
	expression, err := p.ParseExpression(entry)
	if _, unknown := errors.AsType[*notation.UnknownError](err); unknown {
		return nil, Invalid("unknown move %q; %s", limits.Clip(entry), p.listMoves())
	}
	if err != nil {
		return nil, err
	}
	if runTogether(expression, entry) {
		return nil, Invalid("%q is several moves; put commas between them, or brackets around them to make one move",
			limits.Clip(entry))
	}
	perm := expression.Perm()
	if m, isOwn := p.byPerm()[perm.key()]; isOwn {
		return p.withNamedInverse(m), nil
	}
	if p.directed || perm.Then(perm).IsIdentity() {
		return []Generator{{entry, perm}}, nil
	}
	inverse := perm.Inverse()
	return []Generator{{entry, perm}, {p.nameInverse(entry, inverse), inverse}}, nil
}

// nameInverse names the inverse of an entry by a word that means the same in the whole puzzle. A prime
// alone will not do for (R)*U, where it would undo only U.
func (p *Puzzle) nameInverse(entry string, inverse Perm) string {
	name, primed := strings.CutSuffix(entry, "'")
	if !primed {
		name = entry + "'"
	}
	if word, err := p.ParseExpression(name); err == nil && slices.Equal(word.Perm(), inverse) {
		return name
	}
	return "(" + entry + ")'"
}

// runTogether reports whether an entry is different moves without brackets. Someone who lists "RU"
// more likely means R and U than one move that does both.
func runTogether(e Expression, entry string) bool {
	bracketed := strings.HasPrefix(entry, "(") || strings.HasPrefix(entry, "[")
	return !bracketed && !e.puzzle.isPowerOfAlias(entry) && len(slices.Compact(slices.Clone(e.letters))) > 1
}

// powerSuffix matches the end of M', M2, M2', M^2 or M**-1.
var powerSuffix = later.Regexp(`(?:\^|\*\*)-?\d+$|'?\d+'?$|'$`)

// isPowerOfAlias reports whether an entry is one alias, perhaps inverted or repeated. Its name may end in a digit.
func (p *Puzzle) isPowerOfAlias(entry string) bool {
	unsigned := strings.TrimPrefix(entry, "-")
	for _, name := range []string{
		entry, unsigned, strings.TrimSuffix(unsigned, "'"), powerSuffix().ReplaceAllString(unsigned, ""),
	} {
		if _, isAlias := p.def.Aliases[name]; isAlias {
			return true
		}
	}
	return false
}

func (p *Puzzle) withNamedInverse(m Move) []Generator {
	move := p.def.Moves[m]
	moves := []Generator{move}
	for _, name := range inverseNames(move.Name) {
		other, exists := p.byName[name]
		if exists && other != m && move.Perm.Then(p.def.Moves[other].Perm).IsIdentity() {
			moves = append(moves, p.def.Moves[other])
		}
	}
	return moves
}

// inverseNames returns the names that the inverse of a move may have. CayleyPy ends them in _inv.
func inverseNames(name string) []string {
	return []string{
		name + "'", strings.TrimSuffix(name, "'"),
		"-" + name, strings.TrimPrefix(name, "-"),
		name + "_inv", strings.TrimSuffix(name, "_inv"),
	}
}

package puzzle

import (
	"strings"

	"github.com/cayleyd/cayleyd/internal/catalogue"
	"github.com/cayleyd/cayleyd/internal/limits"
)

// A Family is a built-in kind of puzzle.
type Family struct {
	Name        string `json:"name"`
	Usage       string `json:"usage"`
	Description string `json:"description"`
}

// ErrNoSize is in the error for a name that leaves the size to a state, when there is none.
var ErrNoSize = catalogue.ErrNoSize

// Families lists the built-in puzzles.
func Families() (families []Family) {
	for _, f := range catalogue.Families() {
		families = append(families, Family{f.Name, f.Usage, f.Description})
	}
	return families
}

// IsBuiltin reports whether a name such as "topspin:20,4" starts with a built-in family.
func IsBuiltin(name string) bool {
	whole, _, _ := cutMoveList(name)
	_, ok := catalogue.Find(whole)
	return ok
}

// cutMoveList splits a name such as "cube:3<R,U>".
func cutMoveList(name string) (whole, list string, found bool) {
	inner, closed := strings.CutSuffix(name, ">")
	whole, list, opened := strings.Cut(inner, "<")
	if !opened || !closed {
		return name, "", false
	}
	return whole, list, true
}

// Builtin returns the puzzle with a name such as "topspin:20,4". If the name leaves out the size,
// it is taken from labels, the length of a state; pass 0 if there is none. A name such as
// "cube:3<R,U>" keeps only some moves, as Definition.Restrict does.
func Builtin(name string, labels int) (*Puzzle, error) {
	whole, moveList, restricted := cutMoveList(name)
	family, ok := catalogue.Find(whole)
	if !ok {
		return nil, Invalid("unknown puzzle %q; `cayleyctl puzzle list` shows the built-in ones", limits.Clip(name))
	}
	args, err := family.Arguments(whole, labels)
	if err != nil {
		return nil, blameInput(err)
	}
	member, err := family.Build(args)
	if err != nil {
		return nil, blameInput(err)
	}
	def := definitionOf(member)
	if restricted {
		if def, err = def.Restrict(moveList); err != nil {
			return nil, Invalid("%s with only the moves %s: %w", member.Name, limits.Clip(moveList), err)
		}
		def.Name += "<" + strings.Join(SplitWord(moveList), ",") + ">"
	}
	p, err := New(def)
	if err != nil {
		return nil, Invalid("%s: %w", member.Name, err)
	}
	p.signed = family.Signed
	return p, nil
}

func definitionOf(member catalogue.Definition) Definition {
	generators := func(moves []catalogue.Move) (all []Generator) {
		for _, move := range moves {
			all = append(all, Generator{move.Name, move.Perm})
		}
		return all
	}
	return Definition{
		Name:      member.Name,
		Moves:     generators(member.Moves),
		Goal:      stateOf(member.Goal),
		Rotations: generators(member.Rotations),
		Aliases:   member.Aliases,
	}
}

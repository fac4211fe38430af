package puzzle

import (
	"fmt"

	"github.com/cayleyd/cayleyd/internal/catalogue"
	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/internal/shape"
)

// The signed reversals of 1,000 tokens are half a million moves of 2,000 points, far too many to list. But a
// formula sorts them without a list, and a path names only a thousand. So such a puzzle may be made unlisted:
// it has a rule that turns names into moves, and lists only those that a word uses.

// BuiltinOfAnySize is Builtin, but a family with a formula may have more moves than the limits allow. The puzzle
// is then Unlisted. It serves for states, for ParseExpression, for Order and RandomElement, and to be solved.
// Moves returns only one of its moves, as an example, so ParseWord, Reach and Rigid refuse it.
func BuiltinOfAnySize(name string, labels int) (*Puzzle, error) {
	family, _ := catalogue.Find(name)
	rule := shape.RuleOf(family.Name)
	if _, _, restricted := cutMoveList(name); rule == nil || restricted {
		return Builtin(name, labels)
	}
	args, err := family.Arguments(name, labels)
	if err != nil {
		return nil, blameInput(err)
	}
	points := args[0] * rule.Kind.Width()
	if CheckSize(points, 1) != nil || CheckSize(points, rule.Kind.Count(args[0])) == nil {
		return Builtin(name, labels)
	}
	example := Generator{rule.Name(rule.Example()), permOf(rule, rule.Example(), points)}
	p, err := New(Definition{Name: fmt.Sprint(family.Name, ":", args[0]), Moves: []Generator{example}})
	if err == nil {
		p.signed, p.rule = family.Signed, rule
	}
	return p, err
}

func permOf(rule *shape.Rule, s shape.Step, points int) Perm {
	perm := Identity(points)
	shape.Apply(perm, s, rule.Kind.Width())
	return perm
}

// Unlisted returns nil if Moves has all the moves. Otherwise it returns the error for work that needs them.
func (p *Puzzle) Unlisted() error {
	if p.rule == nil {
		return nil
	}
	return Invalid("%s has %d moves, too many to list, so it can only be solved by its formula: "+
		"in its own moves, by the strategy auto, optimal or beam, and on one machine", p.Name(), p.rule.Kind.Count(p.Size()))
}

// listing returns the puzzle with just the moves that a word of an unlisted one names.
func (p *Puzzle) listing(text string) (*Puzzle, error) {
	def := Definition{Name: p.Name(), Moves: []Generator{p.def.Moves[0]}}
	listed := map[string]bool{def.Moves[0].Name: true}
	for i, name := range SplitWord(text) {
		step, ok := p.rule.Parse(name, p.Size())
		switch {
		case !ok:
			return nil, Invalid("unknown move %q at position %d of the word; at this size a word is only names such as %s",
				limits.Clip(name), i+1, def.Moves[0].Name)
		case listed[name]:
			continue
		case CheckSize(p.Degree(), len(def.Moves)+1) != nil:
			return nil, Invalid("the word has more than %d different moves, which is the limit for %d points",
				len(def.Moves), p.Degree())
		}
		listed[name] = true
		def.Moves = append(def.Moves, Generator{name, permOf(p.rule, step, p.Degree())})
	}
	listing, err := New(def)
	if err == nil {
		listing.signed = p.signed
	}
	return listing, err
}

// Puzzle returns the puzzle whose moves Word uses. That is the one that read the expression, unless it is
// unlisted. It is then a stand-in with only the moves that the expression names.
func (e Expression) Puzzle() *Puzzle { return e.puzzle }

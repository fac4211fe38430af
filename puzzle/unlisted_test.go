package puzzle

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/internal/shape"
)

func TestRulesNameTheMovesOfTheirFamilies(t *testing.T) {
	for _, family := range []string{"signed-reversals", "all-transpositions", "stars", "block-interchange"} {
		rule := shape.RuleOf(family)
		p, err := Builtin(family+":7", 0)
		if err != nil || len(p.Moves()) != rule.Kind.Count(7) {
			t.Fatalf("%s: %v", family, err)
		}
		for _, move := range p.Moves() {
			step, ok := rule.Parse(move.Name, 7)
			if !ok || !slices.Equal(permOf(rule, step, p.Degree()), move.Perm) {
				t.Errorf("%s: %s is read as %v, %v", family, move.Name, step, ok)
			}
		}
	}
}

func TestAnUnlistedPuzzleReadsWordsAndRefusesTheRest(t *testing.T) {
	p, err := BuiltinOfAnySize("signed-reversals", 1000)
	if err != nil || p.Unlisted() == nil || p.Name() != "signed-reversals:1000" {
		t.Fatalf("%v, %v", p, err)
	}
	expression, err := p.ParseExpression("R[0,999].R[997,999]")
	if err != nil {
		t.Fatal(err)
	}
	state, _ := p.Permute(p.Goal(nil), expression.Perm())
	if text := state.String(); !strings.HasPrefix(text, "-1000 -999") || !strings.HasSuffix(text, "-4 1 2 3") {
		t.Errorf("the word leads to %s", text)
	}
	for _, name := range []string{"R[5,4]", "R[0,1000]", "R[65536,65537]", "R[01,2]", "S3", "R[1,2,3]"} {
		if _, err := p.ParseExpression("R[0,0] " + name); err == nil || !strings.Contains(err.Error(), "position 2") {
			t.Errorf("%s: %v", name, err)
		}
	}
	if word, err := p.Word([]string{"R[1,2]"}); err == nil {
		t.Errorf("it has the word %v", word)
	}
	pair, _ := p.Pair(state, p.Goal(nil))
	if _, err := p.Reach(t.Context(), pair); err == nil || !strings.Contains(err.Error(), "too many to list") {
		t.Errorf("Reach judged by the example move: %v", err)
	}
	if _, err := p.Rigid(t.Context(), make(Colouring, p.Degree())); err == nil {
		t.Error("Rigid judged by the example move")
	}
	if _, err := Builtin(p.Name(), 0); err == nil {
		t.Error("Builtin passed its limit")
	}
}

func TestASignedFamilyHasTheFullGroup(t *testing.T) {
	p, _ := Builtin("burnt-pancake:3", 0)
	want, _ := p.Order(t.Context())
	all, seen := group.Full(3, 2), map[string]bool{}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		element := all.Random(rng)
		seen[Perm(element).key()] = true
		if _, err := p.Reach(t.Context(), Pair{Start: Colouring(element), Goal: Colouring(Identity(6))}); err != nil {
			t.Fatalf("%v: %v", element, err)
		}
	}
	if all.Order().Cmp(want) != 0 || len(seen) != 48 {
		t.Errorf("the order is %v, not %v, and %d were drawn", all.Order(), want, len(seen))
	}
}

func FuzzUnlistedWord(f *testing.F) {
	f.Add("I[0,1,5,9].I[2,2,3,3]")
	f.Add("I[9,1,99999999999999999999,0]")
	p, _ := BuiltinOfAnySize("block-interchange:50", 0)
	f.Fuzz(func(t *testing.T, text string) {
		expression, err := p.ParseExpression(text)
		if err != nil {
			return
		}
		word, _, err := expression.Word()
		if err != nil || !slices.Equal(expression.Puzzle().Names(word), SplitWord(text)) {
			t.Errorf("%q is read as %v, %v", text, word, err)
		}
	})
}

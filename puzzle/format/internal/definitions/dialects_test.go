package definitions

import (
	"strings"
	"testing"
)

// otherDialects is like definitionFiles.
var otherDialects = map[string][2]string{
	"arrays.py": {
		"from sympy.combinatorics import (Permutation,\n  PermutationGroup)\na = Permutation([1, 2, 0, 3])\n" +
			"b = Permutation([1, 0, 3, 2])\nG = PermutationGroup(a, b)\nprint(G.order())", namedGroup,
	},
	"cycles.py": {
		">>> a = Permutation(3)(0, 1, 2)\n>>> b = Permutation([[0, 1], [2, 3]])\n>>> a\n(3)(0 1 2)",
		namedGroup,
	},
	"printed.py": {"PermutationGroup([\n    Permutation(0, 1, 2, size=4),\n    Permutation(0, 1)(2, 3)])", unnamedGroup},
	"nozero.py":  {"import sympy.combinatorics as c\ns = c.Permutation(1, 2)\nt = s**3", "s[0 2 1] t[0 2 1]"},
	"named.m":    {"(* a\n remark *)\na = Cycles[{{1, 2, 3}}]\nb = Cycles[{{1, 2}, {3, 4}}];\ngens = {a, b};", namedGroup},
	"session.wl": {
		"In[1]:= g = PermutationGroup[{Cycles[{{1,2,3}}],\n Cycles[{{1,2},{3,4}}]}];\nIn[2]:= GroupOrder[g]\nOut[2]= 12",
		unnamedGroup,
	},
	"list.m":       {"{Cycles[{{1,2,3}}], Cycles[{{1,2},{3,4}}]}", unnamedGroup},
	"named.magma":  {"// mine\nG<a, b> := PermutationGroup< 4 | (1,2,3),\n (1,2)(3,4) >;\n#G;", namedGroup},
	"inside.magma": {"> S := Sym(4);\n> a := S!(1,2,3);\n> b := S![2,1,4,3];\n> H := sub< S | a, b >;", namedGroup},
	"wider.magma":  {"G := sub<Sym(3) | (1,2)>;", "x1[1 0 2]"},
	"compact.yaml": {"moves:\n  a: (123)\n  b: (12)(34)\ninverses: true", namedGroup},
	"compact.g":    {"a := (123);; b := (12)(34);;", namedGroup},
	"sage.yaml":    {"moves:\n  a: [(1,2,3)]\n  b: [(1, 2), (3, 4)]\ninverses: true", namedGroup},
	"sage.json":    {`{"moves": {"a": "[(1,2,3)]", "b": ["(1,2)", "(3,4)"]}, "inverses": true}`, namedGroup},
}

func TestEachDialect(t *testing.T) {
	for file, c := range otherDialects {
		for _, name := range []string{file, "unnamed"} {
			defs, err := Read(strings.NewReader(c[0]), name)
			if err != nil || len(defs) != 1 {
				t.Errorf("%s as %s: %d puzzles, %v", file, name, len(defs), err)
			} else if got := describeDefinition(defs[0]); got != c[1] {
				t.Errorf("%s as %s: got %q, want %q", file, name, got, c[1])
			}
		}
	}
}

func TestDefinitionsThatContradictThemselvesOrAreHuge(t *testing.T) {
	const many = 100_000
	for _, c := range [][3]string{
		{"a.yaml", "degree: 2\nmoves:\n  a: [1, 2, 0]", "line 1: the degree is 2, but move a has 3 entries"},
		{"a.yaml", "goal: x y z\ndegree: 2\nmoves:\n  a: (1 2)", "line 2: the degree is 2, but the goal has 3"},
		{"a.yaml", "goal: [light blue, red]\nmoves:\n  a: (1 2)", `"light blue" at position 1`},
		{"a.yaml", "moves:\n  a: (12)(23)", "has the point 2 twice"},
		{"a.yaml", "moves:\n  a: [" + strings.Repeat("0,", many) + "]", "line 2: a list is too long"},
		{"a.yaml", "moves:\n  a:\n" + strings.Repeat("  - 0\n", many), "a list is too long"},
		{"a.json", `{"moves": [` + strings.Repeat("[0],\n", many) + "[0]]}", "a list is too long"},
		{"a.yaml", "moves:\n  a: [(" + strings.Repeat("1,", many) + ")]", "line 2: it has more than 16384 points"},
		{"a.m", "(* two\nlines *)\ng = {Cycles[{{1,2}}]};\nAppendTo[g, Cycles[{{2,3}}]];", "line 4:"},
		{"a.py", "a = Permutation(0,\n 1)\nb = Permutation(1, 2, 1)", "line 3: move b has the point"},
	} {
		_, err := Read(strings.NewReader(c[1]), c[0])
		wantRefusal(t, err, c[2])
	}
}

func TestScramblesAsTwsearchAndKsolveReadThem(t *testing.T) {
	const definition = "Set P 3 1\nSet Q 1 2\nSolved\nP\n1 1 2\nQ\n1\n1\nEnd\nMove M\nP\n2 3 1\nEnd"
	const scrambles = "MaxDepth 9\nMoveLimits\nM 2\nEnd\nScramble a\nP\n1 2 1\nEnd\nHTM\nScramble b\nP\n1 2 3\nEnd\n"
	scrambler := scramblerOf(t, definition)
	rows, err := scrambler.Read(strings.NewReader(scrambles))
	if !IsScrambles([]byte(scrambles)) || err != nil || len(rows) != 2 || len(scrambler.Notes()) != 3 {
		t.Fatalf("got %v, %v, with the notes %q", rows, err, scrambler.Notes())
	}
	if got := rows[0].State.String(); got != "P1 P2 P1 Q1/0 Q1/1" {
		t.Errorf("with Q left out, the state is %s", got)
	}
	wantRefusal(t, rows[1].Err, "does not match Solved")
}

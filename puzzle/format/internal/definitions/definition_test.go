package definitions

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
)

// describeDefinition gives the moves, the rotations after a bar, and the goal.
func describeDefinition(def puzzle.Definition) string {
	var parts []string
	for _, move := range def.Moves {
		parts = append(parts, fmt.Sprint(move.Name, move.Perm))
	}
	for _, rotation := range def.Rotations {
		parts = append(parts, fmt.Sprint("|", rotation.Name, rotation.Perm))
	}
	return strings.TrimSpace(strings.Join(append(parts, def.Goal.String()), " "))
}

const (
	unnamedGroup = "x1[2 0 1 3] -x1[1 2 0 3] x2[1 0 3 2]"
	namedGroup   = "a[2 0 1 3] -a[1 2 0 3] b[1 0 3 2]"
	twisting     = "M[3 2 0 1] M'[2 3 1 0] 1/0 1/1 2/0 2/1"
	threeInARow  = "Set P 3 1\nSolved\nP\n1 2 3\nEnd\nMove L\nP\n2 1 3\nEnd\n"
	twoThatTwist = `{"orbits": [{"orbitName": "C", "numPieces": 2, "numOrientations": 2}],
		"defaultPattern": {"C": {"pieces": [0, 1], "orientation": [0, 0]}},
		"moves": {"M": {"C": {"permutation": [1, 0], "orientationDelta": [1, 0]}}}}`
)

// definitionFiles maps a file's name to its text and what it defines.
var definitionFiles = map[string][2]string{
	"cycles.yaml": {
		"moves:\n  a: (1 2 3)\n  b: [[3, 4]]\ninverses: true\ngoal: x x y z",
		"a[2 0 1 3] -a[1 2 0 3] b[0 1 3 2] x x y z",
	},
	"turned.yaml": {"moves:\n  a: (1 2)\nrotations:\n  y: (1 3)\naliases:\n  b: y a y", "a[1 0 2] |y[2 1 0]"},
	"edges.yaml":  {"edges: [[0, 1], [2, 1], [1, 0]]", "s0_1[1 0 2] s1_2[0 2 1]"},
	"edges.json":  {`{"moves": {"a": "(1 2 3)"}, "edges": [[1, 2]]}`, "a[2 0 1] s1_2[1 0 2]"},
	"arrays.json": {"{\n\t\"moves\": {\"b\": [2, 3, 1], \"a\": [0, 2, 1]}\n}", "b[1 2 0] a[0 2 1]"},
	"escape.json": {`{"moves": {"\ud83d\ude00\/": "(1 2 3)"}, "inverses": true, "goal": null}`, "😀/[2 0 1] -😀/[1 2 0]"},
	"pasted.json": {"```json\n// mine\n{\"moves\": {\"a\": [1.0, 0.0],},}\n```\n", "a[1 0]"},
	"pasted.yaml": {"```\nmoves:\n\u00a0 a:\u00a0（1，2）\n```\n", "a[1 0]"},
	"api.json":    {`{"moves": [{"name": "a", "perm": [1, 0]}], "goal": ["p", "q"]}`, "a[1 0] p q"},
	"info.json":   {`{"central_state": [0, 0, 1], "generators": {"z": [1, 2, 0]}}`, "z[1 2 0] 0 0 1"},
	"info.csv": {
		"puzzle_type,allowed_moves\nt,\"{'l': [1, 2, 0], 'f': [1, 0, 2]}\"\n",
		"l[1 2 0] -l[2 0 1] f[1 0 2] -f[1 0 2]",
	},

	"geometry.gap": {
		"# c\nM_M_A:=( 1, 2,\n 3);\nB:=(1,2);\nGen:=[\nM_M_A];\nip:=[[1,3],[2],[4]];",
		"A[2 0 1 3] -A[1 2 0 3] 0 1 0 2",
	},
	"group.g":   {"H := Group( (1,2,3), (1,2)(3,4) );", unnamedGroup},
	"printed.g": {"Group([ (1,2,3), (1,2)\n  (3,4) ])", unnamedGroup},
	"list.g":    {"gens := [ (1,2,3), # a comment\n (1,2)(3,\\\n4) ];", unnamedGroup},
	"commas.g":  {"(1,2,3), (1,2)(3,4)\n", unnamedGroup},
	"asked.g":   {"a := (1,2,3); b := (1,2)(3,4); target := (1,3,2); Size(Group(a, b));", namedGroup},
	"lines.g":   {"(1,2,3)\n(1,2)(3,4)\n", unnamedGroup},
	"images.g":  {"G := GroupWithGenerators([PermList([2,3,1]), PermList([2,1,4,3])]);", unnamedGroup},
	"named.g": {
		"a := (1,2,3);; b := (1,2)(3,4);; c := (5,6);;\nH := Group(a,b);;\nn := Size(H);\nPrint(n, \";\\n\");",
		namedGroup,
	},
	"products.g": {
		"s := (1,2);; t := (2,3);; a := (s*t)^-1;; b := s * (1,4)^(1,3);; gens := [a, b];; G := Group(gens);",
		namedGroup,
	},
	"session.g": {
		"gap> a := (1,2,3);\n(1,2,3)\ngap> b := (1,2)(3,4);;\ngap> G := Group(a,\n> b);\nGroup([ (1,2,3), (1,2)(3,4) ])",
		namedGroup,
	},
	"tuples.sage":  {"G = PermutationGroup([[(1,2,3)], [(1,2),(3,4)]])\nG.order()", unnamedGroup},
	"strings.sage": {"sage: G = PermutationGroup(['(1,2,3)', \"(1,2)(3,4)\"])\nsage: G.order()\n12", unnamedGroup},
	"images.sage":  {"PermutationGroup(gens=[[2,3,1], [2,1,4,3]], canonicalize=False)", unnamedGroup},
	"printed.sage": {"Permutation Group with generators [(1,2,3), (1,2)(3,4)]", unnamedGroup},
	"named.sage":   {"G.<a,b> = PermutationGroup([(1,2,3), [(1,2),(3,4)]])", namedGroup},
	"inside.sage":  {"S = SymmetricGroup(4)\na = S((1,2,3))\nb = S(\"(1,2)(3,4)\")\nH = S.subgroup([a, b])", namedGroup},

	// The twist of a Move goes with the piece that leaves; that of a MoveTransformation with its new place.
	"old.tws": {"Name T\nSet C 2 2\nSolved\nC\n1 2\nEnd\nMove M\nC\n2 1\n0 1\nEnd", twisting},
	"new.tws": {
		"Set C 2 2\nSet E 2 1\nStartState\nE\n0 0\nEnd\nMoveTransformation M\nC\n1 0\n1 0\nEnd",
		"M[3 2 0 1 4 5] M'[2 3 1 0 4 5] C1/0 C1/1 C2/0 C2/1 E1 E1",
	},
	"wild.tws": {"Set C 2 2\nSolved\nC\n1 7\n? 0\nEnd\nMove M\nC\n2 1\nEnd", "M[2 3 0 1] 1 1 7/0 7/1"},
	"sequence.tws": {
		threeInARow + "MoveSequence R F_Uv L F_Uv'\nMoveAlias S L\nMove F_Uv\nP\n3 2 1\nEnd",
		"L[1 0 2] R[0 2 1] |F_Uv[2 1 0] 1 2 3",
	},
	"kpuzzle.json": {twoThatTwist, twisting},
	"older.json": {`{"orbits": {"C": {"numPieces": 2, "orientations": 2}}, "startPieces": {"C": {"permutation": [0, 1]}},
		"moves": {"M": {"C": {"permutation": [1, 0], "orientation": [1, 0]}}}}`, twisting},
	"derived.json": {`{"orbits": [{"orbitName": "P", "numPieces": 3, "numOrientations": 1}], "defaultPattern": {},
		"moves": {"L": {"P": {"permutation": [1, 0, 2]}}, "x": {"P": {"permutation": [2, 1, 0]}}},
		"derivedMoves": {"R": "[Lv: L]", "Lv": "x'"}}`, "L[1 0 2] R[0 2 1] |x[2 1 0] |Lv[2 1 0] 1 2 3"},
	"modulo.json": {`{"orbits": [{"orbitName": "C", "numPieces": 1, "numOrientations": 4}],
		"defaultPattern": {"C": {"pieces": [0], "orientation": [0], "orientationMod": [2]}},
		"moves": {"H": {"C": {"permutation": [0], "orientationDelta": [2]}}}}`, "H[2 3 0 1] 1/0 1/1 1/0 1/1"},
}

func TestEachFormOfDefinition(t *testing.T) {
	for file, c := range definitionFiles {
		asWindowsSavesIt := "\ufeff" + strings.ReplaceAll(c[0], "\n", "\r\n")
		for _, name := range []string{file, "unnamed"} {
			defs, err := Read(strings.NewReader(asWindowsSavesIt), name)
			if err != nil || len(defs) != 1 {
				t.Errorf("%s as %s: %d puzzles, %v", file, name, len(defs), err)
			} else if got := describeDefinition(defs[0]); got != c[1] {
				t.Errorf("%s as %s: got %q, want %q", file, name, got, c[1])
			}
		}
	}
}

func TestEachGroupOfAFileIsAPuzzle(t *testing.T) {
	defs, err := Read(strings.NewReader("a:=(1,2); b:=(2,3); G:=Group(a,b); H:=Subgroup(G,[b]);"), "two.g")
	if err != nil || len(defs) != 2 || defs[0].Name != "G" || describeDefinition(defs[1]) != "b[0 2 1]" {
		t.Errorf("got %v, %v", defs, err)
	}
}

func TestDefinitionsAreRefusedByNameAndLine(t *testing.T) {
	for _, c := range [][3]string{
		{"a.tws", "Set C 2 1\nIllegal C 1 2", `line 2: "Illegal C 1 2" is not supported: with bandaging`},
		{"a.tws", "Set C 2 1\nSolved\nC\n1 2\nEnd\nMove M\nC\n1 1\nEnd", "line 6: move M repeats"},
		{"a.def", threeInARow + "Move M\nP\n2 3 1\n1 0 0\nEnd", "line 13: the set P has one orientation"},
		{"a.tws", threeInARow + "Move M\nP\n2 1 3\n? 0 0\nEnd", "line 10: move M has a ?"},
		{"a.tws", threeInARow + "MoveSequence A B\nMoveSequence B L A", "line 10: move A is defined in terms of itself"},
		{"a.tws", threeInARow + "MoveSequence A L Q", `line 10: move A: unknown move "Q"`},
		{"a.tws", strings.Replace(threeInARow, "Move L", "Move x", 1), "give x another name"},
		{"a.tws", "Set C 2 2\nSolved\nC\n1 1\n? 0\nEnd", "place 2 of C is identical to an earlier one"},
		{"a.scr", "ScrambleAlg one\nR U\nEnd\n", "give it to batch"},
		{"a.gap", "a:=(1,2)(2,3);", "line 1: move a has the point 2 twice"},
		{"a.gap", "a:=(1,2);\nb:=Random(G);", `line 2: "b:=Random(G)" is not supported`},
		{"a.gap", "a:=(1,2);\nb (2,3);", "line 2:"},
		{"a.gap", "a:=(1,2)\nb:=(2,3);", "line 1:"},
		{"a.gap", "a:=(1,2);\nG:=Group(a,b);", `line 2: "b" is not a permutation defined earlier`},
		{"a.gap", "gens:=[(1,2)];\nAdd(gens,(2,3));\nG:=Group(gens);", `line 2: "Add(gens,(2,3))" is not supported`},
		{"a.gap", "gens:=[(1,2)];\ngens[2]:=(2,3);\nG:=Group(gens);", "line 2:"},
		{"a.gap", "G:=Group((1,2),\n(2,3);", "line 1: a bracket"},
		{"a.gap", "a:=(1,2); b:=(a,a)*a;", "is not supported"},
		{"a.gap", "G:=SymmetricGroup(5);", "no generators"},
		{"a.gap", "a:=(1,16000);" + strings.Repeat("a:=a^60000;", 3), "limit"},
		{"a.sage", "gens = [(1,2)]\ngens.append((2,3))\nPermutationGroup(gens)", "line 2:"},
		{"a.sage", "gens = [(1,2)]\ngens += [(2,3)]\nPermutationGroup(gens)", "line 2:"},
		{"a.sage", "PermutationGroup([(0,1)])", "has the point 0"},
		{"a.yaml", "moves:\n  a: (1 2)\ncost: 2", "line 3: cost: this key is not supported"},
		{"a.yaml", "goal: a b\nmoves:\n  a: (1 2)\ngoal: b a", "line 4: goal is given twice, first on line 1"},
		{"a.json", `{"moves": [[1, 0]], "generators": [[0, 1]]}`, "line 1: moves is given twice"},
		{"a.yaml", "moves:\n  a: [0, 1]\n  b: [0, 2, 1]", "line 2: move a has 2 entries"},
		{"a.yaml", "moves:\n  a: (1 2)\naliases:\n  b: a c", `alias b: unknown move "c"`},
		{"a.json", strings.Replace(twoThatTwist, `"M": {"C"`, `"M": {"c"`, 1), `line 3: the puzzle has no orbit "c"`},
		{"a.json", strings.Replace(twoThatTwist, "orientationDelta", "delta", 1), "line 3: delta: this key"},
		{"a.json", strings.Repeat("[", 100), "nested deeper"},
	} {
		t.Run(c[2], func(t *testing.T) {
			_, err := Read(strings.NewReader(c[1]), c[0])
			wantRefusal(t, err, c[2])
		})
	}
}

func scramblerOf(t testing.TB, definition string) *Scrambler {
	defs, err := Read(strings.NewReader(definition), "")
	if err != nil {
		t.Fatal(err)
	}
	p, _ := puzzle.New(defs[0])
	scrambler, err := NewScrambler(p, []byte(definition), "")
	if err != nil {
		t.Fatal(err)
	}
	return scrambler
}

func TestScrambles(t *testing.T) {
	const afterM = "2/1 2/0 1/0 1/1"
	for _, c := range [][3]string{
		{twoThatTwist, "# three ways\nScramble a\nC\n2 1\n1 0\nEnd\nScrambleState b\nC\n1 0\n1 0\nEnd\nScrambleAlg c\nM2\nM'\nEnd",
			"a=" + afterM + " b=" + afterM + " c=" + afterM},
		{twoThatTwist, `{"C": {"pieces": [1, 0], "orientation": [1, 0]}}`, "0=" + afterM},
		{twoThatTwist, "ScrambleAlg a\nQ\nEnd\nScramble b\nC\n2 1\nScramble c\nEnd", "a! b! c=1/0 1/1 2/0 2/1"},
		{definitionFiles["wild.tws"][0], "Scramble a\nC\n7 1\n1 ?\nEnd\nScramble b\nC\n7 1\n1 1\nEnd", "a=7/1 7/0 1 1 b=7/1 7/0 1 1"},
		{definitionFiles["sequence.tws"][0], "ScrambleAlg a\nS F_Uv\nEnd", "a=3 1 2"},
	} {
		rows, err := scramblerOf(t, c[0]).Read(strings.NewReader(c[1]))
		var got []string
		for _, row := range rows {
			if row.Err != nil {
				got = append(got, row.ID+"!")
			} else {
				got = append(got, row.ID+"="+row.State.String())
			}
		}
		if !IsScrambles([]byte(c[1])) || err != nil || strings.Join(got, " ") != c[2] {
			t.Errorf("%q: got %q, %v", c[1], got, err)
		}
	}
	for _, table := range []string{"Scramble list\nid,state\n1,2 1\n", `{"state": [2, 1]}`} {
		if IsScrambles([]byte(table)) {
			t.Errorf("%q is taken for scrambles", table)
		}
	}
}

func FuzzReadDefinitions(f *testing.F) {
	for file, c := range definitionFiles {
		f.Add(c[0], file)
	}
	for file, c := range otherDialects {
		f.Add(c[0], file)
	}
	f.Fuzz(func(t *testing.T, text, name string) {
		defs, err := Read(strings.NewReader(text), name)
		if err != nil {
			wantRefusal(t, err, "")
		} else if _, err := puzzle.New(defs[0]); err != nil {
			t.Fatalf("accepted a definition that is not a puzzle: %v", err)
		}
	})
}

func FuzzScrambles(f *testing.F) {
	f.Add("Scramble a\nC\n2 1\n1 ?\nEnd\nScrambleAlg b\nM2\nEnd")
	f.Add(`{"C": {"pieces": [1, 0], "orientation": [1, 0], "orientationMod": [1, 0]}}`)
	f.Add("Slack 1\nMoveLimits\nM 1\nEnd\nRandomScramble a\nEnd\nScramble b\nC\n1 1\nEnd")
	scrambler := scramblerOf(f, twoThatTwist)
	f.Fuzz(func(t *testing.T, text string) {
		rows, err := scrambler.Read(strings.NewReader(text))
		if err != nil {
			wantRefusal(t, err, "")
			return
		}
		for _, row := range rows {
			if row.Err == nil && len(row.State) != 4 {
				t.Fatalf("the state %q does not fit the puzzle", row.State)
			}
		}
	})
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*puzzle.InputError](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an InputError with %q", err, want)
	}
}

package puzzle

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// lettered returns a puzzle whose moves have the given names, and all differ.
func lettered(t testing.TB, names ...string) *Puzzle {
	var def Definition
	for i, name := range names {
		turn := Identity(len(names) + 3)
		turn[0], turn[1], turn[i+2] = 1, uint16(i+2), 0
		def.Moves = append(def.Moves, Generator{name, turn}, Generator{"-" + name, turn.Inverse()})
	}
	p, err := New(def)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestNotation(t *testing.T) {
	for p, cases := range map[*Puzzle]map[string]string{
		lettered(t, "a", "b"): {
			"a*b^-1*(a*b)^2": "a -b a b a b", "a b' a a": "a -b a a", "ab'a2": "a -b a a", "ab^2": "a b b",
			"a**-2": "-a -a", "a^(-1) b^{2}": "-a b b", "a ^ -1": "-a", "a⁻¹·b²": "-a b b", "a^−1": "-a", "a^0": "",
			"(a b)^-1": "-b -a", "(a b)'2": "-b -a -b -a", "a^b": "-b a b", "a^(a*b)^2": "-b -a a a b -b -a a a b",
			"Comm(a, b)": "-a -b a b", "a*\\\nb;": "a b", "<identity ...>": "", "-a2": "-a -a", "(a b) x 2": "a b a b",
			"[a, b]": "a b", "[a, b] a": "a b -a -b a", "['a', 'b']": "a b", "[a, b, a]": "a b a", "{a b}": "a b",
		},
		lettered(t, "x1", "x2"):        {"x2^-1*x1^2*x2": "-x2 x1 x1 x2"},
		lettered(t, "1", "2"):          {"1*2 21": "1 2 2 1", "(1)^2": "1 1"},
		lettered(t, "(0,1)", "^", "'"): {"(0,1) ^ '": "(0,1) ^ '", "(0,1)^2": "(0,1) (0,1)"},
		lettered(t, "α′", "β"):         {"α′ β": "α′ β", "(α′ β)2": "α′ β α′ β"},
		builtin(t, "topspin:8"): {
			"L2 X": "L L X", "L ×2": "L L", "L×3X": "L L L X", "L x2": "L L", "L*2": "L L", "L2X3": "L L X X X",
			"1 1 3 2": "L L X R", "1132": "L L X R", "1*3*2": "L X R", "(13)2": "L X L X", "L' X'": "R X",
			`c("1","3")`: "L X", "c(1, 3)": "L X", `["L","X"]`: "L X", "[L, X]": "L X",
		},
		builtin(t, "cube:4<R,2R>"):    {"Rw2": "R 2R R 2R"},
		builtin(t, "lx:4"):            {"L^-1 X'": "L L L X", "L^-3": "L"},
		builtin(t, "reversals:4"):     {"(R[0,1]*R[1,3])^2": "R[0,1] R[1,3] R[0,1] R[1,3]", "[R[0,1], R[1,2]]": "R[0,1] R[1,2]"},
		builtin(t, "burnt-pancake:3"): {"R1R2 R3^2": "R1 R2 R3 R3"},
		builtin(t, "globe:1,2"):       {"-f0.-r0.r1": "f0 -r0 r1"},
		builtin(t, "cube:3"): {
			"R2 U F2": "R R U F F", "R2U'F2'": "R R U' F' F'", "R2U2": "R R U U", "R’ U′": "R' U'", "R'2": "R' R'",
			"(R U)2": "R U R U", "(R U)*2": "R U R U", "(R U)'": "U' R'", "[R U]2": "R U R U",
			"[R, U]": "R U R' U'", "[F: [R, U]]": "F R U R' U' F'", "[F: R, U]": "F R U R' U' F'", `['R', "U'"]`: "R U'",
			"R // first\nU // second": "R U", "y R y'": "B", "x U x'": "F", "z U z'": "L", "(R U) x2 U x2": "R U D",
			"r U r'": "L F L'", "M' U M": "R' L F L' R",
		},
		builtin(t, "cube:4"): {"Rw U": "R 2R U", "r2": "R 2R R 2R", "3Rw'": "2L 2R' R'", "2-3Rw": "2R 2L'", "R*2U 2U2": "R 2U 2U 2U"},
	} {
		for text, want := range cases {
			word, err := p.ParseWord(text)
			if got := strings.Join(p.Names(word), " "); err != nil || got != want {
				t.Errorf("%s %q: got %q, %v; want %q", p.Name(), text, got, err, want)
			}
		}
	}
}

func TestWordsThatAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"cube:4", "R2U", "more than one way"},
		{"cube:4", "(R U)2U", "a count or the start of a move"},
		{"cube:4<R,U>", "Rw", `unknown move "Rw"`},
		{"cube:4", "M", `unknown move "M"`},
		{"cube:3", "(R U)x2", "the rotation or a repeat"},
		{"cube:3", "(R U) x6", "the rotation or a repeat"},
		{"cube:3", "y R", "leaves the whole puzzle turned"},
		{"cube:3", "R (U F", `character 3 of the word: this bracket has no closing ")"`},
		{"cube:3", "R U]", `character 4 of the word: stray "]"`},
		{"cube:3", "R U Q2", `unknown move "Q2" at position 3`},
		{"cube:3", "R^", "must follow ^"},
		{"burnt-pancake:9", "R12", `unknown move "R12"`},
		{"reversals:4", "R[0,1] R[2,9]", `unknown move "R[2,9]" at position 2`},
		{"lrx:4", "L^99999999999", "limit"},
		{"lrx:4", "((L^999)^999)^999", "limit"},
		{"lrx:4", strings.Repeat("(L^16000000)^0", 20), "limit"},
		{"lrx:4", strings.Repeat("(", 100), "nested deeper"},
	} {
		_, err := builtin(t, c[0]).ParseWord(c[1])
		if _, ok := errors.AsType[*InputError](err); !ok || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s %.40q: got %v, want an InputError with %q", c[0], c[1], err, c[2])
		}
	}
}

func expression(t interface{ Fatal(...any) }, p *Puzzle, text string) Expression {
	e, err := p.ParseExpression(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// A directed puzzle has no move for an inverse, so its replay and its spelling take different ways.
func TestInversesOnADirectedPuzzle(t *testing.T) {
	p, _ := New(Definition{Moves: []Generator{{"turn", Perm{1, 2, 3, 4, 0}}, {"three", Perm{1, 2, 0, 3, 4}}}})
	e := expression(t, p, "turn^-2 three' turn")
	word, _, err := e.Word()
	if got := strings.Join(
		p.Names(word),
		" ",
	); err != nil || got != "turn turn turn three three turn" ||
		!actsAsSpelt(p, e, word, nil) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAListOfTwoGetsANote(t *testing.T) {
	p := builtin(t, "lrx:4")
	if note := expression(t, p, "[L, X]").Note; !strings.Contains(note, "commutator") {
		t.Errorf("got the note %q", note)
	}
	if note := expression(t, p, "[L, X, R]").Note; note != "" {
		t.Errorf("a list of three got the note %q", note)
	}
}

func TestWellKnownOrders(t *testing.T) {
	p := builtin(t, "cube:3")
	for text, want := range map[string]int64{"R U": 105, "[R, U]": 6, "R y": 1260, "M' U": 8, "M2 E2 S2": 2} {
		if got := expression(t, p, text).Perm().Order().Int64(); got != want {
			t.Errorf("%s has the order %d, want %d", text, got, want)
		}
	}
}

// actsAsSpelt reports whether an expression acts as its word and then its rotation.
func actsAsSpelt(p *Puzzle, e Expression, word Word, rotation Perm) bool {
	spelt := p.Perm(word)
	if rotation != nil {
		spelt = spelt.Then(rotation)
	}
	return slices.Equal(spelt, e.Perm())
}

func TestSpellingKeepsTheEffect(t *testing.T) {
	p := builtin(t, "cube:5")
	names := rapid.SampledFrom(strings.Fields("R U' 2F x y' z2 M E' 3Rw2 b [R,y] (x*U)^-2"))
	rapid.Check(t, func(t *rapid.T) {
		e := expression(t, p, strings.Join(rapid.SliceOf(names).Draw(t, "word"), " "))
		if word, rotation, err := e.Word(); err != nil || !actsAsSpelt(p, e, word, rotation) {
			t.Fatalf("spelt as %v, %v", p.Names(word), err)
		}
	})
}

func TestOnlySomeMoves(t *testing.T) {
	for _, c := range [][3]string{
		{"cube:3<R,U>", "U U' R R'", "73483200"},
		{"cube:3<U,D,R2,L2,F2,B2>", "U U' D D' B2 F2 L2 R2", "19508428800"},
		{"cube:3<M,U>", "U U' M M'", "184320"},
		{"cube:2<R,y>", "R R' y y'", "88179840"},
		{"lrx:5<L,X>", "L X", "120"},
		{"lrx:5<1,3>", "L X", "120"},
		{"rings:4,0,4,0<l>", "l -l", "4"},
		{"reversals:4<R[0,1],R[1,3]>", "R[0,1] R[1,3]", "6"},
	} {
		p := builtin(t, c[0])
		order, err := p.Order(t.Context())
		if got := listNames(p.Moves()); err != nil || got != c[1] || order.String() != c[2] || p.Name() != c[0] {
			t.Errorf("%s: got %s with the moves %s and the order %v, %v", c[0], p.Name(), got, order, err)
		}
	}
	if p, err := Builtin("burnt-pancake<R1,R3>", 3); err != nil || p.Size() != 3 {
		t.Errorf("a signed puzzle of the state's size: %v", err)
	}
	if builtin(t, "cube:2<R,U>").Fingerprint() != builtin(t, "cube:2<U,R'>").Fingerprint() {
		t.Error("the fingerprint depends on how the moves are listed")
	}
	for name, want := range map[string]string{"cube:3<RU>": "put commas", "cube:3<Q>": "unknown move", "cube:3<>": "empty"} {
		if _, err := Builtin(name, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestAWordBecomesAMoveThatItsNameDescribes(t *testing.T) {
	def := builtin(t, "cube:3").def
	def.Aliases["c1"] = "R U"
	whole, err := New(def)
	if err != nil {
		t.Fatal(err)
	}
	for entry, want := range map[string]string{
		"c1":     "c1 c1'",
		"c1'":    "c1 c1'",
		"c1^2":   "c1^2 c1^2'",
		"M^2":    "M^2",
		"M'2":    "M'2",
		"-M":     "-M -M'",
		"(R)*U":  "((R)*U)' (R)*U",
		"(R)*U'": "((R)*U')' (R)*U'",
	} {
		restricted, err := def.Restrict(entry)
		if got := listNames(restricted.Moves); got != want {
			t.Errorf("%s gives the moves %q, %v; want %q", entry, got, err, want)
		}
		for _, move := range restricted.Moves {
			if word, err := whole.ParseExpression(move.Name); err != nil || !slices.Equal(word.Perm(), move.Perm) {
				t.Errorf("%s means something else in the whole cube: %v", move.Name, err)
			}
		}
	}
}

// Stored knowledge is keyed by these, so they must never change.
func TestFingerprintsStay(t *testing.T) {
	for name, want := range map[string]string{
		"cube:3": "a4a6d38e62183fbf8e19377db854035a", "cube:4": "80482fc60a8b7ff52581d06e6d3b92fa",
	} {
		if got := builtin(t, name).Fingerprint().String(); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func FuzzParseWord(f *testing.F) {
	f.Add("R1 U3 (2f)")
	for _, text := range []string{
		"R[0,1].R[1,2]R[0,2]", "[R2 U: Rw'] (R U)3 x // note", "Comm(L,X)^-2*L^X ×2", "['L', 'X']", "L2X'13 L⁻¹",
	} {
		f.Add(text)
	}
	puzzles := []*Puzzle{builtin(f, "reversals:3"), builtin(f, "cube:3"), builtin(f, "lrx:4"), builtin(f, "lx:4")}
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range puzzles {
			e, err := p.ParseExpression(text)
			if _, isInput := errors.AsType[*InputError](err); err != nil && !isInput {
				t.Fatalf("%v is no InputError", err)
			}
			if err != nil || len(e.letters) > 1000 {
				continue
			}
			word, rotation, err := e.Word()
			if err != nil || !actsAsSpelt(p, e, word, rotation) {
				t.Fatalf("%s: spelt as %v, %v", p.Name(), p.Names(word), err)
			}
			if again, err := p.ParseWord(strings.Join(p.Names(word), ",")); err != nil || !slices.Equal(again, word) {
				t.Fatalf("%v reads back as %v, %v", word, again, err)
			}
		}
	})
}

func TestASolversCountIsNoMove(t *testing.T) {
	for _, c := range [][3]string{
		{"cube:3", "R1 B2 (2f)", "R B B"}, {"cube:3", "R . U B (3f*)", "R U B"}, {"cube:3", "(0f)", ""},
		{"cube:3", "R U2 (3q, 2f)", "R U U"}, {"cube:3", "R U (2 HTM)", "R U"}, {"cube:4", "R (2f)", "R F 2F"},
	} {
		p := builtin(t, c[0])
		if word, err := p.ParseWord(c[1]); err != nil || strings.Join(p.Names(word), " ") != c[2] {
			t.Errorf("%q: got %q, %v", c, p.Names(word), err)
		}
	}
}

package puzzle

import (
	"encoding/json"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// otherForms are all the state 1 2 0.
var otherForms = []string{
	"{0: 1, 1: 2, 2: 0}", "{3:0,1:1,2:2}", `{"0": 1, "1": 2, "2": 0}`,
	"p = {0: np.int64(1), 1: 2,\n 2: 0,}", "0: 1, 1: 2, 2: 0",
	"{1 -> 1, 2 -> 2, 3 -> 0}", "<|1 -> 1, 2 -> 2, 3 -> 0|>", "Dict(2 => 2, 3 => 0, 1 => 1)",
	"Permutation(0, 1, 2)", "Permutation([[1, 2, 0]])", "Permutation([1, 2, 0])",
	"int p[3] = {1, 2, 0};", "p := [1, 2, 0];", "p = np.array([1, 2, 0], dtype=int)",
	"1 2 0 $", "[1, 2, 0, $]", ">Yeast\n# one arm\n1 2\n0 $",
}

func TestStatesThatAreNotLists(t *testing.T) {
	for _, text := range otherForms {
		if got, err := ParseState(text); err != nil || got.String() != "1 2 0" {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"{'b': 'a', 'a': 'b'}": "b a", "Permutation(3)(0, 1)": "1 0 2 3", "Permutation(1, 2, size=4)": "0 2 1 3", "b a $": "b a $",
	} {
		if got, err := ParseState(text); err != nil || got.String() != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"{1: 3, 3: 1}": "its keys must be 0 to 1 or 1 to 2", "{0: 1, 0: 0}": `the place "0" twice`, "{0: 1, 1}": `the entry "1"`,
		"1 2 $ 3 $": "several chromosomes", "2 1 @": "circular", ">a\n1 $\n>b\n1 $": "several genomes",
		"Permutation(0, 1)(1, 2)": "the point 1 twice", "Permutation(99999999)": "limit",
	} {
		if _, err := ParseState(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestStatesInJSON(t *testing.T) {
	for text, want := range map[string]string{
		`[1,"*","*"]`: "1 * *", `["a,b]", -2.0]`: "a,b] -2.0", `{"1": 0, "0": 1}`: "1 0", `[2.0, 1]`: "2 1",
		`[1, true]`: "", `[1, [2]]`: "", `[1, null]`: "", `{}`: "",
	} {
		var state State
		if err := json.Unmarshal([]byte(text), &state); (err != nil) != (want == "") || err == nil && state.String() != want {
			t.Errorf("%s: got %q, %v; want %q", text, state, err, want)
		}
	}
}

func TestHugeJSONIsRefusedBeforeItIsDecoded(t *testing.T) {
	list := func(member string) string { return "[" + strings.Repeat(member+",", 999_999) + member + "]" }
	for text, want := range map[string]string{
		`{"goal":` + list("1") + `}`:                    "1000000 labels; the limit is 16384",
		`{"moves":[{"perm":` + list("1") + `}]}`:        "1000000 points",
		`{"moves":` + list("{}") + `}`:                  "1000000 moves",
		`{"moves":[],"rotations":` + list("null") + `}`: "1000000 moves",
	} {
		data := []byte(text)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := json.Unmarshal(data, new(Definition))
		runtime.ReadMemStats(&after)
		if spent := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) ||
			spent > 1<<20 {
			t.Errorf("%.30s: got %v after %d bytes, want %q", text, err, spent, want)
		}
	}
}

func TestAWrongStickerIsBlamedWhereItIs(t *testing.T) {
	p := builtin(t, "cube:3")
	goal := p.Goal(nil)
	scrambled, _ := p.Apply(goal, Word{0, 2, 4, 7, 8, 11, 2})
	for at := range scrambled {
		for _, colour := range (State{"U", "F", "L"}) {
			start := slices.Clone(scrambled)
			start[at] = colour
			if colour == scrambled[at] {
				continue
			}
			suspects := p.suspects(start, goal, colour, scrambled[at])
			if !slices.Contains(suspects, at) || len(suspects) > 2 {
				t.Errorf("%s at %d: the suspects are %v", colour, at, suspects)
			}
		}
	}
	_, err := builtin(t, "lrx:4").Pair(State{"1", "2", "4", "2"}, Numbered(4, 1))
	if err == nil || !strings.Contains(err.Error(), `"2" at position 2 or 4`) {
		t.Errorf("got %v", err)
	}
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

func FuzzJSON(f *testing.F) {
	f.Add(`[1,"*","a\\",",{"b":[2,3]}]`)
	f.Add(`{"moves":[{"name":"a","perm":[1,0]}],"goal":{"0":"x","1":"y"}}`)
	f.Fuzz(func(t *testing.T, text string) {
		data := []byte(strings.Trim(text, " \t\r\n"))
		_ = json.Unmarshal(data, new(State)) // these must only not panic
		_ = json.Unmarshal(data, new(Definition))
		var members []json.RawMessage
		if json.Unmarshal(data, &members) == nil && countMembers(data) != len(members) {
			t.Fatalf("counted %d members of %d", countMembers(data), len(members))
		}
	})
}

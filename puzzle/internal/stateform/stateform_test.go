package stateform

import (
	"slices"
	"strings"
	"testing"
)

func TestStatesAsProgramsPrintThem(t *testing.T) {
	for want, texts := range map[string][]string{
		"3 1 2": {
			"[3 1\n 2]", "(3, 1, 2,)", "array([3, 1, 2],\n      dtype=int8)", "np.array([3., 1., 2.])",
			"tensor([[3, 1, 2]], device='cuda:0', dtype=torch.int8)", "[np.int64(3), np.uint8(1), np.float32(2.0)]",
			"[tensor(3), tensor(1), tensor(2)]", "3.000000000000000000e+00 1.000000000000000000e+00 2.0", "3,1,2.0",
			"c(3L, 1:2)", " [1] 3 1\n [3] 2", "PermList([ 3, 1, 2 ]);", "３，１，２", "\u200e3\u200b 1\u00a02", "[“3”, ‘1’, 2]",
		},
		"4 3 2 1":  {"c(4:1)"},
		"1 2 3 4":  {"[ 1 .. 4 ]"},
		"+1 -3 -2": {"(+1 −3 –2)"},
		"a b":      {"[np.str_('a'), np.str_('b')]", "array(['a', 'b'], dtype='<U1')"},
		// These only look like other spellings.
		"1.0 1.1 2.0": {"1.0 1.1 2.0"},
		"3 1 2.":      {"3 1 2."},
		"1:3 2L":      {"1:3 2L", `c("1:3", "2L")`},
	} {
		for _, text := range texts {
			if got, err := Parse(text); err != nil || strings.Join(got, " ") != want {
				t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
			}
		}
	}
}

func TestStatesThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"[ 1 0 2 ... 7 8 9]":                 `left out when it was printed: it has "..." at position 4`,
		"array([1, 0, ..., 9], shape=(10,))": "left out",
		"[3, 1, 5, …":                        "stray",
		"3 1 5…":                             "left out",
		"[[1, 2], [3, 4]]":                   "stray",
		"c(1:99999999999999999999, 0:5)":     "the limit is 16384",
		strings.Repeat("1 ", MaxBytes/2+1):   "longer than the limit",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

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
		if got, err := Parse(text); err != nil || strings.Join(got, " ") != "1 2 0" {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"{'b': 'a', 'a': 'b'}": "b a", "Permutation(3)(0, 1)": "1 0 2 3", "Permutation(1, 2, size=4)": "0 2 1 3", "b a $": "b a $",
	} {
		if got, err := Parse(text); err != nil || strings.Join(got, " ") != want {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"{1: 3, 3: 1}": "its keys must be 0 to 1 or 1 to 2", "{0: 1, 0: 0}": `the place "0" twice`, "{0: 1, 1}": `the entry "1"`,
		"1 2 $ 3 $": "several chromosomes", "2 1 @": "circular", ">a\n1 $\n>b\n1 $": "several genomes",
		"Permutation(0, 1)(1, 2)": "the point 1 twice", "Permutation(99999999)": "limit",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParseState(f *testing.F) {
	for _, text := range otherForms {
		f.Add(text)
	}
	f.Add("c(1, 2;3 'x')")
	f.Fuzz(func(t *testing.T, text string) {
		state, err := Parse(text)
		if err != nil {
			return
		}
		if again, err := Parse(strings.Join(state, " ")); err != nil || !slices.Equal(again, state) {
			t.Fatalf("%q reads back as %q, %v", state, again, err)
		}
	})
}

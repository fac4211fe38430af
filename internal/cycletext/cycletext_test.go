package cycletext

import (
	"fmt"
	"testing"
)

var written = map[string]string{
	"(1,2,3)(4 5);":                        "{0 [[1 2 3] [4 5]] 0}",
	"size := (1,3,2);":                     "{0 [[1 3 2]] 0}",
	"()":                                   "{0 [[]] 0}",
	"(11)":                                 "{0 [[11]] 0}",
	"(12)(0 1)":                            "{0 [[12] [0 1]] 0}",
	"(1)(2)(3)(4)(5)(6)(7)(8)(9)(10)":      "{0 [[1] [2] [3] [4] [5] [6] [7] [8] [9] [10]] 0}",
	"(142) (35)(6)":                        "{1 [[1 4 2] [3 5] [6]] 0}",
	"(12)(23)":                             "{1 [[1 2] [2 3]] 0}",
	"[(1, 2), (3,)]":                       "{2 [[1 2] [3]] 0}",
	"Cycles[{{1, 2}, {3, 4}}]":             "{3 [[1 2] [3 4]] 0}",
	"Permutation(4)(0, 1)":                 "{4 [[4] [0 1]] 0}",
	"Permutation(1, 2, size=5)":            "{4 [[1 2]] 5}",
	"Permutation([[0, 1], [2]], size = 4)": "{4 [[0 1] [2]] 4}",
	"Permutation([1, 0])":                  "",
	"[[1, 2], [3, 4]]":                     "",
	"(1,2":                                 "",
}

func TestEachForm(t *testing.T) {
	for text, want := range written {
		if got, ok := Parse(text); ok != (want != "") || ok && fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, %v; want %s", text, got, ok, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range written {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, ok := Parse(text)
		if !ok || !p.IsDisjoint() || p.Highest() > 1000 {
			return
		}
		images := Permutation{Cycles: [][]int{p.Images(p.Highest()+1, 0)}}
		if !images.IsDisjoint() {
			t.Fatalf("%v is no permutation", images.Cycles)
		}
	})
}

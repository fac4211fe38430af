// Package catalogue has the built-in families of puzzles. It turns a name such as "topspin:20,4" into moves, which
// package puzzle then checks as it does those of a file. Its errors all blame the name.
//
// A new family is an entry in Families or graphFamilies, and a function that lists its moves. The files are:
//
//	catalogue                 the table of families, and the numbers in a name
//	generators                rings, pancakes, reversals and globes
//	cube, megaminx            the twisty puzzles
//	cayleypy, cayleypy_moves  the other families that CayleyPy names
//	arrangements              subsets, orders and cycles, for those
package catalogue

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/internal/perm"
)

// A Move is a named permutation.
type Move struct {
	Name string
	Perm []uint16
}

// A Definition is a member of a family. Its fields are those of puzzle.Definition.
type Definition struct {
	Name             string
	Moves, Rotations []Move
	Goal             []string
	Aliases          map[string]string
}

// A Family is a built-in kind of puzzle.
type Family struct {
	Name, Usage, Description string
	// Signed means that each label covers two points, and its sign says which way it faces.
	Signed bool

	// defaults has an entry per parameter: its default, required, or fromState.
	defaults []int
	// optional is how many numbers may follow those. They have no defaults.
	optional int
	// size gives the first parameter for a state of so many labels. Nil means that they are equal.
	size  func(labels int) int
	build func(args []int) (Definition, error)
}

const (
	required  = -1
	fromState = -2
)

// ErrNoSize is in the error for a name that leaves the size to a state, when there is none.
var ErrNoSize = errors.New("needs its size here")

// Families lists the built-in puzzles.
func Families() []Family {
	n := []int{fromState}
	return append([]Family{{
		Name:        "topspin",
		Usage:       "topspin:N,K",
		Description: "a ring of N tokens: L and R turn it, X reverses the first K (default 4)",
		defaults:    []int{fromState, 4},
		build:       func(a []int) (Definition, error) { return ring(a[0], a[1], true) },
	}, {
		Name:        "lrx",
		Usage:       "lrx:N,K",
		Description: "L and R turn a ring, X swaps positions 0 and K (default 1)",
		defaults:    n,
		optional:    1,
		build: func(a []int) (Definition, error) {
			if len(a) > 1 {
				return lrxApart(a[0], a[1])
			}
			return ring(a[0], 2, true)
		},
	}, {
		Name:        "lx",
		Usage:       "lx:N",
		Description: "LRX without R, so directed",
		defaults:    n,
		build:       func(a []int) (Definition, error) { return ring(a[0], 2, false) },
	}, {
		Name:        "pancake",
		Usage:       "pancake:N",
		Description: "Rk flips the first k",
		defaults:    n,
		build:       func(a []int) (Definition, error) { return pancake(a[0], 1) },
	}, {
		Name:        "burnt-pancake",
		Usage:       "burnt-pancake:N",
		Description: "Rk flips the first k and changes their signs, on states such as -3 1 2",
		defaults:    n,
		Signed:      true,
		build:       func(a []int) (Definition, error) { return pancake(a[0], 2) },
	}, {
		Name:        "reversals",
		Usage:       "reversals:N",
		Description: "R[i,j] reverses positions i to j, counted from 0",
		defaults:    n,
		build:       func(a []int) (Definition, error) { return reversals(a[0], 1) },
	}, {
		Name:        "signed-reversals",
		Usage:       "signed-reversals:N",
		Description: "R[i,j] reverses positions i to j and changes their signs",
		defaults:    n,
		Signed:      true,
		build:       func(a []int) (Definition, error) { return reversals(a[0], 2) },
	}, {
		Name:        "transposons",
		Usage:       "transposons:N",
		Description: "T[i,j,k] exchanges positions i to j-1 with j to k, counted from 0",
		defaults:    n,
		build:       func(a []int) (Definition, error) { return transposons(a[0]) },
	}, {
		Name:        "rings",
		Usage:       "rings:A,I,B,J",
		Description: "Hungarian Rings of A and B beads that cross again I and J beads on (0,0: only once)",
		defaults:    []int{required, required, required, required},
		build:       func(a []int) (Definition, error) { return hungarianRings(a[0], a[1], a[2], a[3]) },
	}, {
		Name:        "globe",
		Usage:       "globe:A,B",
		Description: "A+1 rows of 2B tiles: ri turns a row, fi flips half the globe",
		defaults:    []int{required, required},
		build:       func(a []int) (Definition, error) { return globe(a[0], a[1]) },
	}, {
		Name:        "cube",
		Usage:       "cube:N",
		Description: "the N×N×N cube in quarter turns: U, U', 2U and so on; faces in the order U R F D L B",
		defaults:    n,
		size:        cubeSize,
		build:       func(a []int) (Definition, error) { return cube(a[0]) },
	}, {
		Name:        "megaminx",
		Usage:       "megaminx",
		Description: "CayleyPy's megaminx of 120 stickers: U, F, DR and so on turn a face anticlockwise, -U clockwise",
		build:       func([]int) (Definition, error) { return megaminx() },
	}}, graphFamilies()...)
}

// Find returns the family of a name such as "topspin:20,4".
func Find(name string) (Family, bool) {
	stem, _, _ := strings.Cut(name, ":")
	stem = strings.ReplaceAll(stem, "_", "-") // as CayleyPy writes it
	families := Families()
	i := slices.IndexFunc(families, func(f Family) bool { return strings.EqualFold(f.Name, stem) })
	if i < 0 {
		return Family{}, false
	}
	return families[i], true
}

// Build returns the member that has some arguments.
func (f Family) Build(args []int) (Definition, error) {
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = strconv.Itoa(arg)
	}
	name := strings.TrimSuffix(f.Name+":"+strings.Join(texts, ","), ":")
	def, err := f.build(args)
	if err != nil {
		return Definition{}, fmt.Errorf("%s: %w", name, err)
	}
	def.Name = name
	if len(def.Moves) == 0 && args[0] == 1 { // one pancake has nothing to flip, and is solved
		def.Moves = []Move{{"id", perm.Identity(1)}}
	}
	return def, nil
}

// Arguments returns the numbers in a name, with the defaults of those that it leaves out. The size may come from
// labels, the length of a state, unless that is 0.
func (f Family) Arguments(name string, labels int) ([]int, error) {
	_, list, _ := strings.Cut(name, ":")
	var given []string
	if list != "" {
		given = strings.Split(list, ",")
	}
	if len(given) > len(f.defaults)+f.optional {
		return nil, fmt.Errorf("%q has too many numbers: write %s", limits.Clip(name), f.Usage)
	}
	args := slices.Clone(f.defaults)
	for len(args) < len(given) {
		args = append(args, required)
	}
	for i := range args {
		if i < len(given) && strings.TrimSpace(given[i]) != "" {
			value, err := strconv.Atoi(strings.TrimSpace(given[i]))
			if err != nil || value < 0 || value > limits.MaxPoints {
				return nil, fmt.Errorf("%q in %q is not a number from 0 to %d: write %s",
					limits.Clip(given[i]), limits.Clip(name), limits.MaxPoints, f.Usage)
			}
			args[i] = value
		}
		switch {
		case args[i] == fromState && labels > 0 && f.size != nil:
			args[i] = f.size(labels)
		case args[i] == fromState && labels > 0:
			args[i] = labels
		case args[i] == required:
			return nil, fmt.Errorf("%q lacks a number: write %s", limits.Clip(name), f.Usage)
		case args[i] == fromState:
			return nil, fmt.Errorf("%q %w: write %s", limits.Clip(name), ErrNoSize, f.Usage)
		}
	}
	return args, nil
}

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// builtins have at least one puzzle for each method that finds paths.
var builtins = []string{
	"topspin:20,4", "topspin:50,4", "topspin:30,14", "topspin:50,18", "topspin:40,7", "lrx:40", "lx:24",
	"pancake:80", "burnt-pancake:40", "reversals:60", "transposons:60", "cubic-pancake:16,1",
	"rings:20,5,20,5", "rings:33,9,33,10", "globe:1,8", "globe:3,4", "globe:6,8",
	"cube:3", "cube:4", "cube:7", "megaminx",
	"rapaport-m2:24", "koltsov3:20", "consecutive-k-cycles:30,4", "larx:24", "rand-generators:30,2",
}

// generated puzzles have no theory, and no name that a build could know.
var generated = []puzzle.Definition{gridSwaps(6), treeSwaps(30), torus(5), gears(4, 6)}

// An entry is a puzzle on the scoreboard.
type entry struct {
	name string
	// flag is the value of -p.
	flag   string
	puzzle *puzzle.Puzzle
}

// chooseEntries returns the puzzles whose names match, and those of some files. It writes the generated to a folder.
func chooseEntries(pattern *regexp.Regexp, files []string, folder string) (entries []entry, err error) {
	for _, name := range builtins {
		p, err := puzzle.Builtin(name, 0)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry{name, name, p})
	}
	for _, def := range generated {
		e, err := writeEntry(def, folder)
		if err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return !pattern.MatchString(e.name) })
	for _, file := range files {
		p, err := readPuzzle(file)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		entries = append(entries, entry{filepath.Base(file), file, p})
	}
	return entries, nil
}

func writeEntry(def puzzle.Definition, folder string) (entry, error) {
	e := entry{name: def.Name, flag: filepath.Join(folder, def.Name+".json")}
	text, err := json.Marshal(def)
	if err == nil {
		err = os.WriteFile(e.flag, text, 0o600)
	}
	if err == nil {
		e.puzzle, err = readPuzzle(e.flag)
	}
	return e, err
}

// state returns one of the puzzle's fixed random states. It is drawn by product replacement, which mixes on any
// moves, and needs nothing that a later build might do differently.
func (e entry) state(number int) puzzle.State {
	const leastElements, roundsEach = 12, 60
	rng := rand.New(rand.NewPCG(uint64(number), 0))
	var elements []puzzle.Perm
	for len(elements) < leastElements {
		for _, move := range e.puzzle.Moves() {
			elements = append(elements, move.Perm)
		}
	}
	product := puzzle.Identity(e.puzzle.Degree())
	for range roundsEach * len(elements) {
		i := rng.IntN(len(elements))
		other := (i + 1 + rng.IntN(len(elements)-1)) % len(elements)
		elements[i] = elements[i].Then(elements[other])
		product = product.Then(elements[i])
	}
	state, _ := e.puzzle.Permute(e.puzzle.Goal(nil), product) // the goal fits the puzzle
	return state
}

// A builder collects moves that are each some cycles.
type builder struct {
	puzzle.Definition
	points int
}

func newBuilder(name string, points int) *builder {
	return &builder{puzzle.Definition{Name: name}, points}
}

// add adds the move that turns a cycle of points, and its inverse.
func (b *builder) add(cycle ...int) {
	move := puzzle.Identity(b.points)
	for i, point := range cycle {
		move[point] = uint16(cycle[(i+1)%len(cycle)])
	}
	name := fmt.Sprint("m", len(b.Moves))
	b.Moves = append(b.Moves, puzzle.Generator{Name: name, Perm: move})
	if len(cycle) > 2 {
		b.Moves = append(b.Moves, puzzle.Generator{Name: name + "i", Perm: move.Inverse()})
	}
}

// gridSwaps swaps neighbours in a square.
func gridSwaps(side int) puzzle.Definition {
	b := newBuilder(fmt.Sprint("grid-swaps-", side), side*side)
	for point := range side * side {
		if point%side > 0 {
			b.add(point-1, point)
		}
		if point >= side {
			b.add(point-side, point)
		}
	}
	return b.Definition
}

// treeSwaps swaps along the edges of a random tree.
func treeSwaps(points int) puzzle.Definition {
	b := newBuilder(fmt.Sprint("tree-swaps-", points), points)
	rng := rand.New(rand.NewPCG(1, 1))
	for point := 1; point < points; point++ {
		b.add(rng.IntN(point), point)
	}
	return b.Definition
}

// torus turns the rows and the columns of a square.
func torus(side int) puzzle.Definition {
	b := newBuilder(fmt.Sprint("torus-", side), side*side)
	for line := range side {
		var row, column []int
		for i := range side {
			row, column = append(row, line*side+i), append(column, i*side+line)
		}
		b.add(row...)
		b.add(column...)
	}
	return b.Definition
}

// gears turns each 2×2 block of a rectangle.
func gears(height, width int) puzzle.Definition {
	b := newBuilder(fmt.Sprintf("gears-%dx%d", height, width), height*width)
	for corner := range (height - 1) * width {
		if corner%width < width-1 {
			b.add(corner, corner+1, corner+width+1, corner+width)
		}
	}
	return b.Definition
}

func readPuzzle(file string) (*puzzle.Puzzle, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	definitions, err := format.ReadDefinitions(bytes.NewReader(text), file)
	if err != nil {
		return nil, err
	}
	if len(definitions) != 1 {
		return nil, fmt.Errorf("it defines %d puzzles; give a file with one", len(definitions))
	}
	return puzzle.New(definitions[0])
}

package definitions

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/tables"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// A yamlFile is our own form, in YAML or JSON, or CayleyPy's puzzle_info.json, which differs only in
// the names of its keys.
type yamlFile struct {
	def              puzzle.Definition
	moves, rotations *yaml.Node
	edges            *yaml.Node
	names            puzzle.State // of moves that are given as a list
	degree           int
	inverses         bool
}

// ownKeys gives our key for each of CayleyPy's that differs.
var ownKeys = map[string]string{"generators": "moves", "central_state": "goal"}

// A yamlMove is a move whose degree is not known yet. It has an array, or else cycles.
type yamlMove struct {
	name   string
	line   int
	array  []int
	cycles [][]int
	// isFromZero means that the cycles count from 0, even if they do not have it.
	isFromZero bool
}

func readYAML(root *yaml.Node) (def puzzle.Definition, err error) {
	var f yamlFile
	lineOf := map[string]int{}
	for key, value := range entries(root) {
		if value.Tag == nullTag {
			continue
		}
		own := cmp.Or(ownKeys[key.Value], key.Value)
		if first, given := lineOf[own]; given {
			return def, puzzle.Invalid("line %d: %s is given twice, first on line %d", key.Line, own, first)
		}
		lineOf[own] = key.Line
		if err := f.set(own, value); err != nil {
			return def, puzzle.Invalid("line %d: %.40s: %w", key.Line, key.Value, err)
		}
	}
	moves, err := f.allMoves()
	if err != nil {
		return def, err
	}
	var rotations []yamlMove
	if f.rotations != nil {
		if rotations, err = readMoves(f.rotations, nil); err != nil {
			return def, err
		}
	}
	if err := f.checkDegree(slices.Concat(moves, rotations)); err != nil {
		return def, puzzle.Invalid("line %d: %w", lineOf["degree"], err)
	}
	all, err := generators(slices.Concat(moves, rotations), max(f.degree, len(f.def.Goal)))
	if err != nil {
		return def, err
	}
	f.def.Moves = all[:len(moves):len(moves)]
	f.def.Rotations = append(f.def.Rotations, all[len(moves):]...)
	if f.inverses {
		f.def.Moves, err = withInverses(f.def.Moves, minus, false)
	}
	return f.def, err
}

func (f *yamlFile) allMoves() (moves []yamlMove, err error) {
	if f.moves == nil && f.edges == nil {
		return nil, puzzle.Invalid("the definition has no key moves")
	}
	if f.moves != nil {
		moves, err = readMoves(f.moves, f.names)
	}
	if f.edges == nil || err != nil {
		return moves, err
	}
	swaps, err := readEdges(f.edges)
	return append(moves, swaps...), err
}

// readEdges makes a swap of each pair of points. An edge may be listed both ways, as in a map of coupled qubits.
func readEdges(node *yaml.Node) (swaps []yamlMove, err error) {
	if node.Kind != yaml.SequenceNode {
		return nil, puzzle.Invalid("line %d: edges should be a list of pairs, such as [[0, 1], [1, 2]]", node.Line)
	}
	seen := map[string]bool{}
	for i, edge := range node.Content {
		ends, err := points(edge)
		if err != nil || len(ends) != 2 || ends[0] == ends[1] {
			return nil, puzzle.Invalid("line %d: edge %d should be two different points, such as [0, 1]", edge.Line, i+1)
		}
		slices.Sort(ends)
		name := fmt.Sprintf("s%d_%d", ends[0], ends[1])
		if !seen[name] {
			seen[name] = true
			swaps = append(swaps, yamlMove{name: name, line: edge.Line, cycles: [][]int{ends}})
		}
	}
	return swaps, nil
}

// checkDegree compares a degree that the file gives with its goal and its arrays.
func (f *yamlFile) checkDegree(moves []yamlMove) error {
	if f.degree == 0 {
		return nil
	}
	if f.def.Goal != nil && len(f.def.Goal) != f.degree {
		return puzzle.Invalid("the degree is %d, but the goal has %d labels", f.degree, len(f.def.Goal))
	}
	for _, move := range moves {
		if len(move.array) > f.degree {
			return puzzle.Invalid("the degree is %d, but move %s has %d entries", f.degree, move.name, len(move.array))
		}
	}
	return nil
}

func (f *yamlFile) set(key string, value *yaml.Node) (err error) {
	switch key {
	case "name":
		f.def.Name = value.Value
	case "moves":
		f.moves = value
	case "edges":
		f.edges = value
	case "rotations":
		f.rotations = value
	case "aliases":
		if value.Decode(&f.def.Aliases) != nil {
			return puzzle.Invalid("must map each name, once, to a word")
		}
	case "generator_names":
		f.names, err = labels(value)
	case "goal":
		if f.def.Goal, err = labels(value); err == nil {
			err = tables.CheckLabels(f.def.Goal)
		}
	case "degree":
		f.degree = numberOf(value)
		if f.degree < 1 || f.degree > puzzle.MaxPoints {
			return puzzle.Invalid("must be a number from 1 to %d", puzzle.MaxPoints)
		}
	case "inverses":
		if value.Decode(&f.inverses) != nil {
			return puzzle.Invalid("must be true or false")
		}
	default:
		return puzzle.Invalid("this key is not supported; " +
			"the keys are name, degree, moves, edges, inverses, rotations, aliases and goal")
	}
	return err
}

func labels(node *yaml.Node) (puzzle.State, error) {
	if node.Kind == yaml.ScalarNode {
		return puzzle.ParseState(node.Value)
	}
	values, err := scalars(node)
	state := make(puzzle.State, len(values))
	for i, value := range values {
		state[i] = puzzle.Label(clean.Text(value))
	}
	return state, err
}

// readMoves reads a map from names to moves, or a list of moves. In a list a move's name comes from
// names, or from its own key as the daemon's API writes it, or else is g0, g1 and so on.
func readMoves(node *yaml.Node, names puzzle.State) (moves []yamlMove, err error) {
	add := func(name string, line int, value *yaml.Node) error {
		move := yamlMove{name: name, line: line}
		if err := move.read(value); err != nil {
			return puzzle.Invalid("line %d: move %s: %w", line, name, err)
		}
		moves = append(moves, move)
		return nil
	}
	if node.Kind == yaml.MappingNode {
		for name, value := range entries(node) {
			if err := add(name.Value, name.Line, value); err != nil {
				return nil, err
			}
		}
		return moves, nil
	}
	if node.Kind != yaml.SequenceNode || names != nil && len(names) != len(node.Content) {
		return nil, puzzle.Invalid("line %d: moves should map each name to cycles or an array", node.Line)
	}
	for i, value := range node.Content {
		name := "g" + strconv.Itoa(i)
		if names != nil {
			name = string(names[i])
		}
		if own, perm := valueOf(value, "name"), valueOf(value, "perm"); own != nil && perm != nil {
			name, value = own.Value, perm
		}
		if err := add(name, value.Line, value); err != nil {
			return nil, err
		}
	}
	return moves, nil
}

// read takes cycles as text, an array, or cycles as a list of lists.
func (m *yamlMove) read(node *yaml.Node) (err error) {
	switch {
	case node.Kind == yaml.ScalarNode && node.Value != "":
		return m.readCycles(node.Value)
	case node.Kind == yaml.SequenceNode && len(node.Content) > 0 && strings.HasPrefix(node.Content[0].Value, "("):
		parts, err := scalars(node) // YAML has cut Sage's [(1,2),(3,4)] at every comma
		if err != nil {
			return err
		}
		return m.readCycles("[" + strings.Join(parts, ",") + "]")
	case len(node.Content) == 0 || node.Content[0].Kind != yaml.SequenceNode:
		m.array, err = points(node)
		return err
	}
	for _, list := range node.Content {
		cycle, err := points(list)
		if err != nil {
			return err
		}
		m.cycles = append(m.cycles, cycle)
	}
	return nil
}

func (m *yamlMove) readCycles(text string) error {
	written, err := parseCycles(text)
	m.cycles = written.Cycles
	m.isFromZero = written.Form == cycletext.SymPy
	return err
}

// generators puts the moves on one set of points: as many as degree or the longest array says, or
// else as the cycles reach. Cycles count from 1, unless a 0 appears in one of them.
func generators(moves []yamlMove, degree int) (all []puzzle.Generator, err error) {
	base, highest := 1, 0
	for _, move := range moves {
		degree = max(degree, len(move.array))
		if move.isFromZero {
			base = 0
		}
		for _, point := range slices.Concat(move.cycles...) {
			base = min(base, point)
			highest = max(highest, point)
		}
	}
	if degree == 0 {
		degree = highest + 1 - base
	}
	if err := puzzle.CheckSize(degree, len(moves)); err != nil && len(moves) > 0 {
		return nil, err
	}
	for _, move := range moves {
		perm := arrayPerm(move.array)
		if move.array == nil {
			perm, err = cyclesPerm(move.cycles, degree, base)
		} else if len(perm) != degree {
			err = puzzle.Invalid("has %d entries, but the puzzle has %d points", len(perm), degree)
		}
		if err != nil {
			return nil, puzzle.Invalid("line %d: move %s %w", move.line, move.name, err)
		}
		all = append(all, puzzle.Generator{Name: move.name, Perm: perm})
	}
	return all, nil
}

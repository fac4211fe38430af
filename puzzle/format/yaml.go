package format

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A yamlFile is our own form, in YAML or JSON, or CayleyPy's puzzle_info.json, which differs only in
// the names of its keys.
type yamlFile struct {
	def      puzzle.Definition
	moves    *yaml.Node
	names    puzzle.State // of moves that are given as a list
	degree   int
	inverses bool
}

// maxNesting is far more than any definition needs.
const maxNesting = 32

func readYAML(text []byte) (puzzle.Definition, error) {
	var (
		document yaml.Node
		f        yamlFile
	)
	if err := checkNesting(text); err != nil {
		return f.def, err
	}
	if i := slices.IndexFunc(bytes.Split(text, []byte("\n")), func(l []byte) bool { return !utf8.Valid(l) }); i >= 0 {
		return f.def, puzzle.Invalid("line %d is not UTF-8; save the file as UTF-8", i+1)
	}
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		text = bytes.ReplaceAll(text, []byte("\t"), []byte(" ")) // JSON may be indented with tabs, and YAML not
	}
	if err := yaml.Unmarshal(text, &document); err != nil {
		return f.def, puzzle.Invalid("not a definition in YAML or JSON: %s", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode {
		return f.def, puzzle.Invalid("not a definition: it should have keys such as moves and goal")
	}
	for pair := range slices.Chunk(document.Content[0].Content, 2) {
		if err := f.set(pair[0].Value, pair[1]); err != nil {
			return f.def, puzzle.Invalid("line %d: %s: %w", pair[0].Line, pair[0].Value, err)
		}
	}
	if f.moves == nil {
		return f.def, puzzle.Invalid("the definition has no key moves")
	}
	var err error
	if f.def.Moves, err = f.generators(); err == nil && f.inverses {
		f.def.Moves, err = withInverses(f.def.Moves, minus, false)
	}
	return f.def, err
}

func checkNesting(text []byte) error {
	depth, number := 0, 1
	for _, c := range text {
		switch c {
		case '\n':
			number++
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		}
		if depth > maxNesting {
			return puzzle.Invalid("line %d: brackets are nested deeper than the limit of %d", number, maxNesting)
		}
	}
	return nil
}

func (f *yamlFile) set(key string, value *yaml.Node) (err error) {
	switch key {
	case "name":
		f.def.Name = value.Value
	case "moves", "generators":
		if f.moves != nil {
			return puzzle.Invalid("the moves are given twice")
		}
		f.moves = value
	case "generator_names":
		f.names, err = labels(value)
	case "goal", "central_state":
		f.def.Goal, err = labels(value)
	case "degree":
		if f.degree, err = strconv.Atoi(value.Value); err != nil || f.degree < 1 || f.degree > puzzle.MaxPoints {
			return puzzle.Invalid("must be a number from 1 to %d", puzzle.MaxPoints)
		}
	case "inverses":
		if value.Decode(&f.inverses) != nil {
			return puzzle.Invalid("must be true or false")
		}
	default:
		return puzzle.Invalid("this key is not supported; the keys are name, degree, moves, inverses and goal")
	}
	return err
}

// scalars returns a list of plain values as text.
func scalars(node *yaml.Node) ([]string, error) {
	if node.Kind != yaml.SequenceNode {
		return nil, puzzle.Invalid("expected a list (aliases are not supported)")
	}
	values := make([]string, len(node.Content))
	for i, item := range node.Content {
		if values[i] = item.Value; item.Kind != yaml.ScalarNode || item.Value == "" {
			return nil, puzzle.Invalid("entry %d is not a plain value", i+1)
		}
	}
	return values, nil
}

func labels(node *yaml.Node) (puzzle.State, error) {
	if node.Kind == yaml.ScalarNode {
		return puzzle.ParseState(node.Value)
	}
	values, err := scalars(node)
	state := make(puzzle.State, len(values))
	for i, value := range values {
		state[i] = puzzle.Label(value)
	}
	return state, err
}

func points(node *yaml.Node) ([]int, error) {
	values, err := scalars(node)
	if err != nil {
		return nil, err
	}
	return parsePoints(strings.Join(values, " "))
}

// named returns the moves as pairs of a name and a value.
func (f *yamlFile) named() (pairs []*yaml.Node, err error) {
	switch {
	case f.moves.Kind == yaml.MappingNode:
		return f.moves.Content, nil
	case f.moves.Kind != yaml.SequenceNode || f.names != nil && len(f.names) != len(f.moves.Content):
		return nil, puzzle.Invalid("line %d: moves should map each name to cycles or an array", f.moves.Line)
	}
	for i, move := range f.moves.Content {
		name := &yaml.Node{Value: "g" + strconv.Itoa(i), Line: move.Line}
		if f.names != nil {
			name.Value = string(f.names[i])
		}
		pairs = append(pairs, name, move)
	}
	return pairs, nil
}

func (f *yamlFile) generators() (moves []puzzle.Generator, err error) {
	pairs, err := f.named()
	inCycles, base, highest, degree := map[int]cycleMove{}, 1, 0, max(f.degree, len(f.def.Goal))
	for pair := range slices.Chunk(pairs, 2) {
		move := cycleMove{name: pair[0].Value, line: pair[0].Line}
		array, err := readMove(pair[1], &move)
		if err != nil {
			return nil, puzzle.Invalid("line %d: move %s: %w", move.line, move.name, err)
		}
		if degree = max(degree, len(array)); array == nil {
			inCycles[len(moves)] = move
		}
		for _, point := range slices.Concat(move.cycles...) {
			base, highest = min(base, point), max(highest, point)
		}
		moves = append(moves, puzzle.Generator{Name: move.name, Perm: arrayPerm(array)})
	}
	if degree == 0 {
		degree = highest + 1 - base
	}
	for i := 0; i < len(moves) && err == nil; i++ {
		if move, ok := inCycles[i]; ok {
			if err = puzzle.CheckSize(degree, len(moves)); err == nil {
				moves[i].Perm, err = move.perm(degree, base)
			}
		} else if len(moves[i].Perm) != degree {
			err = puzzle.Invalid("line %d: move %s has %d entries, but the puzzle has %d points", pairs[2*i].Line, moves[i].Name, len(moves[i].Perm), degree)
		}
	}
	return moves, err
}

// readMove returns a move's array, or nil after filling in its cycles.
func readMove(node *yaml.Node, move *cycleMove) (array []int, err error) {
	switch {
	case node.Kind == yaml.ScalarNode && node.Value != "":
		move.cycles, err = parseCycles(node.Value)
		return nil, err
	case len(node.Content) == 0 || node.Content[0].Kind != yaml.SequenceNode:
		return points(node)
	}
	for _, list := range node.Content {
		cycle, err := points(list)
		if err != nil {
			return nil, err
		}
		move.cycles = append(move.cycles, cycle)
	}
	return nil, nil
}

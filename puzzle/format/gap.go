package format

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A gapFile is a GAP file as PuzzleGeometry writes it: moves as cycles, perhaps the list Gen of those
// that count, and perhaps the list ip of classes of identical pieces.
type gapFile struct {
	moves   []cycleMove
	chosen  []string
	classes [][]int
}

func readGAP(text []byte) (def puzzle.Definition, err error) {
	var f gapFile
	source := regexp.MustCompile(`#.*`).ReplaceAllString(string(text), "")
	number := 1
	for statement := range strings.SplitSeq(source, ";") {
		body := strings.TrimSpace(statement)
		if err := f.read(strings.ReplaceAll(body, "\\\n", ""), number+strings.Count(statement[:strings.Index(statement, body)], "\n")); err != nil {
			return def, err
		}
		number += strings.Count(statement, "\n")
	}
	return f.definition()
}

func (f *gapFile) read(statement string, number int) (err error) {
	name, value, assigns := strings.Cut(statement, ":=")
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	list, opens := strings.CutPrefix(value, "[")
	list, closes := strings.CutSuffix(list, "]")
	switch {
	case statement == "":
	case assigns && name == "Gen" && opens && closes:
		f.chosen = strings.Fields(strings.ReplaceAll(list, ",", " "))
	case assigns && name == "ip" && opens && closes:
		f.classes, err = parseCycles(strings.NewReplacer("[", "(", "],", ")", "]", ")").Replace(strings.Join(strings.Fields(list), "")))
	case assigns && strings.HasPrefix(value, "("):
		move := cycleMove{name: name, line: number}
		move.cycles, err = parseCycles(value)
		f.moves = append(f.moves, move)
	default:
		err = puzzle.Invalid("%.40q is not supported: a file may only assign cycles to names, and the lists Gen and ip", statement)
	}
	if err != nil {
		return puzzle.Invalid("line %d: %w", number, err)
	}
	return nil
}

func (f *gapFile) definition() (def puzzle.Definition, err error) {
	moves, degree := f.moves, slices.Max(append(slices.Concat(f.classes...), 1))
	if f.chosen != nil {
		moves = nil
	}
	for _, name := range f.chosen {
		i := slices.IndexFunc(f.moves, func(m cycleMove) bool { return m.name == name })
		if i < 0 {
			return def, puzzle.Invalid("Gen lists %.40q, which is not a move defined in the file", name)
		}
		moves = append(moves, f.moves[i])
	}
	for _, move := range f.moves {
		degree = slices.Max(append(slices.Concat(move.cycles...), degree))
	}
	if err := puzzle.CheckSize(degree, len(moves)); err != nil {
		return def, err
	}
	for _, move := range moves {
		perm, err := move.perm(degree, 1)
		if err != nil {
			return def, err
		}
		def.Moves = append(def.Moves, puzzle.Generator{Name: strings.TrimPrefix(strings.TrimPrefix(move.name, "M_"), "M_"), Perm: perm})
	}
	if def.Moves, err = withInverses(def.Moves, minus, false); err == nil {
		def.Goal, err = f.goal(degree)
	}
	return def, err
}

// goal numbers the classes from 0, in the order of their first points, or is nil if all pieces differ.
func (f *gapFile) goal(degree int) (puzzle.State, error) {
	first := map[int]int{}
	for _, class := range f.classes {
		for _, point := range class {
			if _, twice := first[point]; twice || point == 0 {
				return nil, puzzle.Invalid("ip has the point %d twice, or points that do not count from 1", point)
			}
			first[point] = slices.Min(class)
		}
	}
	goal, colours := make(puzzle.State, degree), 0
	for i := range goal {
		if like := first[i+1]; like != 0 && like <= i {
			goal[i] = goal[like-1]
		} else {
			goal[i] = puzzle.Label(strconv.Itoa(colours))
			colours++
		}
	}
	if colours == degree {
		return nil, nil
	}
	return goal, nil
}

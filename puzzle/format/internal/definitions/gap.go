package definitions

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// A gapFile reads the part of GAP and Sage that defines a permutation group:
//
//	s := (1,2,3,4,5);;  t := (1,2);;       G = PermutationGroup([[(1,2,3),(4,5)], [(3,4)]])
//	H := Group(s, t, (s*t)^2);;
//
// The puzzle's moves are the list Gen, as PuzzleGeometry writes it; else the generators of each group;
// else each list of permutations; else all the permutations. The list ip has classes of identical pieces.
//
// A statement that only asks something, such as Size(H), is passed over. One that is not understood
// is an error if the moves could depend on it.
type gapFile struct {
	defined []gapValue     // what each statement gave, in order
	place   map[string]int // of each name in defined
	asked   []gapValue     // groups that appear only in a question, as in Size(Group(a, b))
	effort  effort
}

func readGAP(text []byte) ([]puzzle.Definition, error) {
	all, err := statements(inGAP(clean.Text(string(text))))
	if err != nil {
		return nil, err
	}
	f := gapFile{place: map[string]int{}}
	for _, statement := range all {
		if err := f.read(statement); err != nil {
			return nil, err
		}
	}
	groups, err := f.groups()
	if err != nil {
		return nil, err
	}
	defs := make([]puzzle.Definition, len(groups))
	for i, group := range groups {
		if defs[i], err = f.definition(group); err != nil {
			return nil, err
		}
		if len(groups) > 1 {
			defs[i].Name = cmp.Or(group.name, strconv.Itoa(i+1))
		}
	}
	return defs, nil
}

// programWords start statements that can change values in ways that only GAP or Sage could follow.
var programWords = []string{
	"for", "while", "repeat", "if", "def", "function", "Read", "load", "attach", "Unbind", "Add", "Append", "Remove",
	"AddSet", "UniteSet", "RemoveSet", "SubtractSet", "IntersectSet", "Sort", "SortBy", "Apply", "Shuffle", "del",
	"AppendTo", "PrependTo", "Do", "For", "While", "Get", "Include",
}

func (f *gapFile) read(statement phrase) error {
	first := statement[0]
	sign := slices.IndexFunc(statement, func(t token) bool { return t.is(":=") || t.is("=") || t.is("(") })
	assigns := sign > 0 && !statement[sign].is("(")
	owner, _, isMethod := strings.Cut(first.text, ".")
	isProgram := first.kind == nameToken && slices.Contains(programWords, first.text) && !assigns
	callsOnList := isMethod && f.lookUp(owner).kind == listValue                        // gens.append(a)
	setsItem := assigns && statement[1].is("[")                                         // gens[1] := a
	updates := assigns && sign > 1 && strings.ContainsAny(statement[sign-1].text, "+*") // gens += [a]
	if isProgram || callsOnList || setsItem || updates {
		return unsupported(statement).err
	}
	if !assigns || sign == len(statement)-1 {
		return f.readBare(statement)
	}

	name := statement[:sign].String()
	value := f.evaluate(statement[sign+1:], name)
	if value.kind == unknownValue && value.err == nil {
		value = unsupported(statement)
	}
	// Sage names a group's generators so: G.<a,b> = PermutationGroup(…).
	if group, list, found := strings.Cut(strings.TrimSuffix(name, ">"), ".<"); found && value.kind == groupValue {
		name = group
		value.items = slices.Clone(value.items)
		for i, generator := range strings.Split(list, ",") {
			if i < len(value.items) {
				value.items[i].name = generator
				f.assign(generator, value.items[i])
			}
		}
	}
	f.assign(name, value)
	return nil
}

// readBare takes a statement that assigns nothing. A group, a list or a permutation counts, as when
// the file is what GAP printed. A name, a question or a command does not.
func (f *gapFile) readBare(statement phrase) error {
	value := f.evaluate(statement, "")
	function, arguments, _ := statement.call()
	isLiteral := statement[0].kind == cycleToken || statement[0].is("[")
	switch {
	case value.kind == unknownValue && (isLiteral || slices.Contains(groupFunctions, function)):
		return cmp.Or(value.err, unsupported(statement).err)
	case isLiteral || value.kind == groupValue && function != "":
		f.defined = append(f.defined, value)
	case slices.ContainsFunc(statement, func(t token) bool { return t.is(":=") }):
		return unsupported(statement).err // a semicolon is missing, or the assignment is inside something
	case len(statement) > 1 && statement[1].kind == cycleToken || f.isMisspelt(statement):
		return unsupported(statement).err
	case len(arguments) == 1 && slices.Contains(groupFunctions, arguments[0][0].text):
		f.asked = append(f.asked, f.evaluate(arguments[0], ""))
	}
	return nil
}

// isMisspelt reports whether a statement such as "a (1,2)" or "a: (1,2)" was meant to assign.
func (f *gapFile) isMisspelt(statement phrase) bool {
	function, arguments, isCall := statement.call()
	if isCall {
		return f.lookUp(function).kind == unknownValue && len(arguments) > 1 && isNumber(arguments[0])
	}
	return len(statement) > 1 && statement[1].is(":")
}

func (f *gapFile) assign(name string, value gapValue) {
	value.name = name
	if i, again := f.place[name]; again {
		f.defined[i] = value
		return
	}
	f.place[name] = len(f.defined)
	f.defined = append(f.defined, value)
}

func (f *gapFile) lookUp(name string) gapValue {
	if i, defined := f.place[name]; defined {
		return f.defined[i]
	}
	return gapValue{}
}

// groups returns the lists of generators that the file defines.
func (f *gapFile) groups() ([]gapValue, error) {
	if _, has := f.place["Gen"]; has {
		generators := f.generators(f.lookUp("Gen"), "Gen")
		return []gapValue{generators}, generators.err
	}
	var groups, lists []gapValue
	perms := gapValue{kind: listValue}
	var firstErr error
	for _, value := range f.defined {
		switch {
		case value.kind == unknownValue && value.isGroup:
			return nil, value.err
		case value.kind == unknownValue:
			firstErr = cmp.Or(firstErr, value.err)
		case value.kind == groupValue:
			groups = append(groups, value)
		case value.kind == permValue:
			perms.items = append(perms.items, value)
		case value.kind == listValue && value.name != "ip":
			list := f.generators(value, value.name)
			lists = append(lists, list)
			firstErr = cmp.Or(firstErr, list.err)
		}
	}
	switch {
	case groups != nil:
		return groups, nil
	case len(f.asked) == 1 && f.asked[0].kind == groupValue:
		return f.asked, nil
	case firstErr != nil:
		return nil, firstErr
	case lists != nil:
		return lists, nil
	case perms.items == nil:
		return nil, puzzle.Invalid("the file has no generators: write them out, as in Group((1,2,3,4,5), (1,2))")
	}
	return []gapValue{perms}, nil
}

func (f *gapFile) definition(group gapValue) (def puzzle.Definition, err error) {
	classes, err := f.classes()
	if err != nil {
		return def, err
	}
	degree := max(1, highestPoint(classes), group.number)
	onPoints := group.items
	if group.name == "Gen" {
		onPoints = slices.Concat(onPoints, f.defined) // the moves that Gen leaves out have points too
	}
	for _, value := range onPoints {
		degree = max(degree, len(value.perm))
	}
	if err := puzzle.CheckSize(degree, len(group.items)); err != nil {
		return def, err
	}
	if err := f.effort.spend(degree * len(group.items)); err != nil {
		return def, err
	}
	if def.Moves, err = withInverses(gapMoves(group.items, degree), minus, false); err != nil {
		return def, err
	}
	def.Goal, err = goalOfClasses(classes, degree)
	return def, err
}

// gapMoves names each generator by its variable, less PuzzleGeometry's M_. One without a variable is
// x1, x2 and so on by its place, as in the words of GAP's Factorization.
func gapMoves(generators []gapValue, degree int) (moves []puzzle.Generator) {
	listed := map[string]bool{}
	for i, generator := range generators {
		if generator.name != "" && listed[generator.name] {
			continue
		}
		listed[generator.name] = true
		name := strings.TrimPrefix(strings.TrimPrefix(generator.name, "M_"), "M_")
		moves = append(moves, puzzle.Generator{
			Name: cmp.Or(name, "x"+strconv.Itoa(i+1)),
			Perm: widened(generator.perm, degree),
		})
	}
	return moves
}

// classes returns the list ip.
func (f *gapFile) classes() (classes [][]int, err error) {
	if _, has := f.place["ip"]; !has {
		return nil, nil
	}
	ip := f.lookUp("ip")
	for _, item := range ip.items {
		if class, ok := item.numbers(); ok {
			classes = append(classes, class)
		}
	}
	if ip.kind != listValue || len(classes) < len(ip.items) {
		return nil, cmp.Or(ip.err, puzzle.Invalid("ip should list classes of identical pieces, as in [[1,3],[2,4]]"))
	}
	return classes, nil
}

// goalOfClasses numbers the classes from 0, in the order of their first points. It is nil if all pieces differ.
func goalOfClasses(classes [][]int, degree int) (puzzle.State, error) {
	first := map[int]int{}
	for _, class := range classes {
		least := slices.Min(append(class, degree))
		for _, point := range class {
			if _, twice := first[point]; twice || point == 0 {
				return nil, puzzle.Invalid("ip has the point %d twice, or points that do not count from 1", point)
			}
			first[point] = least
		}
	}
	goal := make(puzzle.State, degree)
	colours := 0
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

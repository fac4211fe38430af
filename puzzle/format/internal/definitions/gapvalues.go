package definitions

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/internal/notation"
)

// A gapValue is what an expression of GAP or Sage stands for.
type gapValue struct {
	kind   valueKind
	name   string // of the variable that it came from, if any
	line   int
	number int         // also the degree of a symmetric group, or of a subgroup of one
	perm   puzzle.Perm // as a move, on the points up to its highest
	items  []gapValue  // of a list, or the generators of a group

	// An unknown value may have an error to say why, which matters only if the value is used.
	err     error
	isGroup bool // it would have been a group
}

type valueKind int

const (
	unknownValue valueKind = iota
	numberValue
	permValue
	listValue
	groupValue
	symmetricValue // Sage's SymmetricGroup(n), which is called to make permutations
)

func faulty(line int, format string, args ...any) gapValue {
	return gapValue{err: puzzle.Invalid("line %d: %w", line, puzzle.Invalid(format, args...))}
}

func unsupported(p phrase) gapValue {
	return faulty(p[0].line, "%.40q is not supported: a file may define permutations, their products, "+
		"lists of them, and groups by their generators", p)
}

// numbers returns a list of numbers.
func (v gapValue) numbers() (numbers []int, ok bool) {
	for _, item := range v.items {
		if item.kind != numberValue {
			return nil, false
		}
		numbers = append(numbers, item.number)
	}
	return numbers, v.kind == listValue
}

func isNumber(p phrase) bool {
	return len(p) == 1 && p[0].kind == nameToken && strings.Trim(p[0].text, "0123456789") == ""
}

func isCycles(p phrase) bool {
	return !slices.ContainsFunc(p, func(t token) bool { return t.kind != cycleToken })
}

// evaluate returns the value of an expression, which is not empty. name is for messages.
func (f *gapFile) evaluate(p phrase, name string) gapValue {
	value := f.evaluateShape(p, name)
	value.line = p[0].line
	return value
}

func (f *gapFile) evaluateShape(p phrase, name string) gapValue {
	if inner, isList := p.inside("[", "]"); isList {
		return f.list(inner.items(), name)
	}
	if items := p.items(); len(items) != 1 || len(items[0]) < len(p) {
		return f.list(items, name) // commas without brackets, as in Python's tuple
	}
	if inner, bracketed := p.inside("(", ")"); bracketed && len(inner) > 0 {
		return f.evaluate(inner, name)
	}
	if function, arguments, isCall := p.call(); isCall && function != "Comm" {
		return f.call(function, arguments, name)
	}
	_, isVariable := f.place[p[0].text]
	switch {
	case isCycles(p) || len(p) == 1 && p[0].kind == stringToken:
		return f.cycles(p, name)
	case len(p) == 1 && isVariable:
		return f.lookUp(p[0].text)
	case isNumber(p):
		points, err := parsePoints(p[0].text)
		if err != nil {
			return faulty(p[0].line, "%w", err)
		}
		return gapValue{kind: numberValue, number: points[0]}
	}
	return f.product(p, name)
}

func (f *gapFile) list(items []phrase, name string) gapValue {
	list := gapValue{kind: listValue}
	for _, item := range items {
		value := f.evaluate(item, name)
		if value.kind == unknownValue {
			return gapValue{err: cmp.Or(value.err, unsupported(item).err)}
		}
		list.items = append(list.items, value)
	}
	return list
}

// cycles reads cycles side by side, or in a string.
func (f *gapFile) cycles(p phrase, name string) gapValue {
	var text strings.Builder
	for _, t := range p {
		text.WriteString(t.text)
	}
	written, err := parseCycles(text.String())
	if err != nil {
		return faulty(p[0].line, "%w", err)
	}
	degree := highestPoint(written.Cycles)
	if err := f.effort.spend(degree); err != nil {
		return gapValue{err: err}
	}
	perm, err := cyclesPerm(written.Cycles, degree, 1)
	if err != nil {
		return faulty(p[0].line, "move %s %w", cmp.Or(name, limits.Clip(text.String())), err)
	}
	return gapValue{kind: permValue, perm: perm}
}

// product reads a word in permutations, such as a*(1,2)^-1. Each is given a letter, and package
// notation does the rest.
func (f *gapFile) product(p phrase, name string) gapValue {
	var (
		alphabet notation.Alphabet
		factors  []puzzle.Perm
		word     strings.Builder
		degree   int
	)
	hasComma := slices.ContainsFunc(p, func(t token) bool { return t.is(",") })
	if hasComma && !slices.ContainsFunc(p, func(t token) bool { return t.text == "Comm" }) {
		return gapValue{} // a word would take the comma for a product
	}
	for len(p) > 0 {
		t, length := p[0], 1
		var factor gapValue
		_, isVariable := f.place[t.text]
		switch {
		case t.kind == cycleToken:
			for length < len(p) && p[length].kind == cycleToken {
				length++
			}
			factor = f.cycles(p[:length], name)
		case t.kind == nameToken && isVariable:
			factor = f.lookUp(t.text)
		case isOperator(t) || isNumber(p[:1]) && followsPower(word.String()):
			word.WriteString(t.text)
			p = p[1:]
			continue
		case t.kind == nameToken && len(p) == 1:
			return faulty(t.line, "%.40q is not a permutation defined earlier in the file", t.text)
		}
		if factor.kind != permValue {
			return gapValue{err: factor.err}
		}
		letter := "g" + strconv.Itoa(len(factors))
		alphabet.Add(letter, len(factors))
		word.WriteString(" " + letter + " ")
		factors = append(factors, factor.perm)
		degree = max(degree, len(factor.perm))
		p = p[length:]
	}
	letters, _, err := alphabet.Parse(word.String(), maxProductLength)
	if err != nil || factors == nil {
		return gapValue{}
	}
	perm, err := f.effort.product(letters, degree, func(i int) puzzle.Perm { return factors[i] })
	if err != nil {
		return gapValue{err: err}
	}
	return gapValue{kind: permValue, perm: perm}
}

func isOperator(t token) bool {
	return t.kind != stringToken && slices.Contains([]string{"*", "**", "^", "-", "(", ")", ",", "Comm"}, t.text)
}

// followsPower reports whether a number after this text would be an exponent.
func followsPower(text string) bool {
	text = strings.TrimRight(text, "(-")
	return strings.HasSuffix(text, "^") || strings.HasSuffix(text, "**")
}

var groupFunctions = []string{"Group", "GroupWithGenerators", "GroupByGenerators", "PermutationGroup", "Subgroup"}

// call returns the value of one of the few functions that only put permutations together.
func (f *gapFile) call(function string, arguments []phrase, name string) gapValue {
	if len(arguments) == 0 {
		return gapValue{}
	}
	if function == "sub" {
		return f.magmaGroup(arguments, name)
	}
	owner, method, _ := strings.Cut(function, ".")
	if slices.Contains(groupFunctions, function) || method == "subgroup" {
		group := f.group(function, arguments, name)
		group.number = f.lookUp(owner).number
		group.isGroup = true
		return group
	}
	if len(arguments) > 1 {
		return gapValue{}
	}
	argument := f.evaluate(arguments[0], name)
	switch caller := f.lookUp(function); {
	case function == "SymmetricGroup" && argument.kind == numberValue:
		return gapValue{kind: symmetricValue, number: argument.number}
	case function == "GeneratorsOfGroup" && argument.kind == groupValue:
		return gapValue{kind: listValue, items: argument.items}
	case function == "Inverse" && argument.kind == permValue:
		return gapValue{kind: permValue, perm: argument.perm.Inverse()}
	case function == "PermList" || function == "Permutation" || function == "PermutationGroupElement":
		return f.permutation(argument)
	case caller.kind == symmetricValue || caller.kind == groupValue:
		element := f.permutation(argument)
		if element.kind == permValue {
			element.perm = widened(element.perm, caller.number)
		}
		return element
	}
	return gapValue{}
}

func (f *gapFile) group(function string, arguments []phrase, name string) gapValue {
	if function == "Subgroup" && len(arguments) == 2 {
		arguments = arguments[1:]
	}
	if first := arguments[0]; len(first) > 2 && first[0].text == "gens" && first[1].is("=") {
		arguments[0] = first[2:]
	}
	if last := len(arguments) - 1; last > 0 && arguments[last][0].text == "canonicalize" {
		arguments = arguments[:last] // it only tells Sage whether to sort the generators
	}
	list := f.list(arguments, name)
	if list.kind == listValue && list.items[0].kind == listValue {
		// The generators are in a list, which GAP lets the identity follow.
		rest := list.items[1:]
		if len(rest) == 0 || len(rest) == 1 && rest[0].kind == permValue && rest[0].perm.IsIdentity() {
			list = list.items[0]
		}
	}
	return f.generators(list, "")
}

// generators returns the group of a list of permutations.
func (f *gapFile) generators(list gapValue, name string) gapValue {
	if list.kind != listValue && list.kind != groupValue {
		return gapValue{err: cmp.Or(list.err, faulty(list.line, "expected a list of permutations").err)}
	}
	if err := f.effort.spend(effortPerItem * len(list.items)); err != nil {
		return gapValue{err: err}
	}
	group := gapValue{kind: groupValue, name: name}
	for _, item := range list.items {
		generator := f.permutation(item)
		if generator.kind != permValue {
			return generator
		}
		generator.name = item.name
		group.items = append(group.items, generator)
	}
	return group
}

// effortPerItem is roughly the size of a gapValue, in the entries of a permutation.
const effortPerItem = 64

// permutation takes a permutation as Sage does: as it is, as the list of the images of 1, 2 and so
// on, or as a list of cycles.
func (f *gapFile) permutation(v gapValue) gapValue {
	switch v.kind {
	case permValue:
		v.name = ""
		return v
	case unknownValue:
		return v
	}
	if err := f.effort.spend(len(v.items)); err != nil {
		return gapValue{err: err}
	}
	if images, ok := v.numbers(); ok {
		if !isPermutation(images) { // SymPy's count from 0 already
			for i := range images {
				images[i]--
			}
		}
		if !isPermutation(images) {
			return faulty(v.line, "a list of %d images must have each of 1 to %[1]d once", len(images))
		}
		return gapValue{kind: permValue, perm: arrayPerm(images).Inverse()}
	}
	if v.kind != listValue || slices.ContainsFunc(v.items, func(item gapValue) bool { return item.kind != permValue }) {
		return faulty(v.line, "expected a permutation, such as (1,2,3)(4,5)")
	}
	var word []notation.Letter
	degree := 0
	for i, cycle := range v.items {
		word = append(word, notation.Of(i))
		degree = max(degree, len(cycle.perm))
	}
	perm, err := f.effort.product(word, degree, func(i int) puzzle.Perm { return v.items[i].perm })
	if err != nil {
		return gapValue{err: err}
	}
	return gapValue{kind: permValue, perm: perm}
}

package definitions

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
)

// SymPy, Mathematica and Magma define a group much as GAP and Sage do, and multiply from the left as they
// do. So their files are respelt, line for line, and read as GAP.

var (
	symPySign       = later.Regexp(`\bsympy\b|\bPermutation\(\s*(?:\d|\[[\d\s,\[\]]*\b0\b)`)
	mathematicaSign = later.Regexp(`\b(?:Cycles|PermutationGroup)\s*\[\s*\{`)
	magmaSign       = later.Regexp(`\b(?:PermutationGroup|sub)\s*<|\bSym\(`)
)

// inGAP respells a file of one of those languages, and returns any other as it is.
func inGAP(source string) string {
	isInSource := func(word string) bool { return strings.Contains(source, word) }
	if !slices.ContainsFunc([]string{"Permutation", "Cycle", "Sym(", "sub"}, isInSource) {
		return source // which spares a long file the patterns
	}
	code := comment().ReplaceAllString(source, "")
	switch {
	case mathematicaSign().MatchString(code):
		return fromMathematica(source)
	case magmaSign().MatchString(code):
		return fromMagma(source)
	case symPySign().MatchString(code):
		return fromSymPy(source)
	}
	return source
}

// respell replaces each match, and keeps its line ends so that messages name the right line.
func respell(source string, pattern *regexp.Regexp, replace func(match string) string) string {
	return pattern.ReplaceAllStringFunc(source, func(match string) string {
		text := replace(match)
		return text + strings.Repeat("\n", strings.Count(match, "\n")-strings.Count(text, "\n"))
	})
}

func nothing(string) string { return "" }

// gapCycles respells a call that makes a permutation of cycles. One that is too large stays, to be refused.
func gapCycles(call string) string {
	p, ok := cycletext.Parse(call)
	if !ok || p.Highest() > puzzle.MaxPoints {
		return call
	}
	shift := 0
	if p.Form == cycletext.SymPy {
		shift = 1
	}
	if p.Size > p.Highest()+1 {
		p.Cycles = append(p.Cycles, []int{p.Size - 1})
	}
	var text strings.Builder
	for _, cycle := range p.Cycles {
		text.WriteString("(")
		for _, point := range cycle {
			text.WriteString(strconv.Itoa(point+shift) + ",")
		}
		text.WriteString(")")
	}
	return "(" + text.String() + strings.Repeat("\n", strings.Count(call, "\n")) + ")"
}

var (
	symPyCycles  = later.Regexp(`\b` + cycletext.SymPyCall)
	symPyModule  = later.Regexp(`\b(?:\w+\.)+(Permutation(?:Group)?\()`)
	pythonImport = later.Regexp(`(?m)^[ \t]*(?:from\s.*\simport\s*\([^)]*\)|(?:from|import)\s.*)`)
	pythonPrompt = later.Regexp(`(?m)^[ \t]*>>>`)
	pythonMore   = later.Regexp(`(?m)^[ \t]*\.\.\. `)
)

func fromSymPy(source string) string {
	source = pythonMore().ReplaceAllString(pythonPrompt().ReplaceAllString(source, "sage:"), "....: ")
	source = respell(typedLines(source), pythonImport(), nothing)
	source = respell(source, symPyCycles(), gapCycles)
	return symPyModule().ReplaceAllString(source, "$1")
}

var (
	mathematicaRemark = later.Regexp(`(?s:\(\*.*?\*\))|(?m)^[ \t]*(?:In\[\d+\]:=|Out\[\d+\]=.*)`)
	mathematicaCycles = later.Regexp(`\b` + cycletext.MathematicaCall)
	mathematicaMarks  = strings.NewReplacer("[", "(", "]", ")", "{", "[", "}", "]", ":=", "=",
		"InversePermutation", "Inverse", "PermutationCycles", "PermList")
)

func fromMathematica(source string) string {
	source = respell(source, mathematicaRemark(), nothing)
	return mathematicaMarks.Replace(respell(source, mathematicaCycles(), gapCycles))
}

var (
	magmaRemark = later.Regexp(`(?s:/\*.*?\*/)|//.*|(?m)^[ \t]*>`)
	// magmaRules are tried in turn. The function sub is the reader's own: it takes a degree or a group, and generators.
	magmaRules = []struct {
		pattern     func() *regexp.Regexp
		replacement string
	}{
		{later.Regexp(`\b(?:PermutationGroup|sub)\s*<([^|<>]*)\|([^<>]*)>`), "sub($1, $2)"},
		{later.Regexp(`(\w)[ \t]*(<[\w, ]*>\s*:=)`), "$1.$2"},
		{later.Regexp(`(?:\w+|Sym\(\d+\))[ \t]*![ \t]*\\?(\[[\d\s,]*\])`), "PermList($1)"},
		{later.Regexp(`(?:\w+|Sym\(\d+\))[ \t]*!`), ""},
		{later.Regexp(`\bSym\(`), "SymmetricGroup("},
	}
)

func fromMagma(source string) string {
	source = respell(source, magmaRemark(), nothing)
	for _, rule := range magmaRules {
		source = rule.pattern().ReplaceAllString(source, rule.replacement)
	}
	return source
}

// magmaGroup reads sub(parent, generators…). The group has as many points as its parent.
func (f *gapFile) magmaGroup(arguments []phrase, name string) gapValue {
	if len(arguments) < 2 {
		return gapValue{isGroup: true, err: faulty(arguments[0][0].line, "the group has no generators").err}
	}
	group := f.group("Group", slices.Clone(arguments[1:]), name)
	group.number = f.evaluate(arguments[0], name).number
	group.isGroup = true
	return group
}

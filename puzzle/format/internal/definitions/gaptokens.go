package definitions

import (
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A token is a name, a number, a mark, a string without its quotes, or cycles such as (1,2,3)(4,5).
type token struct {
	kind tokenKind
	text string
	line int
}

type tokenKind int

const (
	markToken tokenKind = iota
	nameToken           // or a number
	stringToken
	cycleToken
)

func (t token) is(mark string) bool { return t.kind == markToken && t.text == mark }

// nesting returns 1 for an opening bracket, -1 for a closing one, and else 0.
func (t token) nesting() int {
	switch {
	case t.is("(") || t.is("["):
		return 1
	case t.is(")") || t.is("]"):
		return -1
	}
	return 0
}

// A phrase is a statement, or a part of one.
type phrase []token

func (p phrase) String() string {
	var text strings.Builder
	for i, t := range p[:min(len(p), 40)] {
		if i > 0 && t.kind == nameToken && p[i-1].kind == nameToken {
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
	}
	return text.String()
}

// inside returns what lies in the brackets, if the phrase is one pair of them.
func (p phrase) inside(opening, closing string) (phrase, bool) {
	if len(p) < 2 || !p[0].is(opening) || !p[len(p)-1].is(closing) {
		return nil, false
	}
	depth := 0
	for _, t := range p[:len(p)-1] {
		depth += t.nesting()
		if depth == 0 {
			return nil, false
		}
	}
	return p[1 : len(p)-1], true
}

// items splits a phrase at the commas outside brackets, and drops empty items.
func (p phrase) items() (items []phrase) {
	depth, start := 0, 0
	for i, t := range p {
		depth += t.nesting()
		if depth == 0 && t.is(",") {
			items = append(items, p[start:i])
			start = i + 1
		}
	}
	return slices.DeleteFunc(append(items, p[start:]), func(item phrase) bool { return len(item) == 0 })
}

// call splits a phrase such as Group(a, b).
func (p phrase) call() (function string, arguments []phrase, ok bool) {
	if len(p) == 0 || p[0].kind != nameToken {
		return "", nil, false
	}
	inner, ok := p[1:].inside("(", ")")
	return p[0].text, inner.items(), ok
}

var (
	// prompt starts a line that was typed in a session, and more starts one that continues it.
	prompt = later.Regexp(`(?m)^[ \t]*(gap>|sage:)`)
	more   = later.Regexp(`^[ \t]*(>|\.\.\.\.:)`)

	comment = later.Regexp(`#.*`)
)

// typedLines blanks what the program printed in a pasted session, and drops the prompts.
func typedLines(source string) string {
	if !strings.Contains(source, "gap>") && !strings.Contains(source, "sage:") || !prompt().MatchString(source) {
		return source
	}
	var typed strings.Builder
	for l := range strings.Lines(source) {
		switch {
		case prompt().MatchString(l):
			typed.WriteString(prompt().ReplaceAllString(l, ""))
		case more().MatchString(l):
			typed.WriteString(more().ReplaceAllString(l, ""))
		default:
			typed.WriteString("\n")
		}
	}
	return typed.String()
}

// statements cuts a GAP or Sage file into statements. GAP's end at a semicolon. Sage's also end with
// their line, unless a bracket is open.
func statements(source string) (all []phrase, err error) {
	source = typedLines(source)
	source = strings.Replace(source, "Permutation Group with generators", "", 1) // as Sage prints a group
	words, err := tokens(source)
	if err != nil {
		return nil, err
	}
	linesEnd := !slices.ContainsFunc(words, func(t token) bool { return t.is(":=") })
	var current phrase
	depth := 0
	for _, t := range words {
		depth += t.nesting()
		if depth > maxNesting {
			return nil, puzzle.Invalid("line %d: brackets are nested deeper than the limit of %d", t.line, maxNesting)
		}
		if depth < 0 {
			return nil, puzzle.Invalid("line %d: stray %q", t.line, t.text)
		}
		ends := depth == 0 && (t.is(";") || t.is("\n") && linesEnd)
		switch {
		case ends && current != nil:
			all = append(all, current)
			current = nil
		case !ends && !t.is("\n"):
			current = append(current, t)
		}
	}
	if depth > 0 {
		return nil, puzzle.Invalid("line %d: a bracket in %.40q is never closed", current[0].line, current)
	}
	if current != nil {
		all = append(all, current)
	}
	return all, nil
}

// joinLines undoes GAP's breaking of a long line with a backslash, which may fall within a number. The
// line ends come back after the joined line, so that later lines keep their numbers.
func joinLines(source string) string {
	var joined strings.Builder
	owed := 0
	for l := range strings.Lines(source) {
		if start, broken := strings.CutSuffix(l, "\\\n"); broken && !strings.Contains(l, "#") {
			joined.WriteString(start)
			owed++
			continue
		}
		joined.WriteString(l + strings.Repeat("\n", owed))
		owed = 0
	}
	return joined.String()
}

// maxTokens is far more than the largest puzzle needs.
const maxTokens = 1 << 20

// tokens drops spaces and comments, but keeps line ends as marks.
func tokens(source string) (all []token, err error) {
	line := 1
	for rest := joinLines(source); rest != ""; {
		if len(all) > maxTokens {
			return nil, puzzle.Invalid("line %d: the file has more than %d words and marks, which is the limit",
				line, maxTokens)
		}
		var previous token
		if len(all) > 0 {
			previous = all[len(all)-1]
		}
		kind, text := nextToken(rest, previous)
		rest = rest[len(text):]
		switch {
		case kind == cycleToken:
			all = append(all, token{kind, comment().ReplaceAllString(text, ""), line})
		case kind == stringToken:
			all = append(all, token{kind, text[1 : len(text)-1], line})
		case text == "\n" && previous.is("\n"):
		case text == "\n" || text[0] != '#' && strings.TrimSpace(text) != "":
			all = append(all, token{kind, text, line})
		}
		line += strings.Count(text, "\n")
	}
	return all, nil
}

// nextToken returns the token that starts the text.
func nextToken(text string, previous token) (tokenKind, string) {
	if cycles := leadingCycles(text); cycles != "" {
		isArguments := previous.kind == nameToken
		isPower := (previous.is("^") || previous.is("**")) && !strings.Contains(cycles, ",")
		if !isArguments && !isPower {
			return cycleToken, cycles
		}
	}
	const marks = " \t\n\v\f()[],;:=*/^#\""
	switch first := text[0]; {
	case first == '#':
		return markToken, firstLine(text)
	case first == '"' || first == '\'':
		return leadingString(text)
	case strings.HasPrefix(text, ":=") || strings.HasPrefix(text, "**") || strings.HasPrefix(text, "=="):
		return markToken, text[:2]
	case first == '-' || strings.IndexByte(marks, first) >= 0:
		return markToken, text[:1]
	}
	if end := strings.IndexAny(text, marks); end >= 0 {
		return nameToken, text[:end]
	}
	return nameToken, text
}

func firstLine(text string) string {
	l, _, _ := strings.Cut(text, "\n")
	return l
}

// leadingCycles returns the cycles, with nothing between them, that start the text.
func leadingCycles(text string) string {
	end, open := 0, false
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case !open && c == '(':
			open = true
		case open && c == ')':
			open, end = false, at+1
		case open && c == '#':
			at += len(firstLine(text[at:]))
		case !open || strings.IndexByte("0123456789, \t\n", c) < 0:
			return text[:end]
		}
	}
	return text[:end]
}

// leadingString returns the string that starts the text. If it is not closed, the rest of its line is one mark.
func leadingString(text string) (tokenKind, string) {
	for at := 1; at < len(text) && text[at] != '\n'; at++ {
		switch text[at] {
		case '\\':
			at++
		case text[0]:
			return stringToken, text[:at+1]
		}
	}
	return markToken, firstLine(text)
}

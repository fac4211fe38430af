// Package stateform reads the text of a state, in the forms that programs and people write it. A state is here a
// plain list of labels, and all errors blame the text.
//
// stateform.go reads lists, notlists.go rewrites the other forms as lists, and labels.go spells and orders labels.
package stateform

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/puzzle/internal/clean"
)

// MaxBytes leaves room for the longest spelling of each label, such as np.float64(1.0e+00).
const MaxBytes = 256 * limits.MaxPoints

// ErrTooLong is for a state that is past a limit.
var ErrTooLong = fmt.Errorf("the state is longer than the limit of %d labels or %d MiB", limits.MaxPoints, MaxBytes>>20)

// TooManyLabels returns the error for a count that is past the limit.
func TooManyLabels(count int) error {
	return fmt.Errorf("the state has %d labels; the limit is %d", count, limits.MaxPoints)
}

// Parse returns the labels of a state. puzzle.ParseState lists the forms.
func Parse(text string) ([]string, error) {
	if len(text) > MaxBytes {
		return nil, ErrTooLong
	}
	if !utf8.ValidString(text) {
		return nil, errors.New("the state is not UTF-8 text; save its file as UTF-8")
	}
	text, err := asList(clean.Text(text))
	if err != nil {
		return nil, err
	}
	fields, err := labelTexts(bareList(text))
	if err != nil {
		return nil, err
	}
	state := make([]string, len(fields))
	for i, field := range fields {
		label := strings.Trim(field, `"'`)
		if label == ".." || strings.Contains(label, "...") || strings.Contains(label, "…") {
			return nil, fmt.Errorf("part of the state was left out when it was printed: it has %q at position %d; "+
				"save all of it, as numpy's tolist() and savetxt do", limits.Clip(field), i+1)
		}
		if label == "" || strings.ContainsAny(label, "()[]{}") || strings.ContainsFunc(label, unicode.IsControl) {
			return nil, fmt.Errorf("stray %q at position %d of the state", limits.Clip(field), i+1)
		}
		state[i] = label
	}
	if isGenome(Tidy(state)) {
		return chromosome(state)
	}
	return state, nil
}

// labelTexts cuts a list at its separators. Past the limit, it only counts.
func labelTexts(list string) (fields []string, err error) {
	count := 0
	for field := range strings.FieldsFuncSeq(list, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' }) {
		if count++; count <= limits.MaxPoints {
			fields = append(fields, field)
		}
	}
	switch {
	case count == 0:
		return nil, errors.New("the state is empty")
	case count > limits.MaxPoints:
		return nil, TooManyLabels(count)
	}
	return fields, nil
}

var (
	// listCall opens a call that makes a list.
	listCall = later.Regexp(`^(?:\w+\.)*(?:c|list|tuple|array|asarray|[tT]ensor|PermList|Permutation|vector)\(`)
	// typeArgument is the ", dtype=int8" of array([3, 1, 2], dtype=int8).
	typeArgument = later.Regexp(`,\s*(?:dtype|device|shape|requires_grad)=(?:\([^()]*\)|[^,()]+)`)
	// declaration is the "int s[3] = " before a list in a program.
	declaration = later.Regexp(`^[A-Za-z_][\w :<>\[\]]*=\s*((?:[\w.]+\()|[\[({])`)
	// typedScalar is np.int64(3) or tensor(3).
	typedScalar = later.Regexp(`\b(?:(?:np|numpy)\.(?:u?int|float|str_|long)\w*|tensor)\(([^()\[\],]+)\)`)
	// linePosition is the [13] with which R starts each line of a vector.
	linePosition = later.Regexp(`(?m)^\s*\[\d+\] `)
	// integerOfR is 3L.
	integerOfR = later.Regexp(`\b(\d+)L\b`)
	// The ranges are R's 1:4, and GAP's whole list [ 1 .. 4 ].
	rangeOfR   = later.Regexp(`\b(\d+):(\d+)\b`)
	rangeOfGAP = later.Regexp(`^\s*(\d+)\s*\.\.\s*(\d+)\s*$`)
)

// bareList removes what a programming language prints around a list and around its elements.
func bareList(text string) string {
	const deepest = 4 // pairs of brackets; tensor([[3, 1, 2]]) has three
	text = strings.TrimRight(strings.TrimSpace(text), ";, \t")
	if !strings.ContainsAny(text, "([{") {
		return text
	}
	if strings.HasPrefix(text, "[1] ") {
		return linePosition().ReplaceAllString(text, " ")
	}
	if strings.Contains(text, "=") {
		text = typeArgument().ReplaceAllString(text, "")
		text = declaration().ReplaceAllString(text, "$1")
	}
	if strings.Contains(text[1:], "(") {
		text = typedScalar().ReplaceAllString(text, "$1")
	}
	isR := strings.HasPrefix(text, "c(") && !strings.ContainsAny(text, `"'`) // a quoted "3L" is a label
	for range deepest {
		inner := strings.TrimSpace(unwrap(text))
		if inner == text || closesFirst(inner) {
			break
		}
		text = inner
	}
	if isR {
		return expandRanges(integerOfR().ReplaceAllString(text, "$1"), rangeOfR())
	}
	return expandRanges(text, rangeOfGAP())
}

// unwrap removes one pair of surrounding brackets, or a call that makes a list.
func unwrap(text string) string {
	for _, pair := range []string{"()", "[]", "{}"} {
		if len(text) >= 2 && text[0] == pair[0] && text[len(text)-1] == pair[1] {
			return text[1 : len(text)-1]
		}
	}
	if !strings.HasSuffix(text, ")") {
		return text
	}
	if call := listCall().FindString(text); call != "" {
		return text[len(call) : len(text)-1]
	}
	return text
}

// closesFirst holds for the inside of "(1,2)(3,4)", whose outer brackets are not a pair.
func closesFirst(text string) bool {
	at := strings.IndexAny(text, "()[]{}")
	return at >= 0 && strings.ContainsAny(text[at:at+1], ")]}")
}

// expandRanges writes out each range, until the list is past the limit of a state.
func expandRanges(text string, pattern *regexp.Regexp) string {
	if !strings.Contains(text, ":") && !strings.Contains(text, "..") {
		return text
	}
	room := limits.MaxPoints + 1
	return pattern.ReplaceAllStringFunc(text, func(match string) string {
		ends := pattern.FindStringSubmatch(match)
		from, _ := strconv.Atoi(ends[1]) // digits, and too many of them give the largest number
		to, _ := strconv.Atoi(ends[2])
		count := min(max(from, to)-min(from, to), room-1) + 1
		room -= count
		labels := Numbered[string](count, min(from, to))
		if from > to {
			slices.Reverse(labels)
		}
		return strings.Join(labels, " ")
	})
}

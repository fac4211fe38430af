package tables

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A jsonValue is the text of a valid value with its line, and its key if it is in an object. It is
// taken apart on demand, which keeps the order of keys and the spelling of numbers.
type jsonValue struct {
	line
	key     string
	isPlain bool // the text is a cell already, and not JSON
}

// parseValues reads values that follow one another. If text has no line number, errors name none.
func parseValues(text line) (values []jsonValue, err error) {
	s := newValueScanner(text)
	for {
		v, err := s.next()
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err != nil && text.number == 0 {
			return nil, puzzle.Invalid("it is not valid JSON: %w", err)
		}
		if err != nil {
			end := len(strings.TrimSpace(text.text))
			if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
				end = min(end, int(syntax.Offset))
			}
			number := text.number + strings.Count(text.text[:end], "\n")
			return nil, puzzle.Invalid("line %d is not valid JSON: %w", number, err)
		}
		values = append(values, v)
	}
}

type valueScanner struct {
	*json.Decoder
	line        // its number is that of the last value
	counted int // how much of the text that number takes in
}

func newValueScanner(text line) *valueScanner {
	return &valueScanner{Decoder: json.NewDecoder(strings.NewReader(text.text)), line: text}
}

func (s *valueScanner) next() (jsonValue, error) {
	var raw json.RawMessage
	if err := s.Decode(&raw); err != nil {
		return jsonValue{}, err
	}
	end := int(s.InputOffset())
	start := end - len(raw)
	s.number += strings.Count(s.text[s.counted:start], "\n")
	s.counted = start
	return jsonValue{line: line{s.number, s.text[start:end]}}, nil
}

func (v jsonValue) isObject() bool { return !v.isPlain && strings.HasPrefix(v.text, "{") }

func (v jsonValue) isArray() bool { return !v.isPlain && strings.HasPrefix(v.text, "[") }

func (v jsonValue) isNested() bool { return v.isObject() || v.isArray() }

func (v jsonValue) named(key string) jsonValue {
	v.key = key
	return v
}

// members returns the fields of an object or the elements of an array. Other values have none.
func (v jsonValue) members() []jsonValue { return slices.Collect(v.eachMember) }

// first returns the first member, or the zero value.
func (v jsonValue) first() jsonValue {
	for member := range v.eachMember {
		return member
	}
	return jsonValue{}
}

func (v jsonValue) eachMember(yield func(jsonValue) bool) {
	if !v.isNested() {
		return
	}
	s := newValueScanner(v.line)
	_, _ = s.Token() // the opening bracket; the text is valid, so nothing here fails
	for s.More() {
		key := ""
		if v.isObject() {
			token, _ := s.Token()
			key, _ = token.(string)
		}
		if member, _ := s.next(); !yield(member.named(key)) {
			return
		}
	}
}

// findField returns the zero value if there is no such field.
func findField(fields []jsonValue, key string) jsonValue {
	if i := slices.IndexFunc(fields, func(field jsonValue) bool { return field.key == key }); i >= 0 {
		return fields[i]
	}
	return jsonValue{}
}

// LongArrayBytes is more than any state takes. A longer array stays as it is: a state is then refused
// without having been decoded, and a word reads the same.
const LongArrayBytes = 4 << 20

// cell returns the value as a delimited file would have it. A flat array has spaces between its elements.
func (v jsonValue) cell() string {
	var text string
	var texts []string
	switch {
	case v.isPlain:
	case v.isArray() && len(v.text) > LongArrayBytes:
	case v.isArray() && strings.ContainsAny(v.text, `"`) && json.Unmarshal([]byte(v.text), &texts) == nil:
		return strings.Join(texts, " ")
	case v.isArray() && strings.TrimSpace(v.text[1:]) == "]":
		return ""
	case !v.isNested() && json.Unmarshal([]byte(v.text), &text) == nil: // a string, or null
		return strings.TrimFunc(text, isPadding)
	}
	return v.text
}

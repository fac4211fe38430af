package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

const notALibrary = "it is not a library as `cayleyctl library export` writes it"

// Library reads an export, which its owner may have edited.
func Library(r io.Reader) (library search.Library, err error) {
	text, err := format.ReadText(r)
	if err != nil {
		return library, err
	}
	err = json.Unmarshal(text, &library)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return library, blameSyntax(text, syntax)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return library, puzzle.Invalid("line %d: %s cannot be a JSON %s",
			lineOf(text[:wrong.Offset]), wrong.Field, wrong.Value)
	}
	if err != nil || library.Fingerprint == "" {
		return library, puzzle.Invalid("%s: it has no fingerprint", notALibrary)
	}
	return library, nil
}

// lineOf returns the line in which a text ends, leaving out its last spaces.
func lineOf(text []byte) int { return 1 + bytes.Count(bytes.TrimRight(text, " \t\n"), []byte("\n")) }

func blameSyntax(text []byte, syntax *json.SyntaxError) error {
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return puzzle.Invalid("%s: it does not begin with {", notALibrary)
	}
	read := text[:syntax.Offset]
	before, culprit := bytes.TrimRight(read[:len(read)-1], " \t\n"), read[len(read)-1]
	if bytes.HasSuffix(before, []byte(",")) && (culprit == ']' || culprit == '}') {
		return puzzle.Invalid("line %d has a trailing comma, which JSON does not allow before the %c of line %d",
			lineOf(before), culprit, lineOf(read))
	}
	return puzzle.Invalid("line %d is not valid JSON: %w", lineOf(read), syntax)
}

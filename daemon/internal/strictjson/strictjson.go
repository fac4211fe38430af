// Package strictjson decodes a request, and blames what is wrong with it in words for whoever wrote it.
package strictjson

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// Decode refuses unknown fields, so that a misspelt option is not silently dropped.
func Decode[T any](data []byte) (value T, err error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&value)
	if wrongType, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return value, puzzle.Invalid("the request's %s cannot be a JSON %s", cmp.Or(wrongType.Field, "body"), wrongType.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return value, puzzle.Invalid("the request is not valid JSON: %w, at byte %d", err, syntax.Offset)
	}
	switch {
	case errors.Is(err, io.EOF):
		return value, puzzle.Invalid("the request has no body")
	case err != nil:
		return value, puzzle.Invalid("the request is not valid: %s", strings.TrimPrefix(err.Error(), "json: "))
	case len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0:
		return value, puzzle.Invalid("the request goes on after its JSON value, at byte %d", decoder.InputOffset())
	}
	return value, nil
}

package puzzle

import (
	"bytes"
	"encoding/json"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/puzzle/internal/stateform"
)

// A value takes many times more memory decoded than as JSON. So each list is counted first, and one
// that is past its limit is refused as it stands.

// countMembers returns the length of a valid JSON array or object, and 0 for any other value.
func countMembers(data []byte) int {
	if len(data) < 2 || data[0] != '[' && data[0] != '{' || len(bytes.TrimSpace(data[1:len(data)-1])) == 0 {
		return 0
	}
	count, depth, inString := 1, 0, false
	for at := 0; at < len(data); at++ {
		switch c := data[at]; {
		case c == '\\':
			at++
		case c == '"':
			inString = !inString
		case inString:
		case c == ',' && depth == 1:
			count++
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		}
	}
	return count
}

// UnmarshalJSON takes an array of strings and numbers, or one string or object as for ParseState.
func (s *State) UnmarshalJSON(data []byte) (err error) {
	if count := countMembers(data); count > MaxPoints {
		return blameInput(stateform.TooManyLabels(count))
	}
	if len(data) > stateform.MaxBytes {
		return blameInput(stateform.ErrTooLong)
	}
	var text string
	switch {
	case bytes.HasPrefix(data, []byte(`{`)) && stateform.IsMapping(string(data)):
		*s, err = ParseState(string(data))
		return err
	case bytes.HasPrefix(data, []byte(`"`)) && json.Unmarshal(data, &text) == nil:
		*s, err = ParseState(text)
		return err
	case json.Unmarshal(data, (*[]Label)(s)) != nil && s.unmarshalMixed(data) != nil:
		return Invalid("a state is an array of strings and numbers, or one string, not %s", limits.Clip(string(data)))
	}
	stateform.Tidy(*s)
	return nil
}

// unmarshalMixed reads an array that has numbers, and perhaps strings too, as [1,"*","*"] does.
func (s *State) unmarshalMixed(data []byte) error {
	var values []json.RawMessage
	if err := json.Unmarshal(data, &values); err != nil {
		return err
	}
	*s = make(State, len(values))
	for i, value := range values {
		switch first := value[0]; {
		case first == '-' || '0' <= first && first <= '9':
			(*s)[i] = Label(value)
		case first != '"' || json.Unmarshal(value, &(*s)[i]) != nil:
			return Invalid("%s is no label", limits.Clip(string(value)))
		}
	}
	return nil
}

// UnmarshalJSON takes an array of at most MaxPoints numbers.
func (p *Perm) UnmarshalJSON(data []byte) error {
	if count := countMembers(data); count > MaxPoints {
		return CheckSize(count, 1)
	}
	return json.Unmarshal(data, (*[]uint16)(p))
}

// A memberCount is decoded from a list, and keeps only its length.
type memberCount int

func (c *memberCount) UnmarshalJSON(data []byte) error {
	*c += memberCount(countMembers(data)) // a key may come twice
	return nil
}

// UnmarshalJSON refuses a definition with too many moves or aliases before it decodes any.
func (d *Definition) UnmarshalJSON(data []byte) error {
	var counts struct{ Moves, Rotations, Aliases memberCount }
	_ = json.Unmarshal(data, &counts) // what is wrong comes again below, with the names of the real types
	if err := CheckSize(1, int(counts.Moves+counts.Rotations)); err != nil {
		return err
	}
	if counts.Aliases > MaxMoves {
		return tooManyAliases(int(counts.Aliases))
	}
	type definition Definition // without this method
	return json.Unmarshal(data, (*definition)(d))
}

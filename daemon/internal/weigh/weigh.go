// Package weigh counts what a request holds before anything is made of it. Two bytes of JSON can be a label that
// takes dozens once it is decoded, so a limit on a request's bytes is none on its memory or its time.
//
//	if err := weigh.Check(body, memoryBudget); err != nil {
//		return err // such as: the request's start has more than 16384 labels
//	}
//
// It follows only brackets, commas and quotes, and leaves it to the decoder to say that a text is not JSON.
package weigh

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// A kind says how large the value of some field may be, and what it costs.
type kind struct {
	// As a list or an object it has at most so many items, of about bytesEach once they are decoded and in use.
	most      int
	items     string
	bytesEach int64
	// inner is the kind of a list's items, if they are not of their own list's kind.
	inner *kind
}

const (
	maxGoals, maxLibrary = 10_000, 1_000_000
	// Only a word may be a text of more than maxText bytes.
	maxText = 4 << 20
	// A text is copied as it is unquoted, split and named in messages.
	bytesPerCharacter = 4
	// No request nests nearly as deep as maxDepth, and no field has a name as long as maxName.
	maxDepth, maxName = 100, 100
)

var (
	other = &kind{most: math.MaxInt, bytesEach: 24}
	state = &kind{most: puzzle.MaxPoints, items: "labels", bytesEach: 64}
	word  = &kind{most: puzzle.MaxWordLength, items: "moves", bytesEach: 24}
	moves = &kind{most: puzzle.MaxMoves, items: "entries", bytesEach: 256}
	shelf = &kind{most: maxLibrary, items: "entries", bytesEach: 256}
	few   = &kind{most: puzzle.MaxMoves, items: "entries", bytesEach: 24}
)

// kinds goes by a field's name, wherever it stands.
var kinds = map[string]*kind{
	"start": state, "from": state, "goal": state,
	"goals":     {most: maxGoals, items: "states", bytesEach: 64, inner: state},
	"waypoints": {most: search.MaxWaypoints, items: "states", bytesEach: 64, inner: state},
	"perm":      {most: puzzle.MaxPoints, items: "points", bytesEach: 8},
	"word":      word, "known": word,
	"moves": moves, "rotations": moves, "aliases": moves, "types": moves,
	"combinations": shelf, "macros": shelf,
	"names": few, "sort_by": few, "sources": few, "criteria": few,
}

// A field is the place of a value.
type field struct {
	name string
	*kind
}

// A level is a list or an object that has been opened.
type level struct {
	field
	isObject bool
	count    int
	// next is the place of the value to come. In an object it has no kind until the key has been read.
	next field
}

// A scale adds up one request.
type scale struct {
	open  []level
	spent int64
}

// Check returns a *puzzle.InputError if a field of a request is past its limit, or if the whole would take more
// than so many bytes. It stops at the first excess.
func Check(request []byte, memory int64) error {
	s := scale{open: []level{{field: field{"body", other}, next: field{"body", other}}}}
	for at := 0; at < len(request); at++ {
		var err error
		switch request[at] {
		case '"':
			end := endOfText(request, at)
			err = s.addText(request[at:end])
			at = end - 1
		case '[', '{':
			err = s.enter(request[at] == '{')
		case ',':
			err = s.addItem()
		case ']', '}':
			s.open = s.open[:max(1, len(s.open)-1)]
		}
		if err != nil {
			return err
		}
		if s.spent > memory {
			return puzzle.Invalid("the request would take more than the memory budget of %s; it passes that in its %s",
				humanize.IBytes(uint64(memory)), s.top().name)
		}
	}
	return nil
}

// endOfText returns the place after the closing quote.
func endOfText(data []byte, opening int) int {
	for at := opening + 1; at < len(data); at++ {
		switch data[at] {
		case '\\':
			at++
		case '"':
			return at + 1
		}
	}
	return len(data)
}

func (s *scale) top() *level { return &s.open[len(s.open)-1] }

func (s *scale) enter(isObject bool) error {
	if len(s.open) > maxDepth {
		return puzzle.Invalid("the request's %s is nested more than %d deep", s.top().name, maxDepth)
	}
	place := s.top().next
	if place.kind == nil { // where a key should be
		place = field{s.top().name, other}
	}
	s.open = append(s.open, level{field: place, isObject: isObject})
	return s.addItem()
}

func (s *scale) addItem() error {
	l := s.top()
	l.count++
	s.spent += l.bytesEach
	l.next = l.field
	if l.isObject {
		l.next = field{}
	} else if l.inner != nil {
		l.next.kind = l.inner
	}
	if l.count <= l.most {
		return nil
	}
	if l.kind == state && kinds[l.name] != state {
		return puzzle.Invalid("state %d of the request's %s has more than %d labels, which is the limit",
			s.open[len(s.open)-2].count, l.name, l.most)
	}
	return puzzle.Invalid("the request's %s has more than %d %s, which is the limit", l.name, l.most, l.items)
}

// addText takes a key or a value, with its quotes.
func (s *scale) addText(quoted []byte) error {
	l := s.top()
	s.spent += bytesPerCharacter * int64(len(quoted)-len(`""`))
	isKey := l.next.kind == nil
	if isKey {
		l.next = fieldOf(quoted)
	}
	switch {
	case len(quoted) > maxText && l.next.kind == state:
		return puzzle.Invalid("the request's %s is longer than the limit of %d labels or %d MiB",
			l.next.name, puzzle.MaxPoints, maxText>>20)
	case len(quoted) > maxText && l.next.kind != word:
		return puzzle.Invalid("the request's %s has a text longer than the limit of %d MiB", l.next.name, maxText>>20)
	case !isKey && l.next.kind == state && l.kind != state:
		// A whole state in one text. Its length says little, since "[1 .. 9999]" is short.
		var parsed puzzle.State
		_ = json.Unmarshal(quoted, &parsed) // the decoder reports what is wrong with it
		s.spent += state.bytesEach * int64(len(parsed))
	}
	return nil
}

// fieldOf reads a key as encoding/json does: unescaped, and in any case.
func fieldOf(quoted []byte) field {
	if len(quoted) > maxName {
		return field{"body", other}
	}
	name := string(bytes.Trim(quoted, `"`))
	if strings.Contains(name, `\`) {
		_ = json.Unmarshal(quoted, &name) // the decoder reports what is wrong with it
	}
	name = strings.ToLower(strings.ToUpper(name))
	if known := kinds[name]; known != nil {
		return field{name, known}
	}
	return field{name, other}
}

package notation

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cayleyd/cayleyd/internal/limits"
)

// A run is names with nothing between them, such as RU2R'. It is cut into pieces, each a name with
// perhaps a count and a prime. Going from left to right, we count the ways in which each prefix can
// be cut. A run that can be cut in two ways is refused.

// A reach says how a prefix of a run can be cut.
type reach struct {
	ways  uint8 // 0, 1, or 2 for more
	start int32 // of the last piece, in the run
	name  int32 // the length of that piece's name
}

const (
	maxRun = 1 << 24 // bytes
	// maxCountDigits keeps a count within an int32.
	maxCountDigits = 9
)

// endsRun reports whether a run may end where text starts.
func endsRun(text string) bool {
	next, _ := utf8.DecodeRuneInString(text)
	return text == "" || isSeparator(next) || strings.ContainsRune("()[]{}:^'×"+superscriptMarks, next) ||
		strings.HasPrefix(text, "//")
}

// longestName returns the length of the longest name that starts at a byte of the text, or 0.
func (p *parser) longestName(at int) int {
	for _, length := range slices.Backward(p.lengths) {
		if at+length <= len(p.text) && p.has(p.text[at:at+length]) {
			return length
		}
	}
	return 0
}

func (p *parser) startsName() bool { return p.longestName(p.at) > 0 }

// run reads a run, and returns where its last piece starts in the word.
func (p *parser) run() (last int, err error) {
	text := p.rest()
	if name := text[:p.longestName(p.at)]; name != "" && endsRun(text[len(name):]) && !p.opensMore(text, name) {
		return p.piece(name, "")
	}
	if !p.startsName() && p.take("-") {
		return p.negatedName()
	}

	end := p.cut(text)
	if end > maxRun {
		return 0, p.fault(p.at, "more than %d characters come without a space or dot, which is the limit", maxRun)
	}
	var cuts []int32 // the end of each piece, last first
	for at := int32(end); at > 0; at = p.reach[at].start {
		cuts = append(cuts, at)
	}
	if end == 0 || !endsRun(text[end:]) {
		return 0, p.unknown(text, end, len(cuts))
	}
	if p.reach[end].ways > 1 {
		return 0, fmt.Errorf("%q at position %d of the word can be split into moves in more than one way; "+
			"put spaces between them", limits.Clip(text[:end]), p.names+1)
	}
	for _, cut := range slices.Backward(cuts) {
		piece, nameLength := text[p.reach[cut].start:cut], p.reach[cut].name
		if last, err = p.piece(piece[:nameLength], piece[nameLength:]); err != nil {
			return 0, err
		}
	}
	return last, nil
}

// opensMore reports whether a name is followed by a prime and then more of the run, as a is in a'b.
func (p *parser) opensMore(text, name string) bool {
	after, primed := strings.CutPrefix(text[len(name):], "'")
	return primed && !endsRun(after)
}

// negatedName reads the name after a minus, which is how Kaggle writes an inverse.
func (p *parser) negatedName() (start int, err error) {
	name := p.rest()[:p.longestName(p.at)]
	if name == "" || !endsRun(p.rest()[len(name):]) {
		return 0, p.unknown(p.text[p.at-1:], 0, 0)
	}
	if start, err = p.piece(name, ""); err != nil {
		return 0, err
	}
	return start, p.raise(start, -1)
}

// cut fills p.reach for the run that starts the text, and returns how far pieces can go.
func (p *parser) cut(text string) (end int) {
	p.reach = append(p.reach[:0], reach{ways: 1})
	digits := len(leadingDigits(text))
	for start := 0; start < len(p.reach) && start <= maxRun; start++ {
		if p.reach[start].ways == 0 {
			continue
		}
		for _, length := range p.lengths {
			if start+length > len(text) {
				break
			}
			m, isName := p.meanings[text[start:start+length]]
			yieldsToCount := m.alias && isDigit(text[start]) && start > 0 && start+length > digits
			if isName && !yieldsToCount {
				p.addPieces(text, start, start+length)
			}
		}
	}
	return len(p.reach) - 1
}

// addPieces records the name text[start:nameEnd] alone, and with each suffix that it may take: a
// count, a prime, or both in either order.
func (p *parser) addPieces(text string, start, nameEnd int) {
	// add reports false for a piece that is a name itself, such as U'. That name takes further suffixes.
	add := func(end int) bool {
		if end > nameEnd && p.has(text[start:end]) {
			return false
		}
		for len(p.reach) <= end {
			if len(p.reach) == cap(p.reach) {
				p.reach = slices.Grow(p.reach, len(p.reach)) // append alone would copy a long run many more times
			}
			p.reach = append(p.reach, reach{})
		}
		ways := min(2, p.reach[end].ways+p.reach[start].ways)
		p.reach[end] = reach{ways, int32(start), int32(nameEnd - start)}
		return true
	}
	add(nameEnd)
	at := nameEnd
	primed := strings.HasPrefix(text[at:], "'")
	if primed {
		at++
		if !add(at) {
			return
		}
	}
	if isDigit(text[at-1]) {
		return // R12 is not R1 twice
	}
	for first := at; at < len(text) && isDigit(text[at]) && at-first < maxCountDigits; {
		at++
		if !add(at) {
			return
		}
		if !primed && strings.HasPrefix(text[at:], "'") {
			add(at + 1)
		}
	}
}

// piece moves past a name and its suffix, appends their letters, and returns where those start.
func (p *parser) piece(name, suffix string) (start int, err error) {
	letters := p.meanings[name].letters
	if err := p.spend(len(letters), len(letters)); err != nil {
		return 0, err
	}
	start = len(p.word)
	p.word = append(p.word, letters...)
	p.at += len(name) + len(suffix)
	p.names++
	if suffix == "" {
		return start, nil
	}

	power := 1
	if count := strings.Trim(suffix, "'"); count != "" {
		power, _ = strconv.Atoi(count) // addPieces allows only a few digits
	}
	if strings.Contains(suffix, "'") {
		power = -power
	}
	return start, p.raise(start, power)
}

// unknown is the error for a run that could be cut into so many pieces up to end, and no further.
func (p *parser) unknown(text string, end, pieces int) error {
	stop := end
	for stop < len(text) && (!endsRun(text[stop:]) || text[stop] == '\'' && stop > 0) {
		stop++
	}
	if stop == 0 {
		stray, _ := utf8.DecodeRuneInString(text)
		return p.fault(p.at, "stray %q", string(stray))
	}
	if arguments := strings.IndexByte(text[stop:], ']'); strings.HasPrefix(text[stop:], "[") && arguments > 0 {
		stop += arguments + 1 // a name such as R[2,9]
	}
	if singleLetters := slices.Equal(p.lengths, []int{1}); pieces <= 1 && !singleLetters {
		return &UnknownError{text[:stop], p.names + 1} // more likely one mistyped name than two
	}
	return &UnknownError{text[end:stop], p.names + pieces + 1}
}

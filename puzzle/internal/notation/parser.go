package notation

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/internal/limits"
)

const (
	maxNesting = 64
	// workFactor times the limit bounds all the letters written. Without it, a long word could be
	// inverted, or raised to the power 0, over and over.
	workFactor = 8
)

// A parser writes each item at the end of word, and its suffixes then rewrite it there.
type parser struct {
	*Alphabet
	text  string
	at    int // in text
	word  []Letter
	limit int
	work  int // letters written so far
	names int // names read so far
	depth int // brackets now open
	reach []reach
}

func (p *parser) rest() string { return p.text[p.at:] }

// take moves past prefix, if the text goes on with it.
func (p *parser) take(prefix string) bool {
	found := strings.HasPrefix(p.rest(), prefix)
	if found {
		p.at += len(prefix)
	}
	return found
}

func (p *parser) skipSpaces() {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.rest(), unicode.IsSpace))
}

// fault is an error at a byte of the text.
func (p *parser) fault(at int, format string, args ...any) error {
	character := utf8.RuneCountInString(p.text[:at]) + 1
	return fmt.Errorf("character %d of the word: %s", character, fmt.Sprintf(format, args...))
}

// spend checks that the word may grow by so many letters, and that so many may be written.
func (p *parser) spend(growth, written int) error {
	p.work += written
	if len(p.word)+growth > p.limit || p.work > workFactor*p.limit {
		return fmt.Errorf("the word has more than %d moves, which is the limit", p.limit)
	}
	return nil
}

func isSeparator(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`.,;"*·⋅`, r) }

// sequence reads items up to the end of the text, or up to one of the characters in stops.
func (p *parser) sequence(stops string) error {
	for p.at < len(p.text) {
		next, size := utf8.DecodeRuneInString(p.rest())
		switch {
		case strings.ContainsRune(stops, next):
			return nil
		case p.startsName():
			if err := p.item(); err != nil {
				return err
			}
		case isSeparator(next):
			p.at += size
		case p.take("//"):
			comment, _, _ := strings.Cut(p.rest(), "\n")
			p.at += len(comment)
		case p.take("<identity ...>"): // as GAP prints the empty word
		default:
			if err := p.item(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *parser) item() error {
	start, err := p.operand()
	for more := true; more && err == nil; {
		more, err = p.suffix(start)
	}
	return err
}

// operand reads a run or a group. A suffix would act on the word from start: on all of a group, but
// only on the last name of a run.
func (p *parser) operand() (start int, err error) {
	start = len(p.word)
	opened := p.at
	switch {
	case p.opensCall("Comm("):
		return start, p.group(opened, ")", p.gapCommutator)
	case p.opensCall("c("): // R's vector
		return start, p.group(opened, ")", func() error { return p.sequence(")") })
	case p.startsName():
	case p.take("("):
		return start, p.group(opened, ")", func() error { return p.sequence(")") })
	case p.take("{"):
		return start, p.group(opened, "}", func() error { return p.sequence("}") })
	case p.take("["):
		return start, p.group(opened, "]", p.squareBrackets)
	}
	return p.run()
}

// opensCall takes text such as "Comm(", unless it starts with a name that long.
func (p *parser) opensCall(opening string) bool {
	if !strings.HasPrefix(p.rest(), opening) || p.longestName(p.at) >= len(opening)-1 {
		return false
	}
	return p.take(opening)
}

// group reads what lies in a bracket that was just opened, and the closing bracket.
func (p *parser) group(opened int, closing string, inside func() error) error {
	if p.depth == maxNesting {
		return p.fault(opened, "brackets are nested deeper than the limit of %d", maxNesting)
	}
	p.depth++
	err := inside()
	p.depth--
	if err == nil && !p.take(closing) {
		return p.fault(opened, "this bracket has no closing %q", closing)
	}
	return err
}

// squareBrackets reads A, or the commutator "A, B", or the conjugate "A: B", or a longer list.
func (p *parser) squareBrackets() error {
	a := len(p.word)
	if err := p.sequence(",:]"); err != nil {
		return err
	}
	b := len(p.word)
	switch {
	case p.take(":"):
		if err := p.squareBracketsAfterColon(); err != nil {
			return err
		}
		return p.appendInverse(a, b)
	case !p.take(","):
		return nil
	}
	if err := p.sequence(",]"); err != nil {
		return err
	}
	if p.take(",") {
		return p.sequence("]")
	}
	end := len(p.word)
	if err := p.appendInverse(a, b); err != nil {
		return err
	}
	return p.appendInverse(b, end)
}

// squareBracketsAfterColon lets [A: B, C] stand for [A: [B, C]], as it does among blindfold solvers.
func (p *parser) squareBracketsAfterColon() error {
	return p.group(p.at-1, "", p.squareBrackets)
}

// gapCommutator reads "A, B" as A' B' A B.
func (p *parser) gapCommutator() error {
	a := len(p.word)
	if err := p.sequence(",)"); err != nil {
		return err
	}
	b := len(p.word)
	if !p.take(",") {
		return p.fault(p.at, "Comm takes two words, as in Comm(a, b)")
	}
	if err := p.sequence(",)"); err != nil {
		return err
	}
	end := len(p.word)
	if err := p.spend(end-a, 2*(end-a)); err != nil {
		return err
	}
	p.word = append(p.word, p.word[a:end]...)
	invert(p.word[a:b])
	invert(p.word[b:end])
	return nil
}

// appendInverse appends the inverse of word[from:to].
func (p *parser) appendInverse(from, to int) error {
	if err := p.spend(to-from, to-from); err != nil {
		return err
	}
	end := len(p.word)
	p.word = append(p.word, p.word[from:to]...)
	invert(p.word[end:])
	return nil
}

// raise replaces the word from start with a power of it.
func (p *parser) raise(start, power int) error {
	length, times := len(p.word)-start, max(power, -power)
	if length == 0 || power == 1 {
		return nil
	}
	total := length * min(times, p.limit+1)
	if err := p.spend(total-length, total); err != nil {
		return err
	}
	if power < 0 {
		invert(p.word[start:])
	}
	p.word = slices.Grow(p.word, max(0, total-length))[:start+total]
	for done := length; done < total; done *= 2 {
		copy(p.word[start+done:], p.word[start:start+done])
	}
	return nil
}

var (
	// exponent matches 2, -1, (-1) and TeX's {-1}.
	exponent     = later.Regexp(`^(?:[-+]? ?\d+|\( ?[-+]?\d+ ?\)|\{ ?[-+]?\d+ ?\})`)
	superscripts = strings.NewReplacer(
		"⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4",
		"⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")
)

const superscriptMarks = "⁰¹²³⁴⁵⁶⁷⁸⁹"

// suffix applies the next suffix to the word from start, and reports whether there was one.
func (p *parser) suffix(start int) (found bool, err error) {
	end := p.at
	afterBracket := strings.ContainsAny(p.text[end-1:end], ")]}")
	if p.take("'") {
		return true, p.raise(start, -1)
	}
	if count := leadingDigits(p.rest()); count != "" {
		if p.longestName(end) > len(count) {
			return false, p.fault(end, "%q could be a count or the start of a move; "+
				"put a space before or after the count", limits.Clip(count))
		}
		return true, p.raiseBy(start, count, count)
	}
	if rest := strings.TrimLeft(p.rest(), superscriptMarks); len(rest) < len(p.rest()) {
		marks := p.text[end : len(p.text)-len(rest)]
		return true, p.raiseBy(start, marks, superscripts.Replace(marks))
	}

	p.skipSpaces()
	switch {
	case p.longestName(p.at) > 1:
	case p.take("^") || p.take("**"):
		return true, p.powerOrConjugate(start)
	case p.takeBeforeCount("×"):
		return true, p.raiseByCount(start)
	case p.starIsRepeat(end) && p.takeBeforeCount("*"):
		return true, p.raiseByCount(start)
	case !p.usesX && p.takeBeforeCount("x"):
		return true, p.raiseByCount(start)
	case afterBracket && p.cubers && p.rotationOrRepeat(end):
		return false, p.fault(p.at, "x after a bracket could be the rotation or a repeat; "+
			"write (…)3 for a repeat, or the rotation as x, x2 or x' after a space")
	}
	p.at = end
	return false, nil
}

// takeBeforeCount takes a mark and the spaces after it, if digits follow.
func (p *parser) takeBeforeCount(mark string) bool {
	after, found := strings.CutPrefix(p.rest(), mark)
	after = strings.TrimLeft(after, " ")
	if !found || leadingDigits(after) == "" {
		return false
	}
	p.at = len(p.text) - len(after)
	return true
}

// starIsRepeat tells (R U)*3 from a product whose next name starts with a digit, such as R*2U, or
// 1*3 where numbers name the moves. The item before the star ends at end.
func (p *parser) starIsRepeat(end int) bool {
	after := strings.TrimLeft(strings.TrimPrefix(p.rest(), "*"), " ")
	count := leadingDigits(after)
	if !endsRun(after[len(count):]) {
		return false
	}
	m, isName := p.meanings[count]
	return !isName || m.alias && !isDigit(p.text[end-1])
}

// rotationOrRepeat reports whether an x after a bracket, which closed at end, has two readings. That
// is so for "(R U)x2", "(R U) x3" and "(R U) x 2", but "(R U) x2" is the rotation.
func (p *parser) rotationOrRepeat(end int) bool {
	after, found := strings.CutPrefix(p.rest(), "x")
	spaced := strings.TrimLeft(after, " ")
	count := leadingDigits(spaced)
	if !found || count == "" || !endsRun(spaced[len(count):]) {
		return false
	}
	return p.at == end || count != "2" || len(spaced) < len(after)
}

// powerOrConjugate reads what follows ^. With a word B there, A^B is B' A B.
func (p *parser) powerOrConjugate(start int) error {
	p.skipSpaces()
	if written := exponent().FindString(p.rest()); written != "" {
		return p.raiseBy(start, written, strings.ReplaceAll(strings.Trim(written, "(){}"), " ", ""))
	}
	if p.rest() == "" {
		return p.fault(p.at, "a power such as 2 or -1 must follow ^")
	}
	at, b := p.at, len(p.word)
	last, err := p.operand()
	if err != nil {
		return err
	}
	if last != b {
		return p.fault(at, "put brackets around the moves after ^")
	}
	end := len(p.word)
	if err := p.spend(end-b, 2*end-start-b); err != nil {
		return err
	}
	p.word = slices.Insert(p.word, start, slices.Clone(p.word[b:end])...)
	invert(p.word[start : start+end-b])
	return nil
}

func (p *parser) raiseByCount(start int) error {
	count := leadingDigits(p.rest())
	return p.raiseBy(start, count, count)
}

// raiseBy moves past a power as it is written, and applies it. number is the same in plain digits.
func (p *parser) raiseBy(start int, written, number string) error {
	power, err := strconv.ParseInt(number, 10, 32)
	if err != nil {
		return p.fault(p.at, "%q is not a power within the limit of %d moves", limits.Clip(written), p.limit)
	}
	p.at += len(written)
	return p.raise(start, int(power))
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func leadingDigits(text string) string {
	end := 0
	for end < len(text) && isDigit(text[end]) {
		end++
	}
	return text[:end]
}

package tables

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/textfile"
)

// A line is text with its number, from 1.
type line struct {
	number int
	text   string
}

// lines reads a file line by line, and can look ahead.
type lines struct {
	scanner *bufio.Scanner
	count   int
	ahead   []line
	// searched is how much of an unfinished line has no line end. It is not searched again, so a line
	// takes time in proportion to its length, however small the pieces in which it arrives.
	searched int
	ended    bool
}

func newLines(r io.Reader) *lines {
	l := &lines{scanner: bufio.NewScanner(textfile.Decode(r))}
	l.scanner.Buffer(make([]byte, 64<<10), textfile.MaxBytes)
	l.scanner.Split(l.cut)
	return l
}

// cut is a bufio.SplitFunc for lines that end in LF, CRLF or CR.
func (l *lines) cut(data []byte, atEOF bool) (advance int, text []byte, err error) {
	found := bytes.IndexAny(data[l.searched:], "\r\n")
	end := l.searched + found
	switch {
	case found < 0 && atEOF && len(data) > 0:
		l.searched = 0
		return len(data), bytes.TrimSuffix(data, []byte{textfile.DOSEnd}), nil
	case found < 0:
		l.searched = len(data)
		return 0, nil, nil
	case data[end] == '\r' && end == len(data)-1 && !atEOF: // an LF may follow
		l.searched = end
		return 0, nil, nil
	}
	l.searched = 0
	if bytes.HasPrefix(data[end:], []byte("\r\n")) {
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// peek returns a line without passing it. The next line is number 0.
func (l *lines) peek(index int) (line, bool) {
	for len(l.ahead) <= index && !l.ended {
		l.ended = !l.scanner.Scan()
		if !l.ended {
			l.count++
			l.ahead = append(l.ahead, line{l.count, strings.TrimPrefix(l.scanner.Text(), "\ufeff")})
		}
	}
	if len(l.ahead) <= index {
		return line{}, false
	}
	return l.ahead[index], true
}

func (l *lines) skip(count int) { l.ahead = l.ahead[count:] }

// The head of a file is what its layout is judged by.
const (
	headLines = 64
	headBytes = 8 << 20
	// lineBytes is what holding a line costs besides its text, so that empty ones count too.
	lineBytes = 64
)

// head passes over empty lines, and returns the next few that are not, without passing them.
func (l *lines) head() (head []line) {
	isEmpty := func(text string) bool { return IsBlank(text) && !isComment(text) }
	for next, ok := l.peek(0); ok && isEmpty(next.text); next, ok = l.peek(0) {
		l.skip(1)
	}
	size := 0
	for i := 0; len(head) < headLines && size < headBytes; i++ {
		next, ok := l.peek(i)
		if !ok {
			break
		}
		size += len(next.text) + lineBytes
		if !isEmpty(next.text) {
			head = append(head, next)
		}
	}
	return head
}

// rest passes all remaining lines, and returns them as one. Remarks are left empty.
func (l *lines) rest() (line, error) {
	first, _ := l.peek(0)
	var text strings.Builder
	for next, ok := l.peek(0); ok; next, ok = l.peek(0) {
		if text.Len()+len(next.text) > textfile.MaxBytes {
			return line{}, textfile.ErrTooLarge
		}
		if !isRemark(next.text) {
			text.WriteString(next.text)
		}
		text.WriteByte('\n')
		l.skip(1)
	}
	return line{first.number, text.String()}, l.err()
}

func (l *lines) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return puzzle.Invalid("line %d is longer than the limit of %d MiB", l.count+1, textfile.MaxBytes>>20)
	}
	return l.scanner.Err()
}

// isComment holds for a comment as numpy writes it, which may be the header.
func isComment(text string) bool { return strings.HasPrefix(text, "# ") || text == "#" }

// isRemark holds for a comment in any style, and for the fence around code in Markdown.
func isRemark(text string) bool {
	return isComment(text) || strings.HasPrefix(text, "// ") || strings.HasPrefix(text, "```")
}

// trimming matches what is printed around a table: a Markdown rule, the footers of pandas, and the
// [[2]] above an element of an R list.
var trimming = later.Regexp(
	`^(?:[-:|+ ]*---[-:|+ ]*|\[\d+ rows x \d+ columns\]|(?:Name: .*|Length: \d+, )?dtype: \w+|\[\[\d+\]\])$`)

// IsBlank holds for a line with no row: an empty one as spreadsheets write it, a remark, or trimming.
func IsBlank(text string) bool {
	rest := strings.TrimFunc(text, func(r rune) bool { return isPadding(r) || strings.ContainsRune(`,;|"`, r) })
	if rest == "" || isRemark(text) {
		return true
	}
	couldBeTrimming := len(rest) < 1000 && strings.ContainsAny(rest[:1], "-:+[NLd") // spares most rows the pattern
	return couldBeTrimming && trimming().MatchString(rest)
}

func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

// Package format reads the files that people have: puzzle definitions, and tables of states or
// paths as spreadsheets, R and Kaggle save them. What it cannot read it refuses by name and place,
// with a *puzzle.InputError.
package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/cayleyd/cayleyd/puzzle"
)

// maxFileBytes bounds a file that is read whole, and one line of a table.
const maxFileBytes = 64 << 20

// decode returns text as UTF-8 without a byte-order mark. UTF-16 is known by its mark, or by the
// zero half of its first character.
func decode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // an error comes again with the first read
	from := encoding.Nop
	switch {
	case bytes.Equal(head, []byte{0xff, 0xfe, 0, 0}) || bytes.Equal(head, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(buffered)
	case len(head) >= 2 && head[0] != 0 && head[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case len(head) >= 2 && head[0] == 0 && head[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\ufeff")):
		_, _ = buffered.Discard(3) // they were just peeked
		return buffered
	}
	return transform.NewReader(buffered, unicode.BOMOverride(from.NewDecoder()))
}

// ReadText returns a whole file as UTF-8, with its line ends as "\n".
func ReadText(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(decode(r), maxFileBytes+1))
	if len(data) > maxFileBytes {
		return nil, puzzle.Invalid("the file is larger than the limit of %d MiB", maxFileBytes>>20)
	}
	data = bytes.ReplaceAll(bytes.TrimSuffix(data, []byte{dosEnd}), []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n")), err
}

// dosEnd ends files from some old programs.
const dosEnd = 0x1a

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
}

func newLines(r io.Reader) *lines {
	scanner := bufio.NewScanner(decode(r))
	scanner.Buffer(make([]byte, 64<<10), maxFileBytes)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		end := bytes.IndexAny(data, "\r\n")
		switch {
		case end < 0 || end == len(data)-1 && !atEOF:
			advance, token, err := bufio.ScanLines(data, atEOF)
			return advance, bytes.TrimSuffix(token, []byte{dosEnd}), err
		case bytes.HasPrefix(data[end:], []byte("\r\n")):
			return end + 2, data[:end], nil
		}
		return end + 1, data[:end], nil
	})
	return &lines{scanner: scanner}
}

// peek returns up to so many of the next lines.
func (l *lines) peek(count int) []line {
	for len(l.ahead) < count && l.scanner.Scan() {
		l.count++
		l.ahead = append(l.ahead, line{l.count, l.scanner.Text()})
	}
	return l.ahead[:min(count, len(l.ahead))]
}

func (l *lines) skip(count int) { l.ahead = l.ahead[count:] }

func (l *lines) err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return puzzle.Invalid("line %d is longer than the limit of %d MiB", l.count+1, maxFileBytes>>20)
	}
	return l.scanner.Err()
}

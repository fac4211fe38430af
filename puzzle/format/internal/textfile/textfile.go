// Package textfile reads a file as UTF-8, whichever encoding and line ends it was saved with.
package textfile

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/cayleyd/cayleyd/puzzle"
)

// MaxBytes bounds a file that is read whole, and one line of a table.
const MaxBytes = 64 << 20

// ErrTooLarge is for a file or a line that passes MaxBytes.
var ErrTooLarge = puzzle.Invalid("the file is larger than the limit of %d MiB", MaxBytes>>20)

// Decode returns text as UTF-8 without a byte-order mark. UTF-16 is known by its mark, or by the
// zero half of its first character.
func Decode(r io.Reader) io.Reader {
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

// Read returns a whole file as UTF-8, with its line ends as "\n".
func Read(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(Decode(r), MaxBytes+1))
	if len(data) > MaxBytes {
		return nil, ErrTooLarge
	}
	data = bytes.ReplaceAll(bytes.TrimSuffix(data, []byte{DOSEnd}), []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n")), err
}

// DOSEnd ends files from some old programs.
const DOSEnd = 0x1a

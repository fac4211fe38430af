package input

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// ReadFrom gives read a file of the user's, or with "-" standard input. Errors name the file.
func ReadFrom(path string, read func(io.Reader) error) error {
	if path == "-" {
		return read(os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return puzzle.Invalid("cannot read %s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return puzzle.Invalid("cannot read %s: it is a folder", path)
	}
	return read(file)
}

// ParseFile is ReadFrom for a file that is parsed whole, and puts its name before what is wrong with it.
func ParseFile[T any](path string, parse func(io.Reader) (T, error)) (value T, err error) {
	err = ReadFrom(path, func(r io.Reader) error {
		value, err = parse(r)
		return InFile(path, err)
	})
	return value, err
}

// InFile puts the name of a file before an error, which may be nil.
func InFile(path string, err error) error {
	if err == nil {
		return nil
	}
	if path == "-" {
		path = "standard input"
	}
	return puzzle.Invalid("%s: %w", path, err)
}

// IsFile holds for anything that exists and is no folder.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// TextArgument joins arguments, so that a state or word needs no quotes. A lone "-" reads standard input.
func TextArgument(ctx context.Context, args []string) (string, error) {
	if len(args) != 1 || args[0] != "-" {
		return strings.Join(args, " "), nil
	}
	text, err := format.ReadText(interruptible(ctx, os.Stdin))
	return string(text), err
}

// interruptible returns a reader that fails once ctx has ended, even while r is waiting for input.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	from, to := io.Pipe()
	context.AfterFunc(ctx, func() { to.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(to, r)
		to.CloseWithError(err)
	}()
	return from
}

package ctl

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// readFrom gives read a file of the user's, or with "-" standard input. Errors name the file.
func readFrom(path string, read func(io.Reader) error) error {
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

// parseFile is readFrom for a file that is parsed whole, and puts its name before what is wrong with it.
func parseFile[T any](path string, parse func(io.Reader) (T, error)) (value T, err error) {
	err = readFrom(path, func(r io.Reader) error {
		value, err = parse(r)
		return inFile(path, err)
	})
	return value, err
}

func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	if path == "-" {
		path = "standard input"
	}
	return puzzle.Invalid("%s: %w", path, err)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// textArgument joins arguments, so that a state or word needs no quotes. A lone "-" reads standard input.
func textArgument(ctx context.Context, args []string) (string, error) {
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

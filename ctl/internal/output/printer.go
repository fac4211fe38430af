package output

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"
)

// A Printer buffers output. Its first error is kept for To to return.
type Printer struct {
	*bufio.Writer
	finish func(failed bool) error
}

// newPrinter writes to a file, or with "" or "-" to standard output. An existing regular file is
// only replaced when the new one is whole.
func newPrinter(path string) (*Printer, error) {
	if path == "" || path == "-" {
		return &Printer{bufio.NewWriterSize(os.Stdout, 64<<10), func(bool) error { return nil }}, nil
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, _ := os.Stat(path)                    // nil for a new file
	if old != nil && !old.Mode().IsRegular() { // a device or a pipe
		file, err := os.Create(path)
		if err != nil {
			return nil, CannotWrite(path, err)
		}
		return &Printer{bufio.NewWriterSize(file, 64<<10), func(bool) error { return file.Close() }}, nil
	}
	file, err := createBeside(path, ".partial")
	if err != nil {
		return nil, CannotWrite(path, err)
	}
	return &Printer{bufio.NewWriterSize(file, 64<<10), func(failed bool) error {
		if failed {
			return abandon(file)
		}
		if err := errors.Join(file.Sync(), file.Close()); err != nil {
			return err
		}
		return os.Rename(file.Name(), path)
	}}, nil
}

// To gives write a printer, and closes it. An exit status from write does not count as failure.
func To(path string, write func(*Printer) error) error {
	out, err := newPrinter(path)
	if err != nil {
		return err
	}
	err = write(out)
	flushErr := out.Flush()
	failed := flushErr != nil || !IsFinished(err)
	if closeErr := errors.Join(flushErr, out.finish(failed)); closeErr != nil {
		return closeErr
	}
	return err
}

// Line writes a line.
func (p *Printer) Line(format string, args ...any) { _, _ = fmt.Fprintf(p, format+"\n", args...) }

// Table aligns rows whose cells are parted by tabs.
func (p *Printer) Table(rows ...string) {
	w := tabwriter.NewWriter(p, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = io.WriteString(w, strings.TrimRight(row, "\t")+"\n")
	}
	_ = w.Flush() // p keeps the error
}

// JSON writes a value on one line.
func (p *Printer) JSON(value any) error {
	encoder := json.NewEncoder(p)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// Aside is To for standard error.
func Aside(write func(*Printer)) error {
	out := &Printer{Writer: bufio.NewWriter(os.Stderr)}
	write(out)
	return out.Flush()
}

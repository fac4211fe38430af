package output

import (
	"errors"
	"io/fs"
	"os"
	"strconv"

	"github.com/cayleyd/cayleyd/puzzle"
)

// CanRewrite reports whether a printer for path replaces a file as a whole.
func CanRewrite(path string) bool {
	info, err := os.Stat(path)
	return path != "" && path != "-" && (err != nil || info.Mode().IsRegular())
}

// CheckWritable finds out before some long work whether its result can be written.
func CheckWritable(path string) error {
	if info, err := os.Stat(path); !CanRewrite(path) && (err != nil || !info.IsDir()) {
		return nil
	}
	out, err := newPrinter(path)
	if err != nil {
		return err
	}
	return out.finish(true)
}

// CannotWrite blames the path that the user named for an error of package os.
func CannotWrite(path string, err error) error {
	return puzzle.Invalid("cannot write %s: %w", path, errors.Unwrap(err))
}

// createBeside creates a file named path and a suffix, with the permissions of path if that exists. It
// adds a number to a name that is taken, perhaps by another run.
func createBeside(path, suffix string) (*os.File, error) {
	name := path + suffix
	for number := 2; ; number++ {
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			name = path + suffix + strconv.Itoa(number)
			continue
		}
		if old, statErr := os.Stat(path); err == nil && statErr == nil {
			_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
		}
		return file, err
	}
}

// CopyBeside returns the name of a new copy of a file, which is on the disk.
func CopyBeside(path, suffix string) (string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	file, err := createBeside(path, suffix)
	if err != nil {
		return "", err
	}
	_, err = file.Write(content)
	return file.Name(), errors.Join(err, file.Sync(), file.Close())
}

// abandon closes a file that was not finished, and keeps it if there is anything in it.
func abandon(file *os.File) error {
	info, err := file.Stat()
	if err == nil && info.Size() == 0 {
		return errors.Join(file.Close(), os.Remove(file.Name()))
	}
	Say("What was written so far is in %s.", file.Name())
	return errors.Join(err, file.Close())
}

package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/viper"
)

// maxFileSize is far above any real settings file, and bounds its nesting too.
const maxFileSize = 64 << 10

// readFile reads the named file, or else the user's if there is one.
func (c *Config) readFile(v *viper.Viper, named string) error {
	path := cmp.Or(named, userFile())
	if _, err := os.Stat(path); named == "" && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)) {
		return nil
	}
	text, err := readUpTo(path, maxFileSize+1)
	if err != nil {
		return fmt.Errorf("reading the settings: %w", err)
	}
	if len(text) > maxFileSize {
		return fmt.Errorf("%s has more than %d bytes, which is the limit for settings", path, maxFileSize)
	}
	if utf8.Valid(text) { // YAML may be UTF-16 too
		text = bytes.Map(plainSpace, text)
	}
	format, example := "yaml", "memory_budget: 4GiB"
	if strings.HasSuffix(path, ".toml") {
		format, example = "toml", `memory_budget = "4GiB"`
	}
	v.SetConfigType(format)
	if err := v.ReadConfig(bytes.NewReader(text)); err != nil {
		return fmt.Errorf("%s has a syntax error%s. A setting is a line such as `%s`",
			path, describeSyntaxError(err, string(text)), example)
	}
	c.File = path
	return nil
}

func readUpTo(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, limit))
	return text, errors.Join(err, file.Close())
}

// A tomlError knows its place. The YAML parser only has it in its message.
type tomlError interface {
	error
	Position() (line, column int)
}

// describeSyntaxError gives a parser's error on one line, with the line of text that it blames.
func describeSyntaxError(err error, text string) string {
	reason := cmp.Or(errors.Unwrap(err), err).Error() // viper's own words say nothing
	var number int
	if placed, ok := errors.AsType[tomlError](err); ok {
		number, _ = placed.Position()
	} else if match := regexp.MustCompile(`line (\d+): (.*)`).FindStringSubmatch(reason); match != nil {
		number, _ = strconv.Atoi(match[1])
		reason = match[2]
	}
	if strings.HasPrefix(reason, "cannot unmarshal") {
		reason = "it is not a name, a colon, a space and a value" // the file as a whole is a string or a list
	}
	lines := strings.Split(text, "\n")
	if number < 1 || number > len(lines) {
		return ": " + reason
	}
	return fmt.Sprintf(" at line %d, %.80q: %s", number, withoutSecrets(lines[number-1]), reason)
}

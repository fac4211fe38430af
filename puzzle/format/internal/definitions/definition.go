// Package definitions reads the languages in which puzzles are defined, and the scrambles that come with those
// that define them by pieces. Package format is its front.
//
// A new language is a form in definition.go, and a function from its text to a puzzle.Definition. The files are:
//
//	definition                 telling a file's language, and what all languages share
//	document, size, yaml       YAML and JSON within the limits, with our own keys or CayleyPy's
//	gaptokens, gapvalues, gap  GAP and Sage
//	dialects                   SymPy, Mathematica and Magma, rewritten as GAP
//	pieces, tws, kpuzzle       puzzles of pieces, as twsearch and cubing.js write them
//	scrambles                  states of such puzzles
//	santa                      the puzzle_info.csv of Santa 2023
//	perms                      a permutation as cycles, an array or a product
package definitions

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/textfile"
)

// A form is a language in which puzzles are defined.
type form int

const (
	yamlForm form = iota // YAML or JSON: our own keys, CayleyPy's, or a KPuzzle's
	santaForm
	twsForm
	gapForm // GAP, Sage, SymPy, Mathematica or Magma
)

var formOfExtension = map[string]form{
	".yaml": yamlForm, ".yml": yamlForm, ".json": yamlForm, ".csv": santaForm, ".tws": twsForm,
	".gap": gapForm, ".g": gapForm, ".sage": gapForm,
	".magma": gapForm, ".wl": gapForm, ".m": gapForm,
}

var (
	twsSign  = later.Regexp(`(?m)^\s*Set\s`)
	yamlSign = later.Regexp(`(?m)^\s*(\{\s*(?:[^\sC\d{]|$)|["']?(moves|generators|edges)["']?\s*:[^=])`)
	gapSign  = later.Regexp(`:=|Group\b|\bCycles\[|\bPermutation\(|(?m)^\s*(\w+\s*=\s*)?[\['"\s]*\(\s*\d`)
)

// markdownFence surrounds a definition that was copied from a forum or a chat.
var markdownFence = later.Regexp("(?m)^```[\\w ]*$")

// formOf tells a file's form from its name, and failing that from its content.
func formOf(text []byte, fileName string) form {
	if form, known := formOfExtension[strings.ToLower(filepath.Ext(fileName))]; known {
		return form
	}
	switch head := text[:min(len(text), 1000)]; {
	case bytes.Contains(bytes.ToLower(head), []byte("allowed_moves")):
		return santaForm
	case twsSign().Match(text):
		return twsForm
	case !yamlSign().Match(text) && gapSign().Match(text):
		return gapForm
	}
	return yamlForm
}

// Read returns the puzzles of a file.
func Read(r io.Reader, fileName string) ([]puzzle.Definition, error) {
	text, err := textfile.Read(r)
	if err != nil {
		return nil, err
	}
	defs, _, err := readDefinitions(text, fileName)
	return defs, err
}

// readDefinitions also returns the pieces of a puzzle that is defined by its pieces, or else nil.
func readDefinitions(text []byte, fileName string) (defs []puzzle.Definition, pieces *piecePuzzle, err error) {
	if IsScrambles(text) {
		return nil, nil, puzzle.Invalid("this file holds scrambles or a pattern, not a puzzle; " +
			"give it to batch, with -p naming the puzzle's definition")
	}
	if bytes.Contains(text, []byte("```")) {
		text = markdownFence().ReplaceAll(text, nil)
	}
	defs = make([]puzzle.Definition, 1)
	switch formOf(text, fileName) {
	case santaForm:
		defs, err = readSanta(text)
		return defs, nil, err
	case gapForm:
		defs, err = readGAP(text)
	case twsForm:
		pieces, err = readTWS(text)
	case yamlForm:
		defs[0], pieces, err = readDocument(text)
	}
	if err == nil && pieces != nil {
		defs[0], err = pieces.definition()
	}
	if err != nil {
		return nil, nil, err
	}
	nameParts := strings.FieldsFunc(defs[0].Name, unicode.IsControl) // a name is printed on one line
	defs[0].Name = strings.Join(nameParts, " ")
	if defs[0].Name == "" {
		defs[0].Name = strings.TrimSuffix(filepath.Base(fileName), filepath.Ext(fileName))
	}
	for _, def := range defs {
		if _, err := puzzle.New(def); err != nil {
			return nil, nil, err
		}
	}
	return defs, pieces, nil
}

// withInverses adds, after each move, its inverse under another name. Unless all are wanted, it
// leaves out those that the moves have already. The moves must be permutations.
func withInverses(moves []puzzle.Generator, name func(string) string, all bool) ([]puzzle.Generator, error) {
	p, err := puzzle.New(puzzle.Definition{Moves: moves})
	if err != nil {
		return nil, err
	}
	var both []puzzle.Generator
	for i, move := range moves {
		both = append(both, move)
		if _, has := p.Inverse(puzzle.Move(i)); all || !has {
			both = append(both, puzzle.Generator{Name: name(move.Name), Perm: move.Perm.Inverse()})
		}
	}
	return both, nil
}

func minus(name string) string { return "-" + name }

func primed(name string) string { return name + "'" }

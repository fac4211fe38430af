package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// readSanta reads puzzle_info.csv of Kaggle's Santa 2023: a type a row, with its moves as a Python
// dictionary. Each move also has an inverse, named with a leading minus.
func readSanta(text []byte) (defs []puzzle.Definition, err error) {
	var c columns
	typeAt, movesAt := -1, -1
	for i, l := range bytes.Split(text, []byte("\n")) {
		for _, delimiter := range delimiters {
			if cells, _ := split(string(l), delimiter); min(typeAt, movesAt) < 0 {
				typeAt = slices.IndexFunc(cells, func(cell string) bool { return columnName(cell) == "puzzle_type" })
				movesAt = slices.IndexFunc(cells, func(cell string) bool { return strings.ReplaceAll(columnName(cell), "_", "") == "allowedmoves" })
				c.delimiter, c.names = delimiter, cells
			} else {
				break
			}
		}
		if min(typeAt, movesAt) < 0 || isBlank(string(l)) {
			continue
		}
		cells, err := split(string(l), c.delimiter)
		if slices.Equal(cells, c.names) {
			continue
		}
		if err != nil || len(cells) <= max(typeAt, movesAt) {
			return nil, puzzle.Invalid("line %d: expected a puzzle type and its moves", i+1)
		}
		def := puzzle.Definition{Name: cells[typeAt]}
		if def.Moves, err = readDictionary(cells[movesAt]); err == nil {
			def.Moves, err = withInverses(def.Moves, minus, true)
		}
		if err != nil {
			return nil, puzzle.Invalid("line %d, type %.40s: %w", i+1, def.Name, err)
		}
		defs = append(defs, def)
	}
	if len(defs) == 0 {
		return nil, puzzle.Invalid("expected the columns puzzle_type and allowed_moves, and a row for each type")
	}
	return defs, nil
}

// readDictionary reads {'name': [0, 2, 1], …}.
func readDictionary(text string) (moves []puzzle.Generator, err error) {
	text, opened := strings.CutPrefix(text, "{")
	text, closed := strings.CutSuffix(text, "}")
	for text = strings.Trim(text, ", "); text != "" || !opened || !closed; text = strings.Trim(text, ", ") {
		name, rest, named := strings.Cut(text, ":")
		list, rest, ended := strings.Cut(rest, "]")
		list, listed := strings.CutPrefix(strings.TrimSpace(list), "[")
		if !opened || !closed || !named || !ended || !listed {
			return nil, puzzle.Invalid("expected moves such as {'a': [1, 0]}, but found %.20q", text)
		}
		entries, err := parsePoints(list)
		if err != nil {
			return nil, err
		}
		moves, text = append(moves, puzzle.Generator{Name: strings.Trim(name, `'" `), Perm: arrayPerm(entries)}), rest
	}
	return moves, nil
}

package definitions

import (
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format/internal/tables"
)

// maxTitleLines may stand above the header.
const maxTitleLines = 1000

// readSanta reads puzzle_info.csv of Kaggle's Santa 2023: a type a row, with its moves as a Python
// dictionary. Each move also has an inverse, named with a leading minus.
func readSanta(text []byte) (defs []puzzle.Definition, err error) {
	var header *santaHeader
	number := 0
	for l := range strings.SplitSeq(string(text), "\n") {
		if number++; header == nil && number > maxTitleLines {
			break
		}
		if header == nil {
			header = findSantaHeader(l)
			continue
		}
		cells, err := tables.Split(l, header.delimiter)
		if tables.IsBlank(l) || slices.Equal(cells, header.names) { // files that were joined repeat the header
			continue
		}
		if err != nil || len(cells) <= max(header.typeAt, header.movesAt) {
			return nil, puzzle.Invalid("line %d: expected a puzzle type and its moves", number)
		}
		def := puzzle.Definition{Name: cells[header.typeAt]}
		def.Moves, err = readDictionary(cells[header.movesAt])
		if err == nil {
			def.Moves, err = withInverses(def.Moves, minus, true)
		}
		if err != nil {
			return nil, puzzle.Invalid("line %d, type %.40s: %w", number, def.Name, err)
		}
		defs = append(defs, def)
	}
	if len(defs) == 0 {
		return nil, puzzle.Invalid("expected the columns puzzle_type and allowed_moves, and a row for each type")
	}
	return defs, nil
}

type santaHeader struct {
	delimiter       rune
	names           []string
	typeAt, movesAt int
}

// findSantaHeader returns nil for a line that is not the header, such as a title.
func findSantaHeader(line string) *santaHeader {
	for _, delimiter := range tables.Delimiters {
		names, _ := tables.Split(line, delimiter) // a line that cannot be split has none of the names
		column := func(name string) int {
			return slices.IndexFunc(names, func(cell string) bool {
				return strings.ReplaceAll(tables.ColumnName(cell), "_", "") == name
			})
		}
		header := santaHeader{delimiter, names, column("puzzletype"), column("allowedmoves")}
		if header.typeAt >= 0 && header.movesAt >= 0 {
			return &header
		}
	}
	return nil
}

// readDictionary reads {'name': [0, 2, 1], …}.
func readDictionary(text string) (moves []puzzle.Generator, err error) {
	text, opened := strings.CutPrefix(text, "{")
	text, closed := strings.CutSuffix(text, "}")
	text = strings.Trim(text, ", ")
	if !opened || !closed {
		return nil, notMoves(text)
	}
	for text != "" {
		name, rest, named := strings.Cut(text, ":")
		list, rest, ended := strings.Cut(rest, "]")
		list, listed := strings.CutPrefix(strings.TrimSpace(list), "[")
		if !named || !ended || !listed {
			return nil, notMoves(text)
		}
		entries, err := parsePoints(list)
		if err != nil {
			return nil, err
		}
		moves = append(moves, puzzle.Generator{Name: strings.Trim(name, `'" `), Perm: arrayPerm(entries)})
		text = strings.Trim(rest, ", ")
	}
	return moves, nil
}

func notMoves(text string) error {
	return puzzle.Invalid("expected moves such as {'a': [1, 0]}, but found %.20q", text)
}

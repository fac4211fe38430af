package format

import (
	"bytes"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// ReadDefinitions reads a file of puzzles. Only Santa's puzzle_info.csv has more than one. The
// form is told from the file's name, and failing that from its content.
func ReadDefinitions(r io.Reader, fileName string) ([]puzzle.Definition, error) {
	text, err := ReadText(r)
	if err != nil {
		return nil, err
	}
	extension := strings.ToLower(filepath.Ext(fileName))
	known := slices.Contains([]string{".csv", ".tws", ".gap", ".g", ".json", ".yaml", ".yml"}, extension)
	var def puzzle.Definition
	switch {
	case extension == ".csv" || !known && bytes.Contains(bytes.ToLower(text[:min(len(text), 1000)]), []byte("allowed_moves")):
		return readSanta(text)
	case extension == ".tws" || !known && regexp.MustCompile(`(?m)^\s*Set\s`).Match(text):
		def, err = readTWS(text)
	case extension == ".gap" || extension == ".g" || !known && bytes.Contains(text, []byte(":=")):
		def, err = readGAP(text)
	default:
		def, err = readYAML(text)
	}
	if def.Name == "" {
		def.Name = strings.TrimSuffix(filepath.Base(fileName), filepath.Ext(fileName))
	}
	if err == nil {
		_, err = puzzle.New(def)
	}
	return []puzzle.Definition{def}, err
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

// A cycleMove is a move whose degree is not known yet. In each cycle a point's piece goes to the next.
type cycleMove struct {
	name   string
	line   int
	cycles [][]int
}

// parseCycles reads text such as "(1,2,3)(4 5)".
func parseCycles(text string) (cycles [][]int, err error) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		inner, rest, closed := strings.Cut(text[1:], ")")
		if text[0] != '(' || !closed {
			return nil, puzzle.Invalid("expected cycles such as (1,2,3)(4,5), but found %.20q", text)
		}
		cycle, err := parsePoints(inner)
		if err != nil {
			return nil, err
		}
		cycles, text = append(cycles, cycle), rest
	}
	return cycles, nil
}

func parsePoints(text string) (points []int, err error) {
	for _, field := range strings.Fields(strings.ReplaceAll(text, ",", " ")) {
		point, err := strconv.Atoi(field)
		if err != nil || point < 0 || point > puzzle.MaxPoints {
			return nil, puzzle.Invalid("%.20q is not a point from 0 to %d", field, puzzle.MaxPoints)
		}
		points = append(points, point)
	}
	return points, nil
}

func (m cycleMove) perm(degree, base int) (puzzle.Perm, error) {
	p, seen := puzzle.Identity(degree), map[int]bool{}
	for _, cycle := range m.cycles {
		for _, point := range cycle {
			if point < base || point >= degree+base {
				return nil, puzzle.Invalid("line %d: move %s has the point %d, outside %d..%d", m.line, m.name, point, base, degree+base-1)
			}
			if seen[point] {
				return nil, puzzle.Invalid("line %d: move %s has the point %d twice; its cycles must be disjoint", m.line, m.name, point)
			}
			seen[point] = true
		}
		for i, from := range cycle {
			p[cycle[(i+1)%len(cycle)]-base] = uint16(from - base)
		}
	}
	return p, nil
}

// arrayPerm converts entries that count from 0 or from 1. puzzle.New checks the rest.
func arrayPerm(entries []int) puzzle.Perm {
	p, base := make(puzzle.Perm, len(entries)), 0
	if len(entries) > 0 && slices.Min(entries) == 1 && slices.Max(entries) == len(entries) {
		base = 1
	}
	for i, entry := range entries {
		p[i] = uint16(entry - base)
	}
	return p
}

package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
)

// referenceFile has the best mean that any column has had on each puzzle's first two states.
const referenceFile = "cmd/internal/scoreboard/reference.json"

//go:embed reference.json
var storedReferences []byte

// A row has a cell for each column and build.
type row struct {
	name  string
	cells []cell
}

// A table prints each row as it comes, since the next may take minutes.
type table struct {
	out        io.Writer
	headings   []string
	references map[string]float64
	rows       []row
}

func newTable(out io.Writer, columns []column, builds int) *table {
	t := &table{out: out}
	if err := json.Unmarshal(storedReferences, &t.references); err != nil {
		panic(err) // it is part of the program
	}
	for _, c := range columns {
		t.headings = append(t.headings, []string{c.name, "(beside)"}[:builds]...)
	}
	t.print("puzzle", "estimate", "reference", t.headings)
	return t
}

func (t *table) print(name, estimate, reference string, cells []string) {
	line := fmt.Sprintf("%-26s %8s %9s", name, estimate, reference)
	for _, text := range cells {
		line += fmt.Sprintf("  %-14s", text)
	}
	_, _ = fmt.Fprintln(t.out, strings.TrimRight(line, " "))
}

func lengthText(length float64) string {
	switch {
	case length == 0:
		return "-"
	case math.IsInf(length, 1):
		return "no path"
	}
	return fmt.Sprintf("%.1f", length)
}

func (t *table) add(r row) {
	t.rows = append(t.rows, r)
	var texts []string
	estimate := 0.0
	for _, c := range r.cells {
		texts = append(texts, lengthText(c.length)+" "+c.note)
		estimate = max(estimate, c.estimate)
	}
	t.print(r.name, lengthText(estimate), lengthText(t.references[r.name]), texts)
	for _, c := range r.cells {
		if len(c.details) > 1 {
			_, _ = fmt.Fprintln(t.out, "    alone:", strings.Join(c.details, ", "))
		}
	}
}

// finish prints each column's geometric mean and its worst, over the puzzles that have a reference.
func (t *table) finish() {
	var means, worst []string
	for i := range t.headings {
		var logs []float64
		for _, r := range t.rows {
			if reference := t.references[r.name]; reference > 0 && r.cells[i].length > 0 {
				logs = append(logs, math.Log(r.cells[i].length/reference))
			}
		}
		if logs == nil {
			return
		}
		sum := 0.0
		for _, log := range logs {
			sum += log
		}
		means = append(means, fmt.Sprintf("%.3f", math.Exp(sum/float64(len(logs)))))
		worst = append(worst, fmt.Sprintf("%.3f", math.Exp(slices.Max(logs))))
	}
	t.print("worst ratio", "", "1", worst)
	t.print("geometric mean", "", "1", means)
}

// storeReferences replaces the references of the puzzles that were run by their best means.
func (t *table) storeReferences() error {
	for _, r := range t.rows {
		measured := slices.DeleteFunc(r.cells, func(c cell) bool { return c.length == 0 })
		best := slices.MinFunc(measured, func(a, b cell) int { return cmp.Compare(a.length, b.length) })
		t.references[r.name] = math.Round(10*best.length) / 10
	}
	text, err := json.MarshalIndent(t.references, "", " ")
	if err != nil {
		return err
	}
	return os.WriteFile(referenceFile, append(text, '\n'), 0o644)
}

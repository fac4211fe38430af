package submission

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// movesColumn is not guarded against spreadsheets, since a scorer must read it as it is. Kaggle refuses a whole
// file for one empty cell, so a path of no moves is a space.
func movesColumn(name, between string) column {
	return column{name: name, isFresh: true, cell: func(r api.Result) string {
		if len(r.Path) == 0 && (r.HasPath() || r.Status == keptStatus && r.Error == "") {
			return " "
		}
		return strings.Join(r.Path, between)
	}}
}

var (
	permutationColumn = column{name: "permutation", cell: func(r api.Result) string {
		return strings.ReplaceAll(r.Start.String(), " ", ",")
	}}
	sizeColumn = column{name: "n", cell: func(r api.Result) string { return strconv.Itoa(len(r.Start)) }}

	// submissions has the columns that each competition asks for. The path comes last.
	submissions = map[string][]column{
		"santa":       {idColumn("id"), movesColumn("moves", ".")},
		"pancake":     {idColumn("id"), permutationColumn, movesColumn("solution", ".")},
		"rapaport":    {idColumn("id"), permutationColumn, movesColumn("solution", ".")},
		"lrx_random":  {permutationColumn, movesColumn("solution", ".")},
		"lrx_longest": {sizeColumn, movesColumn("solution", "")},
		"jewel":       {idColumn("initial_state_id"), movesColumn("path", ".")},
		"reversals":   {idColumn("initial_state_id"), movesColumn("path", ".")},
		"transposons": {idColumn("initial_state_id"), movesColumn("path", ".")},
	}
)

// guessCompetition tells which submission a file of states is for, from its columns.
func guessCompetition(s *input.StateFile) string {
	sizes := map[string]bool{}
	for _, row := range s.Head() {
		sizes[row.Size] = true
	}
	switch {
	case s.Has("initial_state_id"):
		return "jewel"
	case s.Has("permutation") && s.Has("id"):
		return "pancake"
	case s.Has("permutation") && len(s.Head()) > 1 && len(sizes) == len(s.Head()):
		return "lrx_longest" // it has the columns of lrx_random, but one row for each n
	case s.Has("permutation"):
		return "lrx_random"
	}
	return "santa"
}

// competitionOf returns a competition whose columns a file of paths has, or "". An index does not count.
func competitionOf(paths *format.Paths) string {
	names := slices.DeleteFunc(paths.Columns(), func(name string) bool { return name == "" || name == "unnamed_0" })
	if competitions := withColumns(names); len(competitions) > 0 {
		return competitions[0]
	}
	return ""
}

// withColumns returns the competitions that ask for some columns, in any order.
func withColumns(names []string) []string {
	names = slices.Sorted(slices.Values(names))
	return slices.DeleteFunc(slices.Sorted(maps.Keys(submissions)), func(competition string) bool {
		return !slices.Equal(names, slices.Sorted(slices.Values(columnNames(submissions[competition]))))
	})
}

// forPuzzle has a submission use the competition's names for the moves.
func (l Layout) forPuzzle(p api.Puzzle) Layout {
	if l.competition == "" {
		return l
	}
	names, last := newRenamer(p, l.competition), len(l.columns)-1
	ownMoves := l.columns[last].cell
	l.columns = slices.Clone(l.columns)
	l.columns[last].cell = func(r api.Result) string {
		r.Path = names.toKaggle(r)
		return ownMoves(r)
	}
	if strings.HasPrefix(strings.ToLower(p.Name), "cube") {
		output.Note("Kaggle's cubes order their stickers and name their moves otherwise than the built-in one; " +
			"for a submission, give the competition's puzzle_info file to -p")
	}
	return l
}

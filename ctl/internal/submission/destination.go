package submission

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A Destination is -o and --format: where and how a batch's results are written.
type Destination struct{ Path, Format string }

// Formats lists the choices of --format.
func Formats() []string { return append([]string{"csv", "json", "kaggle"}, submissionFormats()...) }

func submissionFormats() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(submissions)) {
		names = append(names, "kaggle:"+name)
	}
	return names
}

// ForBatch picks the layout for the results of a file of states. merge may be nil. A submission that is improved
// in place keeps its own form, unless another is named.
func (d Destination) ForBatch(json bool, p api.Puzzle, states *input.StateFile, merge *Merge) (Layout, error) {
	layout, err := d.layout(json, states)
	if err != nil {
		return layout, err
	}
	mayChooseColumns := d.Format == "kaggle" || d.Format == "" && layout.columns != nil
	if competition := merge.replacedCompetition(); mayChooseColumns && competition != "" {
		layout = layoutOf(competition)
	} else if d.Format == "kaggle" && !states.Has("initial_state_id") && !states.Has("puzzle_type") {
		output.Say("Writing the columns %s, as --format kaggle:%s does; name another competition in that way.",
			strings.Join(columnNames(layout.columns), ","), layout.competition)
	}
	layout.merge = merge
	return layout.forPuzzle(p), nil
}

// ForJob picks the layout for a batch whose file of states is not at hand.
func (d Destination) ForJob(json bool, p api.Puzzle) (Layout, error) {
	layout, err := d.layout(json, nil)
	return layout.forPuzzle(p), err
}

// layout picks the layout. states may be nil, and then a submission must be named.
func (d Destination) layout(json bool, states *input.StateFile) (Layout, error) {
	extension := strings.ToLower(filepath.Ext(d.Path))
	name, isNamed := strings.CutPrefix(d.Format, "kaggle:")
	switch {
	case json && d.Format != "" && d.Format != "json":
		return Layout{}, puzzle.Invalid("--json and --format %s ask for different things", d.Format)
	case json || d.Format == "json" || d.Format == "" && (extension == ".json" || extension == ".jsonl"):
		return Layout{}, nil
	case d.Format == "" || d.Format == "csv":
		return Layout{columns: plainColumns}, nil
	case d.Format == "kaggle" && states != nil:
		return layoutOf(guessCompetition(states)), nil
	case isNamed && submissions[name] != nil:
		return layoutOf(name), nil
	case d.Format == "kaggle":
		return Layout{}, puzzle.Invalid("without the input file, name the competition: --format is one of %v",
			submissionFormats())
	}
	return Layout{}, puzzle.Invalid("unknown format %q; the formats are %v", d.Format, Formats())
}

func layoutOf(competition string) Layout {
	return Layout{columns: submissions[competition], competition: competition}
}

package submission

import (
	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/puzzle/format"
)

// A pathFile is a submission or the output of a batch.
type pathFile struct {
	*format.Paths
	name  string
	names *renamer // nil unless it is a submission
}

func readPathFile(name string, puzzles *input.PuzzleSet) (*pathFile, error) {
	paths, err := input.ParseFile(name, format.ReadPaths)
	if err != nil {
		return nil, err
	}
	return &pathFile{Paths: paths, name: name, names: renamerOf(paths, puzzles)}, nil
}

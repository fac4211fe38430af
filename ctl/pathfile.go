package ctl

import (
	"fmt"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// A pathFile is a submission or the output of a batch.
type pathFile struct {
	*format.Paths
	name  string
	names *renamer // nil unless it is a submission
}

func readPathFile(name string, puzzles *puzzleSet) (*pathFile, error) {
	paths, err := parseFile(name, format.ReadPaths)
	if err != nil {
		return nil, err
	}
	return &pathFile{Paths: paths, name: name, names: renamerOf(paths, puzzles)}, nil
}

// fault says what is wrong with a path, or is empty.
func fault(rules search.Rules, problem search.Problem, path puzzle.Word) (string, error) {
	wrong, err := rules.Verify(problem, path)
	if err != nil || wrong <= problem.Wildcards {
		return "", err
	}
	end, err := problem.Puzzle.Apply(problem.Start, path)
	return fmt.Sprintf("the path leaves %s wrong, at %.200s", plural(wrong, "position"), end), err
}

// mustSolve is fault for a caller that treats a wrong path like any other error.
func mustSolve(rules search.Rules, problem search.Problem, path puzzle.Word) error {
	text, err := fault(rules, problem, path)
	if err == nil && text != "" {
		return puzzle.Invalid("%s", text)
	}
	return err
}

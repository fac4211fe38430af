package submission

import (
	"fmt"

	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// A Verdict is what verify reports, on one path or on a file of them.
type Verdict struct {
	Valid bool `json:"valid"`
	// Length counts the moves of the valid paths.
	Length int `json:"length"`
	// Cost counts their steps in the metric.
	Cost   int      `json:"cost"`
	Rows   int      `json:"rows,omitzero"`
	Faults []string `json:"faults,omitzero"`
	// WithoutPath counts the rows that have a placeholder for a path. One fault stands for them all.
	WithoutPath int `json:"without_path,omitzero"`
	ValidRows   int `json:"-"`
	// Visits are those of a route.
	Visits []search.Visit `json:"visits,omitzero"`
}

// VerifyPath replays one path. The length and the cost are given even if it is wrong.
func VerifyPath(rules search.Rules, problem search.Problem, path puzzle.Expression) (v Verdict, err error) {
	problem, word, err := pathToVerify(problem, path)
	if err != nil {
		return v, err
	}
	v.Length = len(word)
	if v.Cost, err = rules.CostOf(problem.Puzzle, word); err != nil {
		return v, err
	}
	text, err := fault(rules, problem, word)
	if text != "" {
		v.Faults = []string{text}
	}
	return v, err
}

// pathToVerify spells a path in the puzzle's own moves, and returns it with the problem that it must solve.
//
// That is the given problem, unless the path leaves the whole puzzle turned. The spelt path lacks that last
// rotation, so each goal is turned back by it. Where no goal was named, a puzzle that ends solved but held
// another way counts as solved too.
func pathToVerify(problem search.Problem, path puzzle.Expression) (search.Problem, puzzle.Word, error) {
	problem.Puzzle = path.Puzzle()
	word, rotation, err := path.Word()
	if err != nil || rotation == nil {
		return problem, word, err
	}
	p := problem.Puzzle
	goals := problem.Goals
	problem.Goals = nil
	if len(goals) == 0 {
		goals = []puzzle.State{p.Goal(problem.Start)}
		problem.Goals = []puzzle.State{goals[0]}
	}
	for _, goal := range goals {
		turnedBack, err := p.Permute(goal, rotation.Inverse())
		if err != nil {
			return problem, nil, err
		}
		problem.Goals = append(problem.Goals, turnedBack)
	}
	return problem, word, nil
}

// fault says what is wrong with a path, or is empty.
func fault(rules search.Rules, problem search.Problem, path puzzle.Word) (string, error) {
	wrong, err := rules.Verify(problem, path)
	if err != nil || wrong <= problem.Wildcards {
		return "", err
	}
	end, err := problem.Puzzle.Apply(problem.Start, path)
	return fmt.Sprintf("the path leaves %s wrong, at %.200s", render.Plural(wrong, "position"), end), err
}

// mustSolve is fault for a caller that treats a wrong path like any other error.
func mustSolve(rules search.Rules, problem search.Problem, path puzzle.Word) error {
	text, err := fault(rules, problem, path)
	if err == nil && text != "" {
		return puzzle.Invalid("%s", text)
	}
	return err
}

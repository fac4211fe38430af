package ctl

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// A verdict is what verify reports, on one path or on a file of them.
type verdict struct {
	Valid bool `json:"valid"`
	// Length counts the moves of the valid paths.
	Length int      `json:"length"`
	Rows   int      `json:"rows,omitzero"`
	Faults []string `json:"faults,omitzero"`
}

func (a *app) verifyCommand() *cobra.Command {
	var (
		p         puzzleFlag
		goals     []string
		wildcards = new(0)
	)
	cmd := &cobra.Command{
		Use:   "verify -p PUZZLE START WORD | [STATES] SUBMISSION",
		Short: "Check a path, or a whole file of them",
		Long: `Replay WORD from START, and exit with 1 unless it reaches the goal.

Given files, check each row of STATES against its path in SUBMISSION, which is a Kaggle submission
or the output of batch. A submission that holds its own states needs no STATES.`,
		Example: `  cayleyctl verify -p lrx "2 1 3 4" X
  cayleyctl verify -p puzzle_info.csv puzzles.csv submission.csv`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(_ *cobra.Command, args []string) (err error) {
			var v verdict
			if len(args) == 1 || isFile(args[0]) {
				v, err = verifyFiles(&p, args)
			} else {
				v, err = verifyOne(&p, args, goals, *wildcards)
			}
			if err != nil {
				return err
			}
			return a.showVerdict(v)
		},
	}
	p.add(cmd)
	cmd.Flags().StringArrayVar(&goals, "to", nil, "the goal `state`; give it several times to accept any of them")
	cmd.Flags().Func("wildcards", "`number` of positions that may stay wrong", natural(&wildcards))
	return cmd
}

func (a *app) showVerdict(v verdict) error {
	v.Valid = len(v.Faults) == 0
	err := show(a, v, func(out *printer) {
		for _, fault := range v.Faults {
			out.line("invalid: %s", fault)
		}
		if v.Rows > 0 {
			out.line("%d of %s valid, %s in all", v.Rows-len(v.Faults), plural(v.Rows, "row"), plural(v.Length, "move"))
		} else if v.Valid {
			out.line("valid: %s", plural(v.Length, "move"))
		}
	})
	if !v.Valid {
		return cmp.Or(err, error(exitFailure))
	}
	return err
}

// fault says what is wrong with a path, or is empty.
func fault(problem search.Problem, path puzzle.Word) (string, error) {
	wrong, err := problem.Verify(path)
	if err != nil || wrong <= problem.Wildcards {
		return "", err
	}
	end, err := problem.Puzzle.Apply(problem.Start, path)
	return fmt.Sprintf("the path leaves %s wrong, at %.200s", plural(wrong, "position"), end), err
}

func verifyOne(f *puzzleFlag, args, goals []string, wildcards int) (v verdict, err error) {
	problem := search.Problem{Wildcards: wildcards}
	if problem.Start, err = puzzle.ParseState(args[0]); err != nil {
		return v, err
	}
	if problem.Goals, err = parseStates("goal", goals); err != nil {
		return v, err
	}
	var word puzzle.Word
	if _, problem.Puzzle, word, err = puzzleAndWord(f, len(problem.Start), args[1:]); err != nil {
		return v, err
	}
	text, err := fault(problem, word)
	if v.Length = len(word); text != "" {
		v.Faults = []string{text}
	}
	return v, err
}

func verifyFiles(f *puzzleFlag, args []string) (v verdict, err error) {
	puzzles, err := f.all()
	if err != nil {
		return v, err
	}
	paths, err := parseFile(args[len(args)-1], format.ReadPaths)
	if err != nil {
		return v, err
	}
	c := checker{puzzles: puzzles, built: map[[2]int]*puzzle.Puzzle{}}
	check := func(row, answer format.Row, answered bool) {
		length, err := c.check(row, answer, answered)
		if v.Rows, v.Length = v.Rows+1, v.Length+length; err != nil {
			v.Faults = append(v.Faults, fmt.Sprintf("row %s (line %d): %v", row.ID, row.Line, err))
		}
	}
	if len(args) == 1 {
		if !slices.ContainsFunc(paths.Rows, func(row format.Row) bool { return row.State != nil }) {
			return v, puzzle.Invalid("%s has no states; name the file that has them before it", args[0])
		}
		for _, row := range paths.Rows {
			check(row, row, true)
		}
		return v, nil
	}
	return parseFile(args[0], func(r io.Reader) (verdict, error) {
		table, err := format.ReadStates(r)
		if err != nil {
			return v, err
		}
		for row, err := range table.Rows() {
			if err != nil {
				return v, err
			}
			answer, answered := paths.For(row)
			check(row, answer, answered)
		}
		if v.Rows == 0 {
			return v, puzzle.Invalid("it has no rows")
		}
		return v, nil
	})
}

type checker struct {
	puzzles []api.Puzzle
	built   map[[2]int]*puzzle.Puzzle // by index and size
}

func (c checker) check(row, answer format.Row, answered bool) (length int, err error) {
	if err := cmp.Or(row.Err, answer.Err); err != nil || !answered {
		return 0, cmp.Or(err, puzzle.Invalid("the submission has no path for it"))
	}
	key := [2]int{slices.IndexFunc(c.puzzles, func(p api.Puzzle) bool { return len(c.puzzles) == 1 || p.String() == row.Type }), len(row.State)}
	if key[0] < 0 {
		return 0, puzzle.Invalid("the definitions have no puzzle of type %q", row.Type)
	}
	if c.built[key] == nil {
		if c.built[key], err = c.puzzles[key[0]].Build(len(row.State)); err != nil {
			return 0, err
		}
	}
	problem := search.Problem{Puzzle: c.built[key], Start: row.State, Wildcards: row.Wildcards}
	if row.Goal != nil {
		problem.Goals = []puzzle.State{row.Goal}
	}
	word, err := problem.Puzzle.ParseWord(answer.Path)
	if err != nil {
		return 0, err
	}
	if text, err := fault(problem, word); text != "" || err != nil {
		return 0, cmp.Or(err, puzzle.Invalid("%s", text))
	}
	return len(word), nil
}

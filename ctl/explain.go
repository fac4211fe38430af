package ctl

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// explain writes to standard error how a path was found, and the state after each of its steps.
func (a *app) explain(ctx context.Context, p *puzzle.Puzzle, start puzzle.State, result api.Result) error {
	out := &printer{Writer: bufio.NewWriter(os.Stderr)}
	if result.Job != "" {
		client, err := a.connect(ctx)
		if err != nil {
			return err
		}
		detail, err := client.Job(ctx, result.Job)
		if err != nil {
			return err
		}
		printTrace(out, detail.Trace)
	}
	word, err := p.Word(result.Path)
	if err != nil || !result.HasPath() {
		return out.Flush()
	}
	const most = 400 // runs of one move
	out.line("Steps:")
	rows, state, done := []string{cells("  0", "", start)}, start, 0
	for done < len(word) && len(rows) <= most {
		run := 1
		for done+run < len(word) && word[done+run] == word[done] {
			run++
		}
		state, _ = p.Apply(state, word[done:done+run]) // the start fits the puzzle
		move := result.Path[done]
		if run > 1 {
			move += fmt.Sprintf(" ×%d", run)
		}
		done += run
		rows = append(rows, cells(fmt.Sprint("  ", done), move, state))
	}
	if out.table(rows...); done < len(word) {
		out.line("  … and %s more; `cayleyctl plot %s -o path.html` plays them all.", plural(len(word)-done, "move"), result.Job)
	}
	return out.Flush()
}

// printTrace writes the trees, the bridges and the timeline of a search, as far as it has them.
func printTrace(out *printer, trace search.Trace) {
	for _, tree := range trace.Trees {
		depth := 0
		for node := tree.Hub; node > 0; node = int(tree.Parents[node-1]) {
			depth++
		}
		out.line("Highway tree from the %s: %s, hub after %s", tree.End, plural(len(tree.Parents), "edge"), plural(depth, "move"))
	}
	if len(trace.Bridges) > 0 {
		rows := []string{cells("  round", "from", "distance", "steps", "combination", "state")}
		for _, b := range trace.Bridges {
			rows = append(rows, cells(fmt.Sprint("  ", b.Round), b.End, b.Distance, b.Steps, strings.Join(b.Combination, "."), b.State))
		}
		out.line("Bridges:")
		out.table(rows...)
	}
	var rows []string
	for i, point := range trace.Timeline {
		if point.Length > 0 && (i == 0 || point.Length != trace.Timeline[i-1].Length) {
			rows = append(rows, cells("  "+elapsedText(point.ElapsedMS), plural(point.Length, "move"), "by "+point.Strategy))
		}
	}
	if len(rows) > 0 {
		out.line("Paths found:")
		out.table(rows...)
	}
}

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
		printTrace(out, detail.Trace, result.Metric)
	}
	word, err := p.Word(result.Path)
	if err != nil || !result.HasPath() {
		return out.Flush()
	}
	out.line("Steps:")
	rows, done := stepRows(p, start, word)
	if flip, isRing := flipOf(p); isRing && result.Rules != (search.Rules{}) {
		rows, done = toyRows(p, start, word, flip)
	}
	out.table(rows...)
	if done < len(word) {
		out.line("  … and %s more; `cayleyctl plot %s -o path.html` plays them all.", plural(len(word)-done, "move"),
			result.Job)
	}
	return out.Flush()
}

// maxSteps is the most rows that are listed.
const maxSteps = 400

// runOf returns how often a word repeats its first move, and that run as text such as "L ×3".
func runOf(p *puzzle.Puzzle, word puzzle.Word) (run int, text string) {
	for run < len(word) && word[run] == word[0] {
		run++
	}
	text = p.Moves()[word[0]].Name
	if run > 1 {
		text += fmt.Sprintf(" ×%d", run)
	}
	return run, text
}

// stepRows has a row for each run of one move, and returns the number of moves that they cover.
func stepRows(p *puzzle.Puzzle, state puzzle.State, word puzzle.Word) (rows []string, done int) {
	rows = []string{cells("  0", "", state)}
	for done < len(word) && len(rows) <= maxSteps {
		run, text := runOf(p, word[done:])
		state, _ = p.Apply(state, word[done:done+run]) // the start fits the puzzle
		done += run
		rows = append(rows, cells(fmt.Sprint("  ", done), text, state))
	}
	return rows, done
}

// flipOf returns the move that turns a ring's turnstile. It is the one that the metric flips counts.
func flipOf(p *puzzle.Puzzle) (flip puzzle.Move, isRing bool) {
	for _, m := range p.DistinctMoves() {
		cost, err := search.Rules{Metric: search.MetricFlips}.CostOf(p, puzzle.Word{m})
		if err != nil || cost == 1 {
			return m, err == nil
		}
	}
	return 0, false
}

// toyRows has a row for each flip, which says what to bring into the turnstile for it. That holds whichever
// way round a person holds the toy.
func toyRows(p *puzzle.Puzzle, state puzzle.State, word puzzle.Word, flip puzzle.Move) (rows []string, done int) {
	rows = []string{cells("  ", "start with", "", state)}
	for done < len(word) && len(rows) <= maxSteps {
		var moves []string
		slid := done
		for done < len(word) && word[done] != flip {
			run, text := runOf(p, word[done:])
			moves = append(moves, text)
			done += run
		}
		state, _ = p.Apply(state, word[slid:done]) // the start fits the puzzle
		number, advice := "", "slide "+turnstile(p, state, flip)+" into the turnstile"
		if done == slid {
			advice = "leave " + turnstile(p, state, flip) + " in the turnstile"
		}
		if done < len(word) {
			number, advice = fmt.Sprint(len(rows), "."), advice+", and flip"
			moves = append(moves, p.Moves()[flip].Name)
			state, _ = p.Apply(state, puzzle.Word{flip})
			done++
		}
		rows = append(rows, cells("  "+number, advice, strings.Join(moves, " "), state))
	}
	return rows, done
}

// turnstile names the tokens that a flip would move. Of many, it names those at the ends.
func turnstile(p *puzzle.Puzzle, state puzzle.State, flip puzzle.Move) string {
	const mostNamed = 6
	perm := p.Moves()[flip].Perm
	var tokens puzzle.State
	for position, from := range perm {
		isMiddle := position > 0 && position+1 < len(perm) && int(perm[position-1]) == position+1
		if int(from) != position || isMiddle {
			tokens = append(tokens, state[position])
		}
	}
	if len(tokens) > mostNamed {
		return fmt.Sprintf("%s … %s", tokens[:2], tokens[len(tokens)-2:])
	}
	return tokens.String()
}

// printTrace writes the trees, the bridges and the timeline of a search, as far as it has them.
func printTrace(out *printer, trace search.Trace, metric search.Metric) {
	for _, tree := range trace.Trees {
		depth := 0
		for node := tree.Hub; node > 0; node = int(tree.Parents[node-1]) {
			depth++
		}
		out.line("Highway tree from the %s: %s, hub after %s", tree.End, plural(len(tree.Parents), "edge"),
			plural(depth, "move"))
	}
	if len(trace.Bridges) > 0 {
		rows := []string{cells("  round", "from", "distance", "steps", "combination", "state")}
		for _, b := range trace.Bridges {
			rows = append(rows,
				cells(fmt.Sprint("  ", b.Round), b.End, b.Distance, b.Steps, strings.Join(b.Combination, "."), b.State))
		}
		out.line("Bridges:")
		out.table(rows...)
	}
	printPhases(out, trace.Phases, metric)
	var rows []string
	for i, point := range trace.Timeline {
		if point.Length > 0 && (i == 0 || point.Length != trace.Timeline[i-1].Length) {
			cost := plural(point.Length, stepName(metric))
			rows = append(rows, cells("  "+elapsedText(point.ElapsedMS), cost, "by "+point.Strategy))
		}
	}
	if len(rows) > 0 {
		out.line("Paths found:")
		out.table(rows...)
	}
}

func printPhases(out *printer, phases []search.Phase, metric search.Metric) {
	if len(phases) == 0 {
		return
	}
	var rows []string
	for i, phase := range phases {
		var generators []string
		for _, word := range phase.Subgroup {
			generators = append(generators, strings.Join(word, "."))
		}
		goal := "into <" + strings.Join(generators, ", ") + ">"
		if generators == nil {
			goal = "to the goal"
		}
		cost := plural(phase.Cost, stepName(metric))
		rows = append(rows, cells(fmt.Sprint("  ", i+1), cost, fmt.Sprintf("%.2g cosets", phase.Cosets), goal))
	}
	out.line("Phases:")
	out.table(rows...)
}

package render

import (
	"fmt"
	"strings"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// Steps lists the state after each step of a result's path, if it has one.
func Steps(out *output.Printer, p *puzzle.Puzzle, start puzzle.State, result api.Result) {
	word, err := p.Word(result.Path)
	if err != nil || !result.HasPath() {
		return
	}
	out.Line("Steps:")
	rows, done := stepRows(p, start, word)
	if flip, isRing := flipOf(p); isRing && result.Rules != (search.Rules{}) {
		rows, done = toyRows(p, start, word, flip)
	}
	out.Table(rows...)
	if done < len(word) {
		out.Line("  … and %s more; `cayleyctl plot %s -o path.html` plays them all.", Plural(len(word)-done, "move"),
			result.Job)
	}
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
	rows = []string{Cells("  0", "", state)}
	for done < len(word) && len(rows) <= maxSteps {
		run, text := runOf(p, word[done:])
		state, _ = p.Apply(state, word[done:done+run]) // the start fits the puzzle
		done += run
		rows = append(rows, Cells(fmt.Sprint("  ", done), text, state))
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
	rows = []string{Cells("  ", "start with", "", state)}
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
		rows = append(rows, Cells("  "+number, advice, strings.Join(moves, " "), state))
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

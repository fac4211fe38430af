package statetext

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/cayleyd/cayleyd/puzzle"
)

// Open is the label of a place that a goal leaves open.
const Open puzzle.Label = "*"

// misfits compares a state with the numbers from 0 or from 1, whichever it is nearer to. Signs do not
// count. It returns the positions of the labels that are no such number or repeat one, and the
// numbers that are missing.
func misfits(state puzzle.State) (strays []int, missing []string) {
	seen := make([]bool, len(state)+1)
	for i, label := range state {
		digits := strings.TrimLeft(string(label), "+-")
		number, err := strconv.Atoi(digits)
		if err != nil || number >= len(seen) || seen[number] {
			strays = append(strays, i)
			continue
		}
		seen[number] = true
	}
	first := 1
	if seen[0] {
		first = 0
	}
	if seen[0] && seen[len(state)] {
		isLast := func(label puzzle.Label) bool {
			return strings.TrimLeft(string(label), "+-") == strconv.Itoa(len(state))
		}
		strays = append(strays, max(0, slices.IndexFunc(state, isLast)))
	}
	for number := first; number < first+len(state); number++ {
		if !seen[number] {
			missing = append(missing, strconv.Itoa(number))
		}
	}
	return strays, missing
}

func isNumbering(state puzzle.State) bool {
	strays, _ := misfits(state)
	return strays == nil
}

// Mistyped describes a state that would be the numbers 1 to n, or 0 to n-1, but for a label or, in a
// long state, a few. Such a state is allowed, but seldom meant. For any other the result is "".
func (r Reader) Mistyped(state puzzle.State) (note string) {
	strays, missing := misfits(state)
	if slices.Contains(state, Open) {
		return ""
	}
	if strays == nil || len(state) < 3 || len(strays) > max(1, min(5, len(state)/10)) {
		return ""
	}
	if p, err := r.Puzzle(len(state)); err != nil || fits(p, state, p.Goal(nil)) {
		return "" // either there is worse to report, or these are the puzzle's own labels
	}
	var found []string
	for _, i := range strays {
		found = append(found, fmt.Sprintf("%.24q at position %d", state[i], i+1))
	}
	return fmt.Sprintf("the labels look mistyped: the state lacks %s, and has %s",
		strings.Join(missing, " and "), strings.Join(found, " and "))
}

// Unusual says what was read, if the labels are neither a run of numbers, nor single letters, nor the
// puzzle's own. Any text is a label, so only this shows a header or a count that was taken for a state.
func (r Reader) Unusual(state puzzle.State) (note string) {
	if len(state) == 0 || isNumbering(state) && !strings.Contains(state.String(), "-") {
		return ""
	}
	p, err := r.Puzzle(len(state))
	if err != nil {
		return "" // there is worse to report
	}
	given := slices.DeleteFunc(slices.Clone(state), func(label puzzle.Label) bool { return label == Open })
	if p.Degree() > p.Size() { // the puzzle's labels have signs
		for i, label := range given {
			given[i] = puzzle.Label(strings.TrimLeft(string(label), "+-"))
		}
	}
	isRun := len(state) > 1 && areRun(given, len(state)-len(given))
	if isRun || !slices.ContainsFunc(given, isNoLetter) || areOwn(given, p.Goal(nil)) {
		return ""
	}
	const shown = 12
	var quoted []string
	for _, label := range state[:min(len(state), shown)] {
		quoted = append(quoted, fmt.Sprintf("%.24q", label))
	}
	if len(state) > shown {
		quoted = append(quoted, "…")
	}
	count := fmt.Sprintf("%d labels", len(state))
	if len(state) == 1 {
		count = "1 label"
	}
	return fmt.Sprintf("the state was read as %s: %s", count, strings.Join(quoted, " "))
}

// Remark is Mistyped, or failing that Unusual.
func (r Reader) Remark(state puzzle.State) (note string) {
	return cmp.Or(r.Mistyped(state), r.Unusual(state))
}

// areRun holds for whole numbers, repeated or not, that leave at most so many out between them.
func areRun(labels puzzle.State, gaps int) bool {
	var numbers []int
	for _, label := range labels {
		number, err := strconv.ParseInt(string(label), 10, 32)
		if err != nil {
			return false
		}
		numbers = append(numbers, int(number))
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	return len(numbers) == 0 || numbers[len(numbers)-1]-numbers[0] < len(numbers)+gaps
}

func isNoLetter(label puzzle.Label) bool {
	return !isCharacter(label) || !strings.ContainsFunc(string(label), unicode.IsLetter)
}

// areOwn holds if a goal is more than a numbering, and has each of the labels.
func areOwn(labels, goal puzzle.State) bool {
	has := map[puzzle.Label]bool{}
	for _, label := range goal {
		has[label] = true
	}
	return !isNumbering(goal) && !slices.ContainsFunc(labels, func(label puzzle.Label) bool { return !has[label] })
}

func fits(p *puzzle.Puzzle, state, goal puzzle.State) bool {
	_, err := p.Pair(state, goal)
	return err == nil
}

// Recoloured says so if a state's centres, or its numbers, give it another goal than the puzzle's own. Else it returns "".
func (r Reader) Recoloured(state puzzle.State) (note string) {
	p, err := r.Puzzle(len(state))
	if err != nil {
		return ""
	}
	own, goal := p.Goal(nil), p.Goal(state)
	if isNumbering(own) || slices.Equal(own, goal) || len(own) != len(goal) {
		return ""
	}
	if isNumbering(state) {
		return fmt.Sprintf("the state numbers every position, so its goal is those numbers in order, "+
			"and not the puzzle's own (%.60s); for that goal, write the state in its labels", own)
	}
	var faces []string
	for i, face := range own {
		if pairing := fmt.Sprintf("%s=%s", face, goal[i]); !slices.Contains(faces, pairing) {
			faces = append(faces, pairing)
		}
	}
	return fmt.Sprintf("each face takes its colour from its centre (%s); for another goal, give --to or a goal column",
		strings.Join(faces, " "))
}

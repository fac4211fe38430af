package rules

import (
	"fmt"
	"math/big"
	"slices"
	"sort"

	"github.com/cayleyd/cayleyd/puzzle"
)

// powers counts each power of a move as one step. The moves fall into cyclic groups, such as R and R'
// on a cube, and each element of such a group but the identity is a step.
type powers struct {
	p      *puzzle.Puzzle
	groups []*cyclic
	// ofMove has each of the puzzle's own moves as a power.
	ofMove []power
}

// A power is the generator of a cyclic group so many times.
type power struct {
	group    *cyclic
	exponent int
}

// A cyclic group's steps are numbered from first, which is its generator.
type cyclic struct {
	generator    puzzle.Move
	first, order int
	// last has the last move of a shortest word for each exponent. The words themselves would take the square
	// of the order.
	last []puzzle.Move
}

// countPowers returns nil if no move moves anything.
func countPowers(p *puzzle.Puzzle) (counting, error) {
	orders := make([]int, len(p.Moves()))
	for m, move := range p.Moves() {
		order := move.Perm.Order()
		if order.Cmp(big.NewInt(puzzle.MaxMoves+1)) > 0 {
			return nil, puzzle.Invalid("the powers of %s pass the limit of %d moves, since its order is %.40s",
				move.Name, puzzle.MaxMoves, order.String())
		}
		orders[m] = int(order.Int64())
	}
	// A move can only be a power of one whose order is at least its own.
	byOrder := p.DistinctMoves()
	slices.SortStableFunc(byOrder, func(a, b puzzle.Move) int { return orders[b] - orders[a] })

	c := powers{p: p, ofMove: make([]power, len(p.Moves()))}
	unplaced := newMoveIndex(p)
	steps := 0
	for _, m := range byOrder {
		if c.ofMove[m].group != nil {
			continue
		}
		group := &cyclic{generator: m, first: steps, order: orders[m]}
		steps += group.order - 1
		if err := puzzle.CheckSize(p.Degree(), steps); err != nil {
			return nil, err
		}
		var members []puzzle.Move
		for exponent, member := range unplaced.takePowers(p.Moves()[m].Perm, group.order) {
			c.ofMove[member] = power{group, exponent}
			members = append(members, member)
		}
		slices.Sort(members)
		c.findWords(group, members)
		c.groups = append(c.groups, group)
	}
	if c.groups == nil {
		return nil, nil
	}
	return c, nil
}

// findWords searches a cyclic group breadth first, by the moves that lie in it.
func (c powers) findWords(group *cyclic, members []puzzle.Move) {
	group.last = make([]puzzle.Move, group.order)
	seen := make([]bool, group.order)
	seen[0] = true
	queue := make([]int, 1, group.order)
	for i := 0; len(queue) < group.order; i++ {
		for _, m := range members {
			next := (queue[i] + c.ofMove[m].exponent) % group.order
			if !seen[next] {
				seen[next], group.last[next] = true, m
				queue = append(queue, next)
			}
		}
	}
}

// definition names a step as the move that it is, or else as a power such as R^2.
func (c powers) definition() puzzle.Definition {
	def := puzzle.Definition{Name: c.p.Name() + " in half turns"}
	taken := map[string]bool{}
	for _, group := range c.groups {
		generator := c.p.Moves()[group.generator]
		perm := generator.Perm
		for exponent := 1; exponent < group.order; exponent++ {
			name := fmt.Sprintf("%s^%d", generator.Name, exponent)
			if last := group.last[exponent]; c.ofMove[last].exponent == exponent {
				name = c.p.Moves()[last].Name
			}
			for taken[name] {
				name += "_"
			}
			taken[name] = true
			def.Moves = append(def.Moves, puzzle.Generator{Name: name, Perm: perm})
			perm = perm.Then(generator.Perm)
		}
	}
	return def
}

func (c powers) steps(word puzzle.Word) (steps puzzle.Word) {
	var run power
	endRun := func() {
		if run.exponent != 0 {
			steps = append(steps, puzzle.Move(run.group.first+run.exponent-1))
		}
	}
	for _, m := range word {
		switch next := c.ofMove[m]; next.group {
		case nil: // the identity
		case run.group:
			run.exponent = (run.exponent + next.exponent) % run.group.order
		default:
			endRun()
			run = next
		}
	}
	endRun()
	return steps
}

// spell joins neighbouring powers of one generator first, so that no move of the word undoes the one before.
func (c powers) spell(steps puzzle.Word) puzzle.Word {
	var runs []power
	for _, step := range steps {
		next := c.ofStep(step)
		if last := len(runs) - 1; last >= 0 && runs[last].group == next.group {
			next.exponent = (runs[last].exponent + next.exponent) % next.group.order
			runs = runs[:last]
		}
		if next.exponent != 0 {
			runs = append(runs, next)
		}
	}
	word := puzzle.Word{}
	for _, run := range runs {
		begin := len(word)
		for left := run.exponent; left != 0; {
			m := run.group.last[left]
			word = append(word, m)
			left = (left - c.ofMove[m].exponent + run.group.order) % run.group.order
		}
		slices.Reverse(word[begin:])
	}
	return word
}

func (c powers) ofStep(step puzzle.Move) power {
	after := sort.Search(len(c.groups), func(i int) bool { return c.groups[i].first > int(step) })
	group := c.groups[after-1]
	return power{group, int(step) - group.first + 1}
}

package orbits

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A skeleton is the puzzle that is left without the orbits: a cube of side 2 or 3 for any large cube.
type skeleton struct {
	// puzzle is nil if nothing in it moves.
	puzzle *puzzle.Puzzle
	pair   puzzle.Pair
	// stands has the move of the whole puzzle for each of its own.
	stands puzzle.Word
}

// newSkeleton returns the skeleton of a problem. With parities it has two more points for each orbit that
// the inner moves cannot make even, which trade places under a move that is odd there.
func newSkeleton(p *problem, parities bool) (*skeleton, error) {
	leftOdd := func(odd *big.Int) *big.Int {
		_, left := p.reduce(odd)
		return left
	}
	watched := new(big.Int)
	for _, m := range p.g.Active {
		if parities {
			watched.Or(watched, leftOdd(p.odd[m]))
		}
	}
	// withParities appends the parity points, which are numbered from first.
	withParities := func(points []uint16, first int, odd *big.Int) []uint16 {
		left := leftOdd(odd)
		for o := range p.orbits {
			if swap := int(left.Bit(o)); watched.Bit(o) == 1 {
				points = append(points, uint16(first+swap), uint16(first+1-swap))
				first += 2
			}
		}
		return points
	}

	s := &skeleton{}
	s.pair.Start = withParities(coloursOn(p.pair.Start, p.skeleton), p.g.Degree(), p.startOdd)
	s.pair.Goal = withParities(coloursOn(p.pair.Goal, p.skeleton), p.g.Degree(), new(big.Int))
	if len(s.pair.Start) == 0 {
		return s, nil
	}
	renumber(s.pair)
	def := puzzle.Definition{Name: "skeleton of " + p.g.Puzzle.Name()}
	for _, m := range p.g.Active {
		var perm puzzle.Perm
		for _, from := range p.moves[m].perm[p.places:] {
			perm = append(perm, from-uint16(p.places))
		}
		perm = withParities(perm, len(perm), p.odd[m])
		known := slices.ContainsFunc(def.Moves, func(g puzzle.Generator) bool { return slices.Equal(g.Perm, perm) })
		if !known && !perm.IsIdentity() {
			def.Moves = append(def.Moves, puzzle.Generator{Name: fmt.Sprint("m", len(def.Moves)), Perm: perm})
			s.stands = append(s.stands, m)
		}
	}
	if len(def.Moves) == 0 {
		return s, nil
	}
	var err error
	s.puzzle, err = puzzle.New(def)
	return s, err
}

// renumber numbers a pair's colours in the order in which its goal first shows them.
func renumber(pair puzzle.Pair) {
	numbers := map[uint16]uint16{}
	for _, colours := range []puzzle.Colouring{pair.Goal, pair.Start} {
		for i, colour := range colours {
			if _, known := numbers[colour]; !known {
				numbers[colour] = uint16(len(numbers))
			}
			colours[i] = numbers[colour]
		}
	}
}

// solve returns a word of the whole puzzle that solves the skeleton.
func (s *skeleton) solve(ctx context.Context, whole *task.Task, solver method.Solver, quick bool) (puzzle.Word, error) {
	word := puzzle.Word{}
	if s.puzzle == nil || slices.Equal(s.pair.Start, s.pair.Goal) {
		return word, nil
	}
	whole.Report("skeleton", 0)
	steps, err := solver.Solve(ctx, whole, method.Part{Puzzle: s.puzzle, Pair: s.pair}, quick)
	for _, step := range steps {
		word = append(word, s.stands[step])
	}
	return word, err
}

type studiedSkeleton struct {
	goal     knowledge.GoalID
	thorough bool
}

// studySkeleton returns the build that gets the other methods ready for a task's skeleton.
func studySkeleton(solver method.Solver, thorough bool) func(context.Context, *task.Task) error {
	return func(ctx context.Context, t *task.Task) error {
		tables, err := obtainTables(ctx, t)
		if err != nil || tables.board == nil {
			return err
		}
		name := studiedSkeleton{t.Store.ID(), thorough}
		if _, done := tables.studied.Load(name); done {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		s, err := newSkeleton(newProblem(t, tables), false)
		if err == nil && s.puzzle != nil {
			err = solver.Study(ctx, t, method.Part{Puzzle: s.puzzle, Pair: s.pair}, thorough)
		}
		if err == nil {
			tables.studied.Store(name, true)
		}
		return err
	}
}

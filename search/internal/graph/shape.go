package graph

import (
	"math/big"
	"slices"

	"github.com/cayleyd/cayleyd/internal/shape"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A Shape is a puzzle whose moves are exactly those of one kind, such as all reversals, once its points are
// put in the right order. Points that no move touches are left out of that order.
//
// Methods for a shape work on a row of tokens: the numbers 1 to n, negative if turned over, which are to be
// sorted. Tokens makes the row, and Word translates the steps back.
type Shape struct {
	Kind shape.Kind
	// order has the user's point for each point of the row, and rank is its inverse.
	order, rank puzzle.Perm
	moves       map[shape.Step]puzzle.Move
}

// Shape returns the puzzle's shape, or nil if it has none.
func (g *Graph) Shape() *Shape { return g.shape() }

// Order returns the number of orders of the row's tokens. Those of two points may also face either way.
func (s *Shape) Order() *big.Int {
	tokens := len(s.order) / s.Kind.Width()
	order := new(big.Int).MulRange(1, int64(tokens))
	return order.Lsh(order, uint(len(s.order)-tokens))
}

// Is reports whether the puzzle has the shape of one of some kinds.
func (g *Graph) Is(kinds ...shape.Kind) bool {
	return g.Shape() != nil && slices.Contains(kinds, g.Shape().Kind)
}

// findShape guesses an order for each kind that has as many moves as the puzzle, and checks every move in it.
func (g *Graph) findShape() *Shape {
	var moved puzzle.Perm
	for point := range uint16(g.Degree()) {
		if slices.ContainsFunc(g.Active, func(m puzzle.Move) bool { return g.Perm(m)[point] != point }) {
			moved = append(moved, point)
		}
	}
	for _, kind := range shape.Kinds() {
		if len(moved) == 0 || len(moved)%kind.Width() != 0 || kind.Count(len(moved)/kind.Width()) != len(g.Active) {
			continue
		}
		if s := g.shapeIn(kind, moved); s != nil {
			return s
		}
		for _, order := range g.guessOrders(kind, moved) {
			if len(order) != len(moved) {
				continue
			}
			if s := g.shapeIn(kind, order); s != nil {
				return s
			}
		}
	}
	return nil
}

// shapeIn returns nil unless each move is one of the kind in this order. The active moves all differ, and
// are as many as the kind has, so none is then missing.
func (g *Graph) shapeIn(kind shape.Kind, order puzzle.Perm) *Shape {
	s := &Shape{Kind: kind, order: order, rank: make(puzzle.Perm, g.Degree()), moves: map[shape.Step]puzzle.Move{}}
	for i, point := range order {
		s.rank[point] = uint16(i)
	}
	row := make(puzzle.Perm, len(order))
	for _, m := range g.Active {
		perm := g.Perm(m)
		for i, point := range order {
			row[i] = s.rank[perm[point]]
		}
		step, ok := kind.Decode(row)
		if !ok {
			return nil
		}
		s.moves[step] = m
	}
	return s
}

// WholeRow returns the shape of a kind's moves on so many points in their own order. It lists no moves, so
// it has no Word.
func WholeRow(kind shape.Kind, points int) *Shape {
	return &Shape{Kind: kind, order: puzzle.Identity(points), rank: puzzle.Identity(points)}
}

// Element returns an element of the group that takes a start to a goal, or nil if there is none. It needs no
// stabiliser chain, since the group of a shape has every arrangement of its tokens. Tokens with equal labels
// keep their order.
func (s *Shape) Element(start, goal puzzle.Colouring) puzzle.Perm {
	width := s.Kind.Width()
	tokens := slices.Collect(slices.Chunk(s.order, width))
	label := func(state puzzle.Colouring, token []uint16) [2]uint16 {
		front, back := state[token[0]], state[token[width-1]]
		return [2]uint16{min(front, back), max(front, back)}
	}
	waiting := map[[2]uint16][]puzzle.Perm{}
	for _, token := range tokens {
		waiting[label(start, token)] = append(waiting[label(start, token)], token)
	}
	element := puzzle.Identity(len(start))
	for _, home := range tokens {
		queue := waiting[label(goal, home)]
		if len(queue) == 0 {
			return nil
		}
		waiting[label(goal, home)] = queue[1:]
		front, back := queue[0][0], queue[0][width-1]
		if start[front] != goal[home[0]] {
			front, back = back, front
		}
		element[home[0]], element[home[width-1]] = front, back
	}
	if (puzzle.Pair{Start: start, Goal: goal}).Wrong(element) > 0 {
		return nil // at a point that no move touches
	}
	return element
}

// Tokens returns the row that an element of the group sorts.
func (s *Shape) Tokens(element puzzle.Perm) []int {
	width := s.Kind.Width()
	tokens := make([]int, len(s.order)/width)
	for home := range tokens {
		from := int(s.rank[element[s.order[home*width]]])
		tokens[from/width] = home + 1
		if from%width == 1 {
			tokens[from/width] = -(home + 1)
		}
	}
	return tokens
}

// Points returns the user's points under one place of the row. The caller must not change them.
func (s *Shape) Points(place int) []uint16 { return s.order[place*s.Kind.Width():][:s.Kind.Width()] }

// Word returns the moves that make some steps.
func (s *Shape) Word(steps []shape.Step) puzzle.Word {
	word := make(puzzle.Word, len(steps))
	for i, step := range steps {
		word[i] = s.moves[step] // a step of another kind would make a wrong path, which the replay reports
	}
	return word
}

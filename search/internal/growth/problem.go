package growth

import (
	"slices"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/internal/perm"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A problem is a count in the form that all representations share. It leaves out the orbits that have one
// colour, and numbers the other points orbit by orbit. Each orbit numbers its own colours from 0.
type problem struct {
	orbits []orbit
	start  puzzle.Colouring
	moves  []puzzle.Perm // no identity, no repeat
	// roots take the start to each of the states at distance 0, once.
	roots []puzzle.Perm

	whole puzzle.Colouring // the start as it was given
}

type orbit struct {
	points  []uint16 // in the puzzle's numbering
	colours []uint16 // the given colour for each of ours
	counts  []int    // the number of tokens of each colour
}

func newProblem(g *graph.Graph, start puzzle.Colouring, rotations []puzzle.Perm) *problem {
	var moves []puzzle.Perm
	for _, m := range g.Active {
		moves = append(moves, g.Puzzle.Moves()[m].Perm)
	}
	p := &problem{whole: start}
	var kept []uint16
	orbits := group.Orbits(g.Degree(), perm.Plain(slices.Concat(moves, rotations)))
	for _, points := range orbits.Classes(pointOrder(g)) {
		o := orbit{points: points, colours: permuted(start, points)}
		slices.Sort(o.colours)
		o.colours = slices.Compact(o.colours)
		if len(o.colours) == 1 {
			continue
		}
		o.counts = make([]int, len(o.colours))
		for _, point := range points {
			colour, _ := slices.BinarySearch(o.colours, start[point])
			o.counts[colour]++
			p.start = append(p.start, uint16(colour))
		}
		p.orbits = append(p.orbits, o)
		kept = append(kept, points...)
	}

	place := make([]uint16, len(start))
	for i, point := range kept {
		place[point] = uint16(i)
	}
	restrict := func(perm puzzle.Perm) puzzle.Perm { return permuted(place, permuted(perm, kept)) }
	identity := puzzle.Identity(len(kept))
	moveSeen := map[string]bool{text(identity): true}
	for _, move := range moves {
		move = restrict(move)
		if firstTime(moveSeen, move) {
			p.moves = append(p.moves, move)
		}
	}
	p.roots = []puzzle.Perm{identity}
	rootSeen := map[string]bool{text(p.start): true}
	for _, rotation := range rotations {
		rotation = restrict(rotation)
		if firstTime(rootSeen, permuted(p.start, rotation)) {
			p.roots = append(p.roots, rotation)
		}
	}
	return p
}

// maxShapedDegree is the degree up to which the order of the points is worth finding.
const maxShapedDegree = 64

// pointOrder lists the points round the ring or along the line, if the puzzle is one. Any order is right,
// but in that one a move shifts whole runs of points, and both packed states and blocks are moved faster.
func pointOrder(g *graph.Graph) []uint16 {
	if g.Degree() <= maxShapedDegree {
		if ring := g.Ring(); ring != nil {
			return ring.Order()
		}
		if line := g.Line(); line != nil {
			return line.Order()
		}
	}
	return puzzle.Identity(g.Degree())
}

// restore returns a state in the puzzle's points and the given colours.
func (p *problem) restore(state puzzle.Colouring) puzzle.Colouring {
	whole := slices.Clone(p.whole)
	for _, o := range p.orbits {
		for i, point := range o.points {
			whole[point] = o.colours[state[i]]
		}
		state = state[len(o.points):]
	}
	return whole
}

// lookBack returns how many layers before its own a state's child can lie. A move is undone by its inverse,
// or else by repeating it, and the child can be nearer only by that many moves.
func (p *problem) lookBack() int {
	const all = 1 << 30
	isMove := map[string]bool{}
	for _, move := range p.moves {
		isMove[text(move)] = true
	}
	back := 1
	for _, move := range p.moves {
		if isMove[text(move.Inverse())] {
			continue
		}
		order := move.Order()
		if !order.IsInt64() || order.Int64() > all {
			return all
		}
		back = max(back, int(order.Int64())-1)
	}
	return back
}

// permuted returns the list that has values[from[i]] at i: the state after a move, or a product of moves.
func permuted[S ~[]uint16](values S, from []uint16) S {
	result := make(S, len(from))
	permute(result, values, from)
	return result
}

// permute writes what permuted returns to dst, which may be from but not values.
func permute(dst, values, from []uint16) {
	dst = dst[:len(from)]
	for i, point := range from {
		dst[i] = values[point]
	}
}

// text returns a list in a form that a map can use.
func text(list []uint16) string { return string(appendText(make([]byte, 0, 2*len(list)), list)) }

func appendText(bytes []byte, list []uint16) []byte {
	for _, value := range list {
		bytes = append(bytes, byte(value), byte(value>>8))
	}
	return bytes
}

// firstTime adds a list to a set, and reports whether it is new there.
func firstTime(seen map[string]bool, list []uint16) bool {
	before := len(seen)
	seen[text(list)] = true
	return len(seen) > before
}

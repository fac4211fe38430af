package graph

import (
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A Line is a puzzle whose moves each cut a row of tokens in a few places and join it up differently:
// pancakes, reversals and transposons, signed or not. Its gaps are the neighbours that are not
// neighbours in the goal, counting a fixed token beyond each end.
//
// A move mends at most Cuts gaps, which makes gaps/Cuts a lower bound: the gap bound of pancakes,
// and the breakpoint bound of reversals.
type Line struct {
	Numbering
	Cuts int
	// from is 1 if every move cuts at the left end, as a pancake flip does. That end is then left out.
	from     int
	oriented bool               // no move turns tokens round, so neighbours must also be in order
	gaps     [4 * maxLine]uint8 // by the difference of two tokens
	changes  []change
	joining  [][]puzzle.Move // at a·(n+2)+b, the moves that make those positions neighbours
	onlyTop  bool            // every join is of the first token
}

// A change is a move's cuts, each between a position and the next, and the positions that it joins.
// Positions count from 1, with the ends at 0 and n+1.
type change struct {
	count int
	cuts  [maxCuts]uint16
	joins [maxCuts][2]uint16
}

// A line has at most maxLine points, and its moves make at most maxCuts cuts.
const maxCuts, maxLine = 3, 1024

// mayBeLine wants about a move per position or more, since with fewer the count of gaps is a poor guide.
func (g *Graph) mayBeLine() bool {
	return g.Degree() <= maxLine && len(g.Active) >= max(3, g.Degree()/2)
}

func (g *Graph) findLine() *Line {
	n := g.Degree()
	if !g.mayBeLine() || g.Ring() != nil {
		return nil
	}
	if s := g.Shape(); s != nil && len(s.order) == n {
		return newLine(g.renumbered(s.order))
	}
	return newLine(g.renumbered(g.lineOrder()))
}

// newLine returns nil if some move makes too many cuts in the standard numbering.
func newLine(numbering Numbering) *Line {
	g := numbering.Standard
	n := g.Degree()
	l := &Line{
		Numbering: numbering,
		from:      1,
		oriented:  true,
		onlyTop:   true,
		changes:   make([]change, g.Count(g.Forward)),
		joining:   make([][]puzzle.Move, (n+2)*(n+2)),
	}
	for _, m := range g.Active {
		p := g.Perm(m)
		if p[0] == 0 {
			l.from = 0
		}
		for i := range n - 2 {
			if p[i] == p[i+1]+1 && p[i+1] == p[i+2]+1 { // three tokens in reverse
				l.oriented = false
			}
		}
	}
	for i := range l.gaps {
		if i != 1 && (i != len(l.gaps)-1 || l.oriented) {
			l.gaps[i] = 1
		}
	}
	for _, m := range g.Active {
		if !l.addMove(m) {
			return nil
		}
	}
	return l
}

func (l *Line) addMove(m puzzle.Move) bool {
	n, c := l.Standard.Degree(), &l.changes[m]
	order := []uint16{0}
	for _, from := range l.Standard.Perm(m) {
		order = append(order, from+1)
	}
	order = append(order, uint16(n+1))
	kept := make([]bool, n+1)
	for i := l.from; i <= n; i++ {
		a, b := order[i], order[i+1]
		if l.gap(a, b) == 0 {
			kept[min(a, b)] = true
			continue
		}
		if c.count == maxCuts {
			return false
		}
		c.joins[c.count] = [2]uint16{a, b}
		c.count++
		l.onlyTop = l.onlyTop && a == 1 && !l.oriented
		l.joining[int(a)*(n+2)+int(b)] = append(l.joining[int(a)*(n+2)+int(b)], m)
		if !l.oriented {
			l.joining[int(b)*(n+2)+int(a)] = append(l.joining[int(b)*(n+2)+int(a)], m)
		}
	}
	for i, cut := l.from, 0; i <= n; i++ {
		if !kept[i] {
			c.cuts[cut] = uint16(i)
			cut++
		}
	}
	l.Cuts = max(l.Cuts, c.count)
	return true
}

// Flips returns, for a stack of pancakes, the move that turns over each number of points or -1. For
// any other line it returns nil.
func (l *Line) Flips() []int {
	flips := slices.Repeat([]int{-1}, l.Standard.Degree()+1)
	for _, m := range l.Standard.Active {
		p, flip := l.Standard.Perm(m), puzzle.Identity(l.Standard.Degree())
		slices.Reverse(flip[:p[0]+1])
		if !slices.Equal(p, flip) {
			return nil
		}
		flips[p[0]+1] = int(m)
	}
	return flips
}

// gap is 1 or 0. It is a look-up because a branch here could not be predicted.
func (l *Line) gap(a, b uint16) int { return int(l.gaps[(b-a)%uint16(len(l.gaps))]) }

package ringbeam

import (
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// lookUps is the scratch space for finding nodes in the ball.
type lookUps struct {
	rows, userRows kernel.Rows
	hashes         []uint64
	picked, hits   []int
	probe          states.Probe
	// names has the ring's name of the token that belongs at i, round and round, for each ending.
	names [2][]uint16
}

// A lookUpBatch of nodes waits for memory together. No token of theirs is more than maxLaps from home.
const lookUpBatch, maxLaps = 64, 4

func newLookUps(f *frame) lookUps {
	g := f.ring.Standard
	return lookUps{
		rows:     slices.Repeat(g.Identity(), lookUpBatch),
		userRows: g.Make(lookUpBatch),
		hashes:   make([]uint64, lookUpBatch),
		names:    [2][]uint16{slices.Repeat(f.real[0], 2*maxLaps), slices.Repeat(f.real[1], 2*maxLaps)},
	}
}

// A finish is the way from a node to the goal: a turn in the frame's moves, or a path from the ball.
type finish struct {
	index      int // of the node, or -1
	turn, rest puzzle.Word
}

// shortestFinish returns the shortest known way from a layer to the goal, if it has fewer moves than limit.
func (p *pass) shortestFinish(l *layer, limit int) finish {
	g := p.ring.Standard
	best := finish{index: -1}
	lookUp := func() {
		rows := p.ring.Out(p.userRows, g.Span(p.rows, 0, len(p.picked)))
		g.Hash(p.hashes, rows)
		p.hits = p.ball.Sift(p.hits[:0], p.hashes[:len(p.picked)])
		for _, hit := range p.hits {
			if rest, ok := p.ball.Find(&p.probe, g.Row(rows, hit)); ok && len(rest) < limit {
				best, limit = finish{index: p.picked[hit], rest: rest}, len(rest)
			}
		}
		p.picked = p.picked[:0]
	}
	// At best every other move is a reversal that removes all its inversions; few paths come near that.
	near := int32((p.ball.Radius() + 1) * (p.k*(p.k-1) + 4) / 10)
	near = min(near, int32(maxLaps/2*p.n))
	for i := range l.nodes {
		node := &l.nodes[i]
		if node.inversions > near {
			continue
		}
		if node.inversions == 0 && node.mirrored == node.ending {
			if turn := p.turn(int(node.home) - int(node.cursor)); len(turn) < limit {
				best, limit = finish{index: i, turn: turn}, len(turn)
			}
		}
		p.rollUp(g.Row(p.rows, len(p.picked)), node, l.travel[i*p.n:(i+1)*p.n])
		p.picked = append(p.picked, i)
		if len(p.picked) == lookUpBatch {
			lookUp()
		}
	}
	lookUp()
	return best
}

// rollUp writes the state that a node stands for, over a row whose padding is in place.
func (p *pass) rollUp(row kernel.Rows, node *node, travel []int16) {
	g, names := p.ring.Standard, p.names[node.ending]
	at := int(node.cursor)
	first := maxLaps*p.n + at - int(node.home)
	for i, position := range p.real[node.mirrored] {
		g.Set(row, int(position), names[first+i+int(travel[at])])
		at++
		if at == len(travel) {
			at = 0
		}
	}
}

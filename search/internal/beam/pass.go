package beam

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

const (
	// About half of the best children are the same states by other ways.
	sparePerNode = 2
	// Seen has seenPerNode slots for each place, so it remembers about the last dozen layers.
	seenPerNode = 12
	// A layer takes layerWork, however narrow it is.
	layerWork = 4000
	// A pass is stuck after stallLayers, plus a quarter of its depth, without a better score.
	stallLayers = 12
	// maxOpenings of its best states are then handed on.
	maxOpenings = 64
	// maxWatched states of a layer, the best, are checked for being within the wildcards.
	maxWatched = 4096
)

// A layer is the nodes of one depth, the best first.
type layer struct {
	states, where kernel.Rows
	scores        []int32
	hashes        []uint64
	// These two are scratch space.
	userStates kernel.Rows
	userHashes []uint64
}

// inUserNumbering returns the layer's states and their hashes as the ball has them.
func (l *layer) inUserNumbering(n graph.Numbering) (kernel.Rows, []uint64) {
	rows := n.Standard.Span(l.states, 0, len(l.scores))
	if !n.Renumbers() {
		return rows, l.hashes
	}
	l.userStates = n.Out(slices.Grow(l.userStates[:0], len(rows)), rows)
	l.userHashes = slices.Grow(l.userHashes[:0], len(l.scores))[:len(l.scores)]
	n.Standard.Hash(l.userHashes, l.userStates)
	return l.userStates, l.userHashes
}

// reserve empties a layer, and makes room for so many bytes of states.
func (l *layer) reserve(bytes int, tracks bool) {
	if cap(l.states) < bytes || tracks && cap(l.where) < bytes {
		l.states = budget.Table[uint8](bytes + bytes/2)
		if tracks {
			l.where = budget.Table[uint8](bytes + bytes/2)
		}
	}
	l.states, l.where = l.states[:cap(l.states)], l.where[:cap(l.where)]
	l.scores, l.hashes = l.scores[:0], l.hashes[:0]
}

// A pass is the Course of a Search.
type pass struct {
	Loop
	search *Search
	g      *graph.Graph
	ball   *states.Ball
	// tracks says whether nodes carry the position of each token.
	tracks        bool
	current, next layer
	scorers       []*scorer // one for each thread
	// tried has the children of the last Try.
	tried       kernel.Rows
	triedHashes []uint64
}

// A scorer takes what one guide says about the children of a node to a bucket.
type scorer struct {
	node Node
	into *Bucket
	// first is the link of the node's first child, and salt varies how ties are settled.
	first, salt uint32
	keep        func(Step, int32)
	_           [64]byte // keeps threads off each other's cache lines
}

func newPass(b *Search) *pass {
	g := b.g
	p := &pass{search: b, g: g, tracks: b.Roots[0].Where != nil, tried: g.Make(Batch)}
	p.Loop = Loop{
		Steps:     b.steps(),
		Threads:   len(b.Guides),
		Spare:     sparePerNode,
		LayerWork: layerWork,
		NodeWork:  150 + g.Stride() + cmp.Or(b.ChildWork, 5)*len(g.Active),
	}
	for range b.Guides {
		s := new(scorer)
		s.keep = func(step Step, score int32) {
			link := s.first + uint32(step)
			s.into.Offer(score<<tieBits|Tie(link+s.salt), link)
		}
		p.scorers = append(p.scorers, s)
	}
	return p
}

// run returns the ways to its best states unless the pass is over, and whether a wider one could do better.
func (p *pass) run(ctx context.Context) (openings []puzzle.Word, narrow bool) {
	b := p.search
	p.ball = b.t.Store.Ball()
	p.current = layer{}
	for _, root := range b.Roots {
		p.current.states = append(p.current.states, root.State...)
		p.current.where = append(p.current.where, root.Where...)
		p.current.scores = append(p.current.scores, b.Guides[0].Score(root))
		p.current.hashes = append(p.current.hashes, p.g.HashOne(root.State))
	}
	p.Begin(len(b.Roots), 1<<14+seenPerNode*b.pacer.Width)
	end := p.Run(ctx, p, &b.pacer)
	if end.Over {
		return nil, end.Narrow
	}
	for i := range min(maxOpenings, p.Len(end.BestDepth)) {
		openings = append(openings, p.path(end.BestDepth, i, nil))
	}
	return openings, end.Narrow || !end.Stuck
}

func (p *pass) Over() bool {
	// A path through a later layer needs more than the ball's radius from this one.
	return p.offerPaths() || p.Depth()+p.ball.Radius()+1 >= p.search.t.Limit()
}

func (p *pass) Distance() int32 { return p.current.scores[0] }

func (p *pass) Patience(bestDepth int) (widen, giveUp int) {
	return math.MaxInt, stallLayers + p.search.Patience + bestDepth/4
}

func (p *pass) Prepare(width int) {
	shared := Node{Limit: p.search.t.Limit(), Coin: p.search.rng.IntN(2) == 0, Seen: p.seen}
	for _, s := range p.scorers {
		s.node, s.salt = shared, uint32(width)
	}
	p.next.reserve(min(width, len(p.current.scores)*int(p.Steps))*p.g.Stride(), p.tracks)
}

func (p *pass) Expand(worker, parent int, into *Bucket) {
	s := p.scorers[worker]
	s.into, s.first = into, uint32(parent)*p.Steps
	n := &s.node
	n.State = p.g.Row(p.current.states, parent)
	if p.tracks {
		n.Where = p.g.Row(p.current.where, parent)
	}
	n.Last = Step(p.Steps)
	if depth := p.Depth(); depth > 0 {
		n.Last = Step(p.links[depth][parent] % p.Steps)
	}
	n.Score = p.current.scores[parent]
	n.Cutoff = into.Cutoff>>tieBits + 1
	p.search.Guides[worker].Children(*n, s.keep)
}

func (p *pass) Try(hashes []uint64, children []Candidate) {
	g := p.g
	for i, c := range children {
		parent, step := p.Split(c.Link)
		p.apply(g.Row(p.tried, i), g.Row(p.current.states, parent), Step(step))
	}
	g.Hash(hashes, g.Span(p.tried, 0, len(children)))
	p.triedHashes = hashes
}

func (p *pass) Take(i int, c Candidate) {
	g, to := p.g, &p.next
	copy(g.Row(to.states, len(to.scores)), g.Row(p.tried, i))
	if p.tracks {
		parent, step := p.Split(c.Link)
		p.apply(g.Row(to.where, len(to.scores)), g.Row(p.current.where, parent), Step(step).opposite())
	}
	to.scores = append(to.scores, c.Score>>tieBits)
	to.hashes = append(to.hashes, p.triedHashes[i])
}

func (p *pass) Descend() { p.current, p.next = p.next, p.current }

func (p *pass) apply(child, parent kernel.Rows, s Step) {
	g := p.g
	if s.onInverse() {
		g.Compose(child, g.Row(g.Backward, int(s.move())), parent)
	} else {
		g.Compose(child, parent, g.Row(g.Forward, int(s.move())))
	}
}

// offerPaths offers the paths through the states of the current layer that are in the ball, or near
// enough to the goal, and reports whether there were any.
func (p *pass) offerPaths() (found bool) {
	t, wildcards := p.search.t, p.search.Wildcards
	rows, hashes := p.current.inUserNumbering(p.search.Numbering)
	var probe states.Probe
	for _, i := range p.ball.Sift(nil, hashes) {
		rest, ok := p.ball.Find(&probe, t.Row(rows, i))
		if !ok {
			continue
		}
		found = true
		if p.Depth()+len(rest) < t.Limit()+wildcards {
			p.offerIfValid(p.path(p.Depth(), i, rest))
		}
	}
	if wildcards == 0 {
		return found
	}
	goal := t.Goal()
	for i := range min(len(hashes), maxWatched) {
		if graph.Differences(t.Row(rows, i), goal) <= wildcards && p.offerIfValid(p.path(p.Depth(), i, nil)) {
			return true
		}
	}
	return found
}

// offerIfValid serves where a path is only likely to be valid. From another root than the start, one
// goal of the ball may stand for a state that the task does not accept.
func (p *pass) offerIfValid(path puzzle.Word) bool {
	b := p.search
	certain := b.Wildcards == 0 && len(b.Roots) == 1
	if !certain && !b.t.Solves(path) {
		return false
	}
	b.t.Offer(path)
	return true
}

// path returns the way to a node, then rest, then the undoing of the moves that were made on the inverse.
func (p *pass) path(depth, node int, rest puzzle.Word) puzzle.Word {
	var head, tail puzzle.Word
	_, steps := p.Way(depth, node)
	for _, s := range steps {
		if step := Step(s); step.onInverse() {
			undo, _ := p.g.Puzzle.Inverse(step.move())
			tail = append(tail, undo)
		} else {
			head = append(head, step.move())
		}
	}
	return slices.Concat(head, rest, graph.Reversed(tail))
}

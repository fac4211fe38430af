package inversions

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/pace"
)

const (
	// An inversion scores inversionWeight. A token that is not home adds up to rampWeight, the more the further
	// right it is. The last inversions then gather at one end, where they can be paired off.
	inversionWeight, rampWeight = 128, 64
	// Find's pass may become stuckWidening times as wide, where it is stuck.
	stuckWidening = 64
	// A pass widens after as many layers without fewer inversions as the circle has places, plus stallLayers.
	// Where it cannot, it gives up after giveUpStalls times as many.
	stallLayers, giveUpStalls = 10, 3
	// maxOpenings of its best states are then handed on.
	maxOpenings = 16
	// seenPerNode is how many hashes are remembered for each place in a layer.
	seenPerNode = 32
	// keptPerNode candidates are kept for each place, since many are states that have been seen.
	keptPerNode = 3
)

// A node's travels are kept apart, in its layer.
type node struct {
	frame      frame
	inversions int32
	// ramp is the sum of the places whose tokens are not home.
	ramp int32
	// hash is the sum of the tokens' keys.
	hash uint64
}

type layer struct {
	nodes   []node
	travels []int16
}

// A pass is the beam.Course of nodes on a circle.
type pass struct {
	*circle
	beam.Loop
	pacer         pace.Pacer
	limit         int
	current, next layer
	// tried has the children of the last Try, and homes what child says about each.
	tried [beam.Batch]node
	homes [beam.Batch][graph.MaxShuffle]int32
	// salt varies how ties are settled.
	salt uint32
}

func newPass(c *circle, rate float64, salt uint32) *pass {
	loop := beam.Loop{
		Steps:     uint32(len(c.moves)),
		Threads:   1,
		Spare:     keptPerNode,
		LayerWork: 1000,
		NodeWork:  100 + c.n + 40*len(c.moves),
	}
	return &pass{circle: c, Loop: loop, pacer: pace.Pacer{Rate: rate}, salt: salt}
}

func (p *pass) nodeBytes(layers int) int64 {
	twoLayers := 2 * (2*p.n + 32)
	candidates := 8 * 3 * keptPerNode // a full bucket, and its sorted copy
	return int64(twoLayers + candidates + 8*seenPerNode + 4*layers)
}

// away is 0 for a token that is home, and else 1.
func away(travel int32) int32 { return int32(uint32(travel|-travel) >> 31) }

// key is a token's part of a hash.
func key(place int, travel int16) uint64 {
	h := (uint64(place)<<16 | uint64(uint16(travel)) + 1) * 0x9e3779b97f4a7c15
	return (h ^ h>>29) * 0xbf58476d1ce4e5b9
}

// run returns a path of fewer than limit moves, or else the ways to its best states if they are worth finishing.
func (p *pass) run(ctx context.Context, r root, limit int) (words []puzzle.Word, solved bool) {
	first := node{frame: r.frame, inversions: int32(r.inversions)}
	for place, travel := range r.travel {
		first.ramp += int32(place) * away(int32(travel))
		first.hash += key(place, travel)
	}
	p.current = layer{[]node{first}, slices.Clone(r.travel)}
	p.limit = limit
	p.Begin(1, 1<<14+seenPerNode*p.pacer.Width)
	end := p.Run(ctx, p, &p.pacer)
	if end.Over && p.Depth() < limit {
		return []puzzle.Word{p.word(r, p.Depth(), p.arrived())}, true
	}
	if p.Depth()+1 >= limit {
		return nil, false
	}
	for i := range min(maxOpenings, p.Len(end.BestDepth)) {
		words = append(words, p.word(r, end.BestDepth, i))
	}
	return words, false
}

// word returns the way to a node, and then the turns that bring its frame home, if there are any.
func (p *pass) word(r root, depth, node int) (word puzzle.Word) {
	_, steps := p.Way(depth, node)
	f := r.frame
	for _, step := range steps {
		word = append(word, p.moves[step].Move)
		f = f.After(p.moves[step].Turn, p.n)
	}
	return append(word, p.turnsHome[f]...)
}

// arrived returns the first node of the current layer that only needs turning, or -1.
func (p *pass) arrived() int {
	return slices.IndexFunc(p.current.nodes, func(n node) bool { return n.inversions == 0 && p.turnsHome[n.frame] != nil })
}

func (p *pass) Over() bool { return p.Depth() >= p.limit || p.arrived() >= 0 }

func (p *pass) Distance() int32 { return p.current.nodes[0].inversions }

func (p *pass) Patience(int) (widen, giveUp int) {
	return p.n + stallLayers, giveUpStalls * (p.n + stallLayers)
}

// window returns the first place of the still circle that a move shuffles in a frame, and how.
func (p *pass) window(f frame, m *move) (first int, s *shuffle) {
	if f.Mirrored {
		return f.Of(m.First+max(0, len(m.From)-1), p.n), &m.seen[1]
	}
	return f.Of(m.First, p.n), &m.seen[0]
}

// child returns the node after a move, but with its parent's hash. It sets homes to where the tokens of the
// window belong, counted from its first place.
func (p *pass) child(n node, travels []int16, m *move, homes *[graph.MaxShuffle]int32) node {
	place, s := p.window(n.frame, m)
	var places [graph.MaxShuffle]int32
	for i := range s.from {
		travel := int32(travels[place])
		homes[i] = travel + int32(i)
		places[i] = int32(place)
		n.ramp -= places[i] * away(travel)
		place++
		if place == p.n {
			place = 0
		}
	}
	for i, from := range s.from {
		n.ramp += places[i] * away(homes[from]-int32(i))
	}
	for _, pair := range s.crossings {
		n.inversions += (homes[pair[1]]-homes[pair[0]])>>31 | 1 // -1 if they were inverted
	}
	n.frame = n.frame.After(m.Turn, p.n)
	return n
}

func (p *pass) travels(node int) []int16 { return p.current.travels[node*p.n:][:p.n] }

func (p *pass) Prepare(int) { p.next.nodes, p.next.travels = p.next.nodes[:0], p.next.travels[:0] }

func (p *pass) Expand(_, parent int, into *beam.Bucket) {
	perRamp := rampWeight / float32(p.n)
	n, travels := p.current.nodes[parent], p.travels(parent)
	for i := range p.moves {
		child := p.child(n, travels, &p.moves[i], &p.homes[0])
		link := uint32(parent*len(p.moves) + i)
		score := inversionWeight*child.inversions + int32(perRamp*float32(child.ramp))
		into.Offer(score+beam.Tie(link+p.salt), link)
	}
}

func (p *pass) Try(hashes []uint64, children []beam.Candidate) {
	for c, candidate := range children {
		parent, step := p.Split(candidate.Link)
		n, travels, homes := p.current.nodes[parent], p.travels(parent), &p.homes[c]
		child := p.child(n, travels, &p.moves[step], homes)
		first, s := p.window(n.frame, &p.moves[step])
		for i, from := range s.from {
			place := (first + i) % p.n
			child.hash += key(place, int16(homes[from])-int16(i)) - key(place, travels[place])
		}
		p.tried[c], hashes[c] = child, child.hash+key(p.n+index(child.frame), 0)
	}
}

func (p *pass) Take(c int, candidate beam.Candidate) {
	parent, step := p.Split(candidate.Link)
	p.next.nodes = append(p.next.nodes, p.tried[c])
	p.next.travels = append(p.next.travels, p.travels(parent)...)
	own := p.next.travels[len(p.next.travels)-p.n:]
	first, s := p.window(p.current.nodes[parent].frame, &p.moves[step])
	for i, from := range s.from {
		own[(first+i)%p.n] = int16(p.homes[c][from]) - int16(i)
	}
}

func (p *pass) Descend() {
	p.current, p.next = p.next, p.current
	p.salt = p.salt*0x9e3779b1 + 1
}

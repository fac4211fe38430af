package inversions

import (
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/pace"
)

const (
	// An inversion scores inversionWeight. A token that is not home adds up to rampWeight, the more the further
	// right it is. The last inversions then gather at one end, where they can be paired off.
	inversionWeight, rampWeight = 128, 64
	// Up to tieBits bits that look random are added too.
	tieBits = 3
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

// A pass is a beam whose nodes carry more than a state, so it cannot use the shared loop.
type pass struct {
	*circle
	pacer         pace.Pacer
	current, next layer
	bucket        beam.Bucket
	seen          beam.Seen
	// links has, by depth, each node's parent times the number of moves, plus its move.
	links [][]uint32
	// salt varies how ties are settled.
	salt uint32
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
	p.seen = p.seen.Reset(1<<14 + seenPerNode*p.pacer.Width)
	p.links = [][]uint32{nil}

	patience := p.n + stallLayers
	var best []node
	var bestDepth, widened int
	least := int32(math.MaxInt32)
	for depth := 0; depth < limit && ctx.Err() == nil && len(p.current.nodes) > 0; depth++ {
		for i, n := range p.current.nodes {
			if n.inversions == 0 && p.turnsHome[n.frame] != nil {
				return []puzzle.Word{append(p.word(depth, i), p.turnsHome[n.frame]...)}, true
			}
		}
		if own := p.current.nodes[0].inversions; own < least {
			least, bestDepth = own, depth
			best = append(best[:0], p.current.nodes[:min(maxOpenings, len(p.current.nodes))]...)
		}
		if depth-max(bestDepth, widened) > patience && p.pacer.Widen() {
			widened = depth
		}
		if depth-max(bestDepth, widened) > giveUpStalls*patience {
			break
		}
		nodes := len(p.current.nodes)
		p.advance(ctx, p.pacer.Width)
		p.pacer.Step(depth, nodes)
	}
	if len(p.links) >= limit {
		return nil, false
	}
	for i, n := range best {
		words = append(words, append(p.word(bestDepth, i), p.turnsHome[n.frame]...))
	}
	return words, false
}

func (p *pass) word(depth, node int) puzzle.Word {
	word := make(puzzle.Word, depth)
	for ; depth > 0; depth-- {
		link := int(p.links[depth][node])
		word[depth-1], node = p.moves[link%len(p.moves)].Move, link/len(p.moves)
	}
	return word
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

// advance replaces the current layer by the next.
func (p *pass) advance(ctx context.Context, width int) {
	var homes [graph.MaxShuffle]int32
	perRamp := rampWeight / float32(p.n)
	p.bucket.Reset(math.MaxInt32)
	nodeWork := 100 + p.n + 40*len(p.moves)
	clock.Spend(ctx, 1000+nodeWork*(len(p.current.nodes)%1024))
	for parent, n := range p.current.nodes {
		if parent%1024 == 1023 && clock.Spend(ctx, 1024*nodeWork) {
			break
		}
		travels := p.current.travels[parent*p.n:][:p.n]
		for i := range p.moves {
			child := p.child(n, travels, &p.moves[i], &homes)
			link := uint32(parent*len(p.moves) + i)
			tie := int32((link + p.salt) * 0x9e3779b1 >> (32 - tieBits))
			score := inversionWeight*child.inversions + int32(perRamp*float32(child.ramp))
			p.bucket.Offer(score+tie, link)
		}
		if len(p.bucket.Items) > 2*keptPerNode*width {
			p.bucket.Keep(keptPerNode * width)
		}
	}
	p.bucket.Keep(keptPerNode * width)
	p.salt = p.salt*0x9e3779b1 + 1

	p.next.nodes, p.next.travels = p.next.nodes[:0], p.next.travels[:0]
	links := make([]uint32, 0, min(width, len(p.bucket.Items)))
	for _, c := range p.bucket.Sorted() {
		if len(links) < width && p.add(int(c.Link)/len(p.moves), &p.moves[int(c.Link)%len(p.moves)]) {
			links = append(links, c.Link)
		}
	}
	p.links = append(p.links, links)
	p.current, p.next = p.next, p.current
}

// add puts a child in the next layer, and reports whether it is new.
func (p *pass) add(parent int, m *move) bool {
	var homes [graph.MaxShuffle]int32
	n, travels := p.current.nodes[parent], p.current.travels[parent*p.n:][:p.n]
	child := p.child(n, travels, m, &homes)
	first, s := p.window(n.frame, m)
	for i, from := range s.from {
		place := (first + i) % p.n
		child.hash += key(place, int16(homes[from])-int16(i)) - key(place, travels[place])
	}
	if !p.seen.Add(child.hash + key(p.n+index(child.frame), 0)) {
		return false
	}
	p.next.nodes = append(p.next.nodes, child)
	p.next.travels = append(p.next.travels, travels...)
	own := p.next.travels[len(p.next.travels)-p.n:]
	for i, from := range s.from {
		own[(first+i)%p.n] = int16(homes[from]) - int16(i)
	}
	return true
}

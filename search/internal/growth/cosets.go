package growth

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/internal/perm"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// cosets is a space in which a move takes a whole block to one other block.
//
// Cut the group's stabiliser chain in two. The places of the upper levels' tokens are the block: for 13
// tokens, say, where the first 6 are. The other 7 lie in the remaining places in one of 5,040 patterns, which
// is the bit. A move takes the 6 places to 6 others whatever the pattern is, and it changes every pattern
// by one element of the lower levels' subgroup, which a small table can do. So no state is ever unranked.
//
// In symbols, each block has a frame: an element that gives each token a place. The pattern of a state is
// state∘frame, the colour at the frame's place for each token. Of all the elements that put the upper
// tokens in the block's places, the frame is the one that gives the lower tokens the earliest places. Then
// a move that keeps the order of those places changes no pattern, and few tables are ever needed.
//
// The chain follows the group, so only even permutations are numbered where all moves are even, and orbits
// and oriented pieces need no care. Tokens of equal colour must all be lower ones.
type cosets struct {
	problem      *problem
	upper, lower []level
	patterns     []puzzle.Colouring
	// colours is the start as the patterns see it: with all colours different, if that hides nothing.
	// original has the problem's colour for each of those.
	colours  puzzle.Colouring
	original []uint16
	bitOf    map[string]uint16 // by the text of a pattern
	// repTables has, for each lower level and representative, the bit of pattern∘rep by the bit of the pattern.
	repTables [][][]uint16

	// tables has an entry for each element of the lower subgroup, which is filled on first use.
	tables []atomic.Pointer[table]
	// edges has an entry for each block and move, if there was memory for that.
	edges []edge
}

const (
	// A block has at most maxBits, so that it and its table stay in a core's first cache.
	// With fewer than minBits, moving it costs more than moving its states one by one.
	minBits, maxBits = 48, 5040
	// maxLowerOrder lets an element of the lower subgroup be a uint16.
	maxLowerOrder = 1 << 16
	// maxBlocks lets an edge name a block in 32 bits.
	maxBlocks = 1 << 32
	// maxCosetDegree keeps the chain and the patterns quick to find.
	maxCosetDegree = 256
	// tableShare is the most of the memory budget that tables may need, as a divisor.
	tableShare = 16
)

// newCosets returns nil if the problem does not suit.
func newCosets(ctx context.Context, p *problem, memory int64) *cosets {
	if len(p.start) > maxCosetDegree {
		return nil
	}
	// Tokens that have their colour to themselves come first, since only they can be upper ones.
	var single, repeated []uint16
	point := uint16(0)
	for _, o := range p.orbits {
		for range o.points {
			if o.counts[p.start[point]] == 1 {
				single = append(single, point)
			} else {
				repeated = append(repeated, point)
			}
			point++
		}
	}
	generators := perm.Plain(slices.Concat(p.moves, p.roots))
	levels := smallChain(ctx, slices.Concat(single, repeated), generators)
	if len(levels) == 0 {
		return nil
	}
	s := &cosets{problem: p, colours: p.start, original: puzzle.Identity(len(p.start))}
	if repeated != nil && rigid(ctx, p, generators) {
		s.colours, s.original = puzzle.Colouring(puzzle.Identity(len(p.start))), p.start
		repeated = nil
	}
	for cut := range levels {
		s.upper, s.lower = levels[:cut], levels[cut:]
		if orderOf(s.lower) <= maxLowerOrder && s.findPatterns(ctx) {
			shape := s.shape()
			if shape.bits < minBits || shape.states > maxStates || shape.blocks > maxBlocks {
				return nil
			}
			if shape.tableBytes <= memory/tableShare {
				return s
			}
		}
		if slices.Contains(repeated, levels[cut].Point) {
			break
		}
	}
	return nil
}

// rigid reports whether it is known that only the identity leaves the start as it is.
func rigid(ctx context.Context, p *problem, generators []group.Perm) bool {
	isRigid, _ := group.New(len(p.start), generators).Rigid(ctx, p.start) // false after an error
	return isRigid
}

// findPatterns lists the orbit of the start under the lower subgroup, and reports whether it fits in a block.
func (s *cosets) findPatterns(ctx context.Context) bool {
	s.patterns = []puzzle.Colouring{s.colours}
	s.bitOf = map[string]uint16{text(s.colours): 0}
	s.repTables = nil
	for _, l := range s.lower {
		s.repTables = append(s.repTables, make([][]uint16, len(l.Reps)))
	}
	next := make(puzzle.Colouring, len(s.colours))
	var key []byte
	for bit := 0; bit < len(s.patterns); bit++ {
		for i, l := range s.lower {
			for r, rep := range l.Reps {
				permute(next, s.patterns[bit], rep)
				key = appendText(key[:0], next)
				to, known := s.bitOf[string(key)]
				if !known {
					to = uint16(len(s.patterns))
					s.bitOf[string(key)] = to
					s.patterns = append(s.patterns, slices.Clone(next))
				}
				s.repTables[i][r] = append(s.repTables[i][r], to)
			}
		}
		if len(s.patterns) > maxBits || ctx.Err() != nil {
			return false
		}
	}
	return true
}

func (s *cosets) shape() shape {
	blocks, bits := orderOf(s.upper), len(s.patterns)
	edges := int64(blocks) * int64(len(s.problem.moves))
	tables := min(edges, int64(orderOf(s.lower)))
	return shape{
		states:      int64(blocks) * int64(bits),
		blocks:      blocks,
		bits:        bits,
		tableBytes:  tables * 2 * 2 * int64(bits), // two lists of uint16
		preparation: edges,
	}
}

func (s *cosets) prepare(ctx context.Context, threads int, lease *budget.Lease) error {
	s.tables = make([]atomic.Pointer[table], orderOf(s.lower))
	blocks, moves := orderOf(s.upper), len(s.problem.moves)
	if !lease.Take(int64(blocks) * int64(moves) * edgeBytes) {
		return nil // each layer finds the edges again
	}
	edges := make([]edge, blocks*moves)
	const stintEdges = 4096
	_, err := inStints(ctx, threads, 0, blocks, max(1, stintEdges/moves), func(_, from, to int) {
		f := s.newFramer()
		for block := from; block < to; block++ {
			f.findEdges(edges[block*moves:][:moves], block)
		}
	})
	s.edges = edges
	return err
}

func (s *cosets) locate(element puzzle.Perm) (block, bit int) {
	f := s.newFramer()
	copy(f.element, element.Inverse())
	block = f.block()
	f.straighten()
	return block, int(s.bitOf[text(permuted(permuted(s.colours, element), f.element))])
}

func (s *cosets) state(block, bit int) puzzle.Colouring {
	f := s.newFramer()
	f.frameOf(block)
	return permuted(puzzle.Colouring(s.original), permuted(s.patterns[bit], f.element.Inverse()))
}

// An edge says where a block's states come from by one move: from which block, and by which element of the
// lower subgroup a pattern here is turned into the pattern there. The block is in halves to save padding.
type edge struct{ blockHigh, blockLow, element uint16 }

const edgeBytes = 6

func (e edge) block() int { return int(e.blockHigh)<<16 | int(e.blockLow) }

// A framer works on one element of the group, for one thread.
type framer struct {
	*cosets
	element, spare, frame puzzle.Perm
	places                []uint16
}

func (s *cosets) newFramer() *framer {
	n := len(s.colours)
	return &framer{
		cosets:  s,
		element: make(puzzle.Perm, n),
		spare:   make(puzzle.Perm, n),
		frame:   make(puzzle.Perm, n),
		places:  make([]uint16, len(s.upper)),
	}
}

// multiply replaces the element by element∘g.
func (f *framer) multiply(g puzzle.Perm) {
	permute(f.spare, f.element, g)
	f.element, f.spare = f.spare, f.element
}

// block returns the element's block. Its digits are the representatives that the upper levels give.
func (f *framer) block() (block int) {
	places := f.places
	for i := range places {
		places[i] = f.element[f.upper[i].Point]
	}
	for i := range places {
		l := &f.upper[i]
		rep := l.Rank(places[i])
		block = block*len(l.Reps) + rep
		permute(places[i+1:], l.Inverses[rep], places[i+1:])
	}
	return block
}

// straighten makes the element the frame of its block. It returns the member of the lower subgroup that it
// has multiplied by, as a number whose digits are the representatives.
func (f *framer) straighten() (by int) {
	for i := range f.lower {
		l := &f.lower[i]
		// The representative is in the low half, so that the least of these is found without a branch.
		earliest := ^uint32(0)
		for rep, image := range l.Orbit {
			earliest = min(earliest, uint32(f.element[image])<<16|uint32(rep))
		}
		rep := int(uint16(earliest))
		by = by*len(l.Reps) + rep
		if rep > 0 {
			f.multiply(l.Reps[rep])
		}
	}
	return by
}

// frameOf makes the element the frame of a block.
func (f *framer) frameOf(block int) {
	copy(f.element, f.lower[0].Reps[0])
	for _, l := range slices.Backward(f.upper) {
		permute(f.element, l.Reps[block%len(l.Reps)], f.element)
		block /= len(l.Reps)
	}
	f.straighten()
}

// findEdges writes a block's edge for each move. If a move leads from a state to one with the given frame,
// then move∘frame puts the tokens of the earlier state in their places.
func (f *framer) findEdges(edges []edge, block int) {
	f.frameOf(block)
	copy(f.frame, f.element)
	for m, move := range f.problem.moves {
		permute(f.element, move, f.frame)
		from := f.block()
		edges[m] = edge{uint16(from >> 16), uint16(from), uint16(f.straighten())}
	}
}

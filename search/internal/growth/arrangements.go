package growth

import (
	"context"
	"math/big"
	"math/bits"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// arrangements is a space of all the ways to lay out each orbit's colours, whether or not the moves reach them.
// A state must pack into one word.
//
// An automaton ranks a key. It reads a stage of up to 8 bits at a time. Its node is the tokens that have yet to
// be placed, and each step adds the number of arrangements that its value skips. Sixteen zeros and sixteen
// ones are thus ranked by four look-ups.
type arrangements struct {
	packing
	problem *problem
	states  int64

	moves  []packedMove
	stages []stage
	// tails has, for each node of stage tailStage, the rest of every key that passes through it, in order of rank.
	// It makes unranking one look-up for states that are close together.
	tails     [][]uint64
	tailStage int
}

// A stage is some neighbouring points of a key.
type stage struct {
	shift, width uint8
	// options has each node's possible values, in order of rank.
	options [][]option
	// steps is the same by node<<width | value. An entry has option.before above the next stage's node<<width.
	steps []uint64
}

type option struct {
	value  uint64 // in its place in a key
	before int64  // the arrangements that the node's earlier options lead to
	next   int    // a node of the next stage
}

const (
	stageBits = 8
	nodeBits  = 24
	nodeMask  = 1<<nodeBits - 1
	// maxTails keeps the tails within a core's own cache, or nearly.
	maxTails = 1 << 18
	// A block is only a run of ranks here. It has enough to be worth a loop for each move.
	arrangementBits = 1 << 13
)

// newArrangements returns nil if the problem does not suit.
func newArrangements(p *problem) *arrangements {
	states := big.NewInt(1)
	s := &arrangements{packing: newPacking(p), problem: p}
	if s.words > 1 {
		return nil
	}
	for _, o := range p.orbits {
		free := len(o.points)
		for _, count := range o.counts {
			states.Mul(states, new(big.Int).Binomial(int64(free), int64(count)))
			free -= count
		}
	}
	if states.Cmp(big.NewInt(maxStates)) >= 0 {
		return nil
	}
	s.states = states.Int64()
	return s
}

func (s *arrangements) shape() shape {
	return shape{
		states:      s.states,
		blocks:      int((s.states + arrangementBits - 1) / arrangementBits),
		bits:        arrangementBits,
		tableBytes:  8 * min(maxTails, s.states),
		preparation: min(maxTails, s.states) / 8,
	}
}

func (s *arrangements) prepare(_ context.Context, _ int, lease *budget.Lease) error {
	for _, move := range s.problem.moves {
		s.moves = append(s.moves, s.packMove(move))
	}
	s.findStages()
	// From the last stage back, each node's number of arrangements is the sum over its options.
	counts, nextWidth := []int64{1}, uint8(0)
	for i := range slices.Backward(s.stages) {
		st := &s.stages[i]
		entries := len(st.options) << st.width
		if entries > nodeMask || !lease.Take(8*int64(entries)) {
			return budget.ErrMemory
		}
		counts = st.number(counts, nextWidth)
		nextWidth = st.width
	}
	s.findTails()
	return nil
}

// findStages lists the nodes and options of each stage.
func (s *arrangements) findStages() {
	// A stock has the number of tokens left for each colour of each orbit. A point draws from its orbit's part.
	type stock = []uint16
	var full stock
	var parts [][2]int
	for _, o := range s.problem.orbits {
		parts = append(parts, slices.Repeat([][2]int{{len(full), len(full) + len(o.counts)}}, len(o.points))...)
		for _, count := range o.counts {
			full = append(full, uint16(count))
		}
	}
	nodes := []stock{full}
	for first := 0; first < len(s.fields); {
		st := stage{shift: s.fields[first].shift}
		end := first
		for ; end < len(s.fields) && st.width+s.fields[end].width <= stageBits; end++ {
			st.width += s.fields[end].width
		}
		var nextNodes []stock
		numberOf := map[string]int{}
		var options []option
		var draw func(left stock, point int, value uint64)
		draw = func(left stock, point int, value uint64) {
			if point == end {
				key := text(left)
				if _, known := numberOf[key]; !known {
					numberOf[key] = len(nextNodes)
					nextNodes = append(nextNodes, slices.Clone(left))
				}
				options = append(options, option{value: value, next: numberOf[key]})
				return
			}
			own := left[parts[point][0]:parts[point][1]]
			for colour := range own {
				if own[colour] > 0 {
					own[colour]--
					draw(left, point+1, value|uint64(colour)<<s.fields[point].shift)
					own[colour]++
				}
			}
		}
		for _, node := range nodes {
			options = nil
			draw(node, first, 0)
			st.options = append(st.options, options)
		}
		s.stages = append(s.stages, st)
		nodes, first = nextNodes, end
	}
}

// number fills in the ranks of a stage. Given the number of arrangements from each node of the next stage,
// it returns those from its own.
func (st *stage) number(nextCounts []int64, nextWidth uint8) []int64 {
	counts := make([]int64, len(st.options))
	st.steps = make([]uint64, len(st.options)<<st.width)
	for node, options := range st.options {
		for i, o := range options {
			options[i].before = counts[node]
			st.steps[node<<st.width|int(o.value>>st.shift)] = uint64(counts[node])<<nodeBits | uint64(o.next<<nextWidth)
			counts[node] += nextCounts[o.next]
		}
	}
	return counts
}

// findTails makes the tails as long as maxTails allows.
func (s *arrangements) findTails() {
	s.tails, s.tailStage = [][]uint64{{0}}, len(s.stages)
	for ; s.tailStage > 0; s.tailStage-- {
		var longer [][]uint64
		total := 0
		for _, options := range s.stages[s.tailStage-1].options {
			var tails []uint64
			for _, o := range options {
				total += len(s.tails[o.next])
				if total > maxTails {
					return
				}
				for _, tail := range s.tails[o.next] {
					tails = append(tails, o.value|tail)
				}
			}
			longer = append(longer, tails)
		}
		s.tails = longer
	}
}

// rank writes the rank of each key, shifted up by nodeBits.
func (s *arrangements) rank(ranks, keys []uint64) {
	ranks = ranks[:len(keys)]
	clear(ranks)
	for _, st := range s.stages {
		steps := st.steps
		shift := st.shift % 64
		mask := uint64(1)<<st.width - 1
		for i, key := range keys {
			ranks[i] = ranks[i]&^nodeMask + steps[ranks[i]&nodeMask|key>>shift&mask]
		}
	}
}

// A head is the keys that differ only in their tails. Their ranks are consecutive.
type head struct {
	first int64
	value uint64
	tails []uint64
}

func (s *arrangements) headOf(rank int64) (h head) {
	node := 0
	for _, st := range s.stages[:s.tailStage] {
		options := st.options[node]
		o := options[sort.Search(len(options), func(i int) bool { return h.first+options[i].before > rank })-1]
		h.first += o.before
		h.value |= o.value
		node = o.next
	}
	h.tails = s.tails[node]
	return h
}

func (s *arrangements) locate(element puzzle.Perm) (block, bit int) {
	var ranks [1]uint64
	s.rank(ranks[:], s.pack(permuted(s.problem.start, element)))
	rank := int(ranks[0] >> nodeBits)
	return rank / arrangementBits, rank % arrangementBits
}

func (s *arrangements) state(block, bit int) puzzle.Colouring {
	rank := int64(block*arrangementBits + bit)
	h := s.headOf(rank)
	return s.unpack([]uint64{h.value | h.tails[rank-h.first]})
}

// The expander pushes: it marks the children of a block's frontier, wherever they are.
func (s *arrangements) expander(a *array) func(block int) int {
	const batch = 512 // keys that go through each loop together, within the first cache
	var parents []uint64
	var children, ranks [batch]uint64
	return func(block int) (marked int) {
		if a.tallies[block].frontier == 0 {
			return 0
		}
		parents = s.appendFrontier(parents[:0], a, block)
		for some := range slices.Chunk(parents, batch) {
			for _, move := range s.moves {
				move.apply(children[:], some, 1)
				s.rank(ranks[:], children[:len(some)])
				marked += markNew(a, ranks[:len(some)])
			}
		}
		return marked
	}
}

func (s *arrangements) appendFrontier(keys []uint64, a *array, block int) []uint64 {
	var h head
	cells := a.block(block)
	for i := range cells {
		for word := cells[i].frontier(); word != 0; word &= word - 1 {
			rank := int64(block*arrangementBits + 64*i + bits.TrailingZeros64(word))
			if rank-h.first >= int64(len(h.tails)) {
				h = s.headOf(rank)
			}
			keys = append(keys, h.value|h.tails[rank-h.first])
		}
	}
	return keys
}

// markNew marks those states that have not been reached, and overwrites their ranks.
func markNew(a *array, ranks []uint64) (marked int) {
	// This loop has no branch that depends on a cell, so that it can wait for many cells at once.
	for _, shifted := range ranks {
		rank := shifted >> nodeBits
		c := &a.cells[rank/64]
		ranks[marked] = rank
		marked += int(^(c.outer | atomic.LoadUint64(&c.inner)) >> (rank % 64) & 1)
	}
	for _, rank := range ranks[:marked] {
		atomic.OrUint64(&a.cells[rank/64].inner, 1<<(rank%64))
		a.noteMarks(int(rank / arrangementBits))
	}
	return marked
}

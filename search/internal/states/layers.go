package states

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

const (
	// shards is fixed, so that the order of states does not depend on the number of threads.
	shards = 16
	// A thread expands blockBytes of children at a time, and waveBlocks of those are held at once. Where
	// the children of one state are more, a block is larger, and fewer are held.
	blockBytes = 128 << 10
	waveBlocks = 32
)

// Layers is a breadth-first search: all states within some distance of its roots, by distance.
type Layers struct {
	g          *graph.Graph
	step, undo kernel.Rows // a row per move
	shards     []shard     // a power of two of them
	sizes      []int64
	lease      *budget.Lease
	blocks     []*block
}

type shard struct {
	Set
	moves  []puzzle.Move // the move that first reached each state
	starts []int         // the first id of each layer, and the end of the last
}

// A block is children on their way to the shards.
type block struct {
	rows    kernel.Rows
	hashes  []uint64
	byShard [shards][]uint64
	ids     [shards][]int32
}

// NewLayers starts a search along the moves, or with backward against them. It takes its memory
// from lease, which it must have to itself.
func NewLayers(g *graph.Graph, roots kernel.Rows, backward bool, lease *budget.Lease) *Layers {
	s := newLayers(g, roots, backward, shards)
	s.lease = lease
	return s
}

func newLayers(g *graph.Graph, roots kernel.Rows, backward bool, shards int) *Layers {
	s := &Layers{g: g, step: g.Forward, undo: g.Backward, shards: make([]shard, shards)}
	if backward {
		s.step, s.undo = s.undo, s.step
	}
	for i := range s.shards {
		s.shards[i] = shard{Set: Set{l: g.Layout}, starts: []int{0}}
	}
	for i := range g.Count(roots) {
		hash := g.HashOne(g.Row(roots, i))
		s.shardOf(hash).add(g.Row(roots, i), hash, 0)
	}
	s.closeLayer()
	return s
}

func (s *Layers) shardOf(hash uint64) *shard { return &s.shards[hash&uint64(len(s.shards)-1)] }

func (sh *shard) add(state kernel.Rows, hash uint64, m puzzle.Move) (isNew bool) {
	isNew = sh.Add(state, hash)
	if isNew {
		sh.moves = append(sh.moves, m)
	}
	return isNew
}

func (s *Layers) closeLayer() {
	size := 0
	for i := range s.shards {
		sh := &s.shards[i]
		size += sh.Len() - sh.starts[len(sh.starts)-1]
		sh.starts = append(sh.starts, sh.Len())
	}
	s.sizes = append(s.sizes, int64(size))
}

// Sizes returns the number of states at each distance. A last 0 means that there are no more.
func (s *Layers) Sizes() []int64 { return s.sizes }

// Depth returns the distance of the last layer.
func (s *Layers) Depth() int { return len(s.sizes) - 1 }

// Frontier returns the last layer, in runs of at most so many states.
func (s *Layers) Frontier(most int) []kernel.Rows { return s.Layer(s.Depth(), most) }

// Layer returns the states at one distance, in runs of at most so many.
func (s *Layers) Layer(depth, most int) (runs []kernel.Rows) {
	for i := range s.shards {
		sh := &s.shards[i]
		runs = slices.AppendSeq(runs,
			slices.Chunk(s.g.Span(sh.rows, sh.starts[depth], sh.starts[depth+1]), max(1, most)*s.g.Stride()))
	}
	return runs
}

// Grow adds a layer. After an error, the earlier layers are whole but it must not be called again.
func (s *Layers) Grow(ctx context.Context, threads int) error {
	g := s.g
	active := g.ActiveRows(s.step)
	if s.sizes[s.Depth()]*int64(len(active)) < blockBytes {
		threads = 1
	}
	blockSize := max(blockBytes, len(active))
	blocks := max(1, waveBlocks*blockBytes/blockSize)
	for wave := range slices.Chunk(s.Frontier(blockBytes/max(1, len(active))), blocks) {
		states := g.Count(wave[0]) * len(wave) * len(g.Active)
		if clock.Spend(ctx, states*(200+2*g.Stride())) {
			return ctx.Err()
		}
		if !s.lease.Resize(s.bytes() + 3*int64(blockSize)*int64(len(s.blocks))) {
			return budget.ErrMemory
		}
		for len(s.blocks) < len(wave) {
			s.blocks = append(s.blocks, new(block))
		}
		kernel.Parallel(threads, len(wave), func(_, i int) { s.blocks[i].fill(g, wave[i], active) })
		kernel.Parallel(threads, shards, func(_, i int) {
			for _, b := range s.blocks[:len(wave)] {
				s.shards[i].take(g, b, i)
			}
		})
	}
	s.closeLayer()
	return nil
}

// bytes includes a quarter more, for the copies that growing tables leave behind.
func (s *Layers) bytes() (total int64) {
	for i := range s.shards {
		total += s.shards[i].Bytes() + 2*int64(cap(s.shards[i].moves))
	}
	return total + total/4
}

func (b *block) fill(g *graph.Graph, parents, active kernel.Rows) {
	count := g.Count(parents) * len(g.Active)
	b.rows = slices.Grow(b.rows[:0], count*g.Stride())[:count*g.Stride()]
	b.hashes = slices.Grow(b.hashes[:0], count)[:count]
	for i := range g.Count(parents) {
		g.Compose(b.rows[i*len(active):], g.Row(parents, i), active)
	}
	g.Hash(b.hashes, b.rows)
	for i := range shards {
		b.byShard[i], b.ids[i] = b.byShard[i][:0], b.ids[i][:0]
	}
	for id, hash := range b.hashes {
		i := hash % shards
		b.byShard[i] = append(b.byShard[i], hash)
		b.ids[i] = append(b.ids[i], int32(id))
	}
}

func (sh *shard) take(g *graph.Graph, b *block, number int) {
	hashes := b.byShard[number]
	for i, id := range b.ids[number] {
		if i%batch == 0 {
			kernel.Prefetch(sh.index.slots, hashes[i:min(len(hashes), i+batch)])
		}
		sh.add(g.Row(b.rows, int(id)), hashes[i], g.Active[uint32(id)%uint32(len(g.Active))])
	}
}

// Has reports whether the search has reached a state.
func (s *Layers) Has(state kernel.Rows, hash uint64) bool {
	return s.shardOf(hash).Find(state, hash) >= 0
}

// Prefetch prepares for calls of Has.
func (s *Layers) Prefetch(hashes []uint64) {
	for i, hash := range hashes {
		kernel.Prefetch(s.shardOf(hash).index.slots, hashes[i:i+1])
	}
}

// LastMove returns the move that first reached a state that the search has, unless it is a root.
func (s *Layers) LastMove(state kernel.Rows) (m puzzle.Move, ok bool) {
	hash := s.g.HashOne(state)
	sh := s.shardOf(hash)
	id := sh.Find(state, hash)
	return sh.moves[id], id >= sh.starts[1]
}

// Path returns the moves from a root to a state that the search has.
func (s *Layers) Path(state kernel.Rows) (path puzzle.Word) {
	scratch := s.g.Make(2)
	for m, ok := s.LastMove(state); ok; m, ok = s.LastMove(state) {
		parent := s.g.Row(scratch, len(path)%2)
		s.g.Compose(parent, state, s.g.Row(s.undo, int(m)))
		path = append(path, m)
		state = parent
	}
	slices.Reverse(path)
	return path
}

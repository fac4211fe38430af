package growth

import (
	"context"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// hashed is a search that keeps packed states in hash sets. It holds only the layers that a child can lie in:
// three, if every move has an inverse.
//
// A layer is made in waves. First the threads each expand a piece of the last layer, and sort its children
// by shard. Then they each take a shard, and add its children from all pieces. A wave grows with the set, so
// that a shard is worth bringing into the cache whole, and no look-up waits for main memory.
//
// states.Layers gives paths, so it keeps all layers, unpacked. To depth 21 on TopSpin(20,4) it takes twice the
// processor time of this search, and 307 MB against 127.
type hashed struct {
	packing
	moves    []packedMove
	lookBack int
	threads  int
	lease    *budget.Lease
	// report is given the number of states that have been reached.
	report func(states int64)

	shards []shard // a power of two of them
	sizes  []int64

	pieceKeys int // the most parents in a piece
	wave      []*piece
	scratch   []scratch // one for each thread
}

const (
	// The number of shards does not depend on the number of threads, so neither does the order of states.
	shardBits = 8
	maxShards = 1 << shardBits
	// A piece's children fit in a core's own cache.
	pieceWords = 32 << 10
	// A wave has half as many children as there are keys, or minWaveWords if that is more. It takes no more than
	// one part in waveShare of the memory budget.
	minWaveWords = 8 * pieceWords
	waveShare    = 8
	// layerBytes is what a layer's size costs to keep and to send. It matters in a graph that is one long cycle.
	layerBytes = 32
)

type shard struct {
	keySet
	// The last layer is the keys from layerStart up to layerEnd.
	layerStart, layerEnd int
	// nextKeep is where a layer starts that will be the oldest to keep, lookBack layers after it.
	nextKeep int
}

// A piece is some parents, and their children in order of shard.
type piece struct {
	parents, children []uint64
	starts            [maxShards + 1]int32 // of each shard's children, in words
}

// A scratch holds the children of a piece before they are sorted.
type scratch struct {
	children []uint64
	shards   []uint8
}

func newHashed(ctx context.Context, c *count, shards int) (*hashed, error) {
	p, lease := c.problem, c.Memory
	h := &hashed{
		packing:  newPacking(p),
		lookBack: p.lookBack(),
		threads:  c.Threads,
		lease:    lease,
		report:   func(states int64) { c.Report("states", states, 0) },
		shards:   make([]shard, shards),
		scratch:  make([]scratch, c.Threads),
	}
	for _, move := range p.moves {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		packed := h.packMove(move)
		if !lease.Take(slideBytes * int64(len(packed))) {
			return nil, budget.ErrMemory
		}
		h.moves = append(h.moves, packed)
	}
	h.pieceKeys = max(1, pieceWords/h.childWords())
	for i := range h.shards {
		h.shards[i] = shard{keySet: newKeySet(h.words, lease)}
	}
	for _, root := range p.roots {
		key := h.pack(permuted(p.start, root))
		if !h.shards[h.shardOf(key)].add(key) {
			return nil, budget.ErrMemory
		}
	}
	h.closeLayer()
	return h, nil
}

func (h *hashed) shardOf(key []uint64) uint8 {
	return uint8(hashOf(key)>>(64-shardBits)) & uint8(len(h.shards)-1)
}

// childWords returns the size of all the children of one state.
func (h *hashed) childWords() int { return h.words * max(1, len(h.moves)) }

func (h *hashed) layers() []int64 { return h.sizes }

// closeLayer makes a layer of the keys that have come since the last, if there are any.
func (h *hashed) closeLayer() bool {
	size := 0
	for i := range h.shards {
		size += h.shards[i].end - h.shards[i].layerEnd
	}
	if size == 0 {
		return false
	}
	forget := len(h.sizes)%h.lookBack == 0
	h.sizes = append(h.sizes, int64(size))
	for i := range h.shards {
		s := &h.shards[i]
		s.layerStart, s.layerEnd = s.layerEnd, s.end
		if forget {
			s.keep, s.nextKeep = s.nextKeep, s.layerStart
		}
	}
	return true
}

// lastLayer returns the keys of the last layer, in runs.
func (h *hashed) lastLayer() (runs [][]uint64) {
	for i := range h.shards {
		s := &h.shards[i]
		for from := s.layerStart; from < s.layerEnd; {
			run := s.run(from, s.layerEnd)
			runs = append(runs, run)
			from += len(run) / h.words
		}
	}
	return runs
}

func (h *hashed) frontier(most int) (states []puzzle.Colouring) {
	for _, run := range h.lastLayer() {
		for key := range slices.Chunk(run, h.words) {
			if len(states) == most {
				return states
			}
			states = append(states, h.unpack(key))
		}
	}
	return states
}

// grow must not be called again after an error.
func (h *hashed) grow(ctx context.Context) (bool, error) {
	if !h.lease.Take(layerBytes) {
		return false, budget.ErrMemory
	}
	for runs := h.lastLayer(); len(runs) > 0; {
		var wave []*piece
		wave, runs = h.nextWave(runs)
		if err := h.expand(ctx, wave); err != nil {
			return false, err
		}
		reached, _ := h.keys()
		h.report(int64(reached))
	}
	return h.closeLayer(), nil
}

// keys returns the number of keys that have been reached, and of those that are still held.
func (h *hashed) keys() (reached, held int) {
	for i := range h.shards {
		reached += h.shards[i].end
		held += h.shards[i].end - h.shards[i].first
	}
	return reached, held
}

// nextWave deals the first of some runs of keys out to pieces, and returns those that are left.
func (h *hashed) nextWave(runs [][]uint64) (wave []*piece, rest [][]uint64) {
	_, held := h.keys()
	waveWords := min(max(minWaveWords, held/2*h.words), int(h.lease.Limit()/waveShare/8))
	pieces := max(1, waveWords/((h.pieceKeys+1)*(h.childWords()+h.words)))
	used := 0
	for ; used < pieces && len(runs) > 0; used++ {
		if used == len(h.wave) {
			h.wave = append(h.wave, new(piece))
		}
		p := h.wave[used]
		p.parents = p.parents[:0]
		for room := h.pieceKeys * h.words; room > 0 && len(runs) > 0; {
			taken := min(room, len(runs[0]))
			p.parents = append(p.parents, runs[0][:taken]...)
			room -= taken
			runs[0] = runs[0][taken:]
			if len(runs[0]) == 0 {
				runs = runs[1:]
			}
		}
	}
	return h.wave[:used], runs
}

// expand adds the children of a wave.
func (h *hashed) expand(ctx context.Context, wave []*piece) error {
	var outOfMemory atomic.Bool
	each := func(count int, work func(worker, item int) bool) error {
		_, err := inStints(ctx, min(h.threads, len(wave)), 0, count, 1, func(worker, item, _ int) {
			if !outOfMemory.Load() && !work(worker, item) {
				outOfMemory.Store(true)
			}
		})
		if outOfMemory.Load() {
			return budget.ErrMemory
		}
		return err
	}
	if err := each(len(wave), func(worker, i int) bool { return h.fill(wave[i], &h.scratch[worker]) }); err != nil {
		return err
	}
	return each(len(h.shards), func(_, i int) bool { return h.take(i, wave) })
}

// take adds one shard's children, and reports whether there was memory for them.
func (h *hashed) take(shard int, wave []*piece) bool {
	coming := 0
	for _, p := range wave {
		coming += int(p.starts[shard+1]-p.starts[shard]) / h.words
	}
	if coming == 0 {
		return true
	}
	set := &h.shards[shard].keySet
	set.warm(coming)
	for _, p := range wave {
		if !set.add(p.children[p.starts[shard]:p.starts[shard+1]]) {
			return false
		}
	}
	return true
}

// fill finds the children of a piece, and reports whether there was memory for them.
func (h *hashed) fill(p *piece, unsorted *scratch) bool {
	words := h.words
	count := len(p.parents) / words * len(h.moves)
	if !resize(&p.children, count*words, h.lease) ||
		!resize(&unsorted.children, count*words, h.lease) ||
		!resize(&unsorted.shards, count, h.lease) {
		return false
	}
	from, to := unsorted.children, p.children
	for m, move := range h.moves {
		move.apply(from[m*len(p.parents):], p.parents, words)
	}
	var next [maxShards]int32
	for i := range unsorted.shards {
		shard := h.shardOf(from[i*words : (i+1)*words])
		unsorted.shards[i] = shard
		next[shard] += int32(words)
	}
	for shard, size := range next[:len(h.shards)] {
		next[shard] = p.starts[shard]
		p.starts[shard+1] = p.starts[shard] + size
	}
	for i, shard := range unsorted.shards {
		at := int(next[shard])
		next[shard] += int32(words)
		for w := range words {
			to[at+w] = from[i*words+w]
		}
	}
	return true
}

// resize gives a buffer a length, and reports whether the lease had the memory. The contents are lost.
func resize[T uint8 | uint32 | uint64](buffer *[]T, length int, lease *budget.Lease) bool {
	if more := length - cap(*buffer); more > 0 {
		if !lease.Take(int64(more) * int64(unsafe.Sizeof(T(0)))) {
			return false
		}
		*buffer = make([]T, length)
	}
	*buffer = (*buffer)[:length]
	return true
}

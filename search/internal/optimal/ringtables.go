package optimal

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/learn"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A pattern is so many tokens in a row. A ring has a table for the first such tokens, and one for the next.
const patternTokens, ringPatterns = 7, 2

// A placement is the position of each token of a pattern.
type placement [patternTokens]uint8

// RingTables are pattern databases: the exact number of moves that each placement of a pattern needs
// to get home, which no path for the whole ring can beat.
type RingTables struct {
	n int
	// distances has the tables end to end, each in the lexicographic order of placements.
	distances []uint8
}

// unseen is the distance of a placement that cannot get home.
const unseen = 255

// Bytes returns the tables' memory.
func (r *RingTables) Bytes() int64 { return int64(len(r.distances)) }

func placements(n int) int {
	count := 1
	for i := range patternTokens {
		count *= n - i
	}
	return count
}

func (r *RingTables) table(pattern int) []uint8 {
	size := len(r.distances) / ringPatterns
	return r.distances[pattern*size:][:size]
}

func (r *RingTables) rank(p *placement) (index uint32) {
	used, free := uint32(0), uint32(r.n)
	for _, position := range p {
		bit := uint32(1) << (position & 31)
		index, used, free = index*free+uint32(position)-uint32(bits.OnesCount32(used&(bit-1))), used|bit, free-1
	}
	return index
}

func (r *RingTables) unrank(index uint32) (p placement) {
	for i := patternTokens - 1; i >= 0; i-- {
		free := uint32(r.n - i)
		p[i], index = uint8(index%free), index/free
		for j := i + 1; j < patternTokens; j++ {
			p[j] += (p[i] - p[j] - 1) >> 7
		}
	}
	return p
}

// fill searches breadth first from a pattern's home. The table itself is the queue.
func (r *RingTables) fill(ctx context.Context, g *graph.Graph, pattern int) {
	table, home := r.table(pattern), placement{}
	for i := range table {
		table[i] = unseen
	}
	for i := range home {
		home[i] = uint8(pattern*patternTokens + i)
	}
	table[r.rank(&home)] = 0
	moves := g.ActiveRows(g.Forward)
	neighbours := make([]uint32, 0, 768)
	for distance, grew := uint8(0), true; grew && distance+1 < unseen; distance++ {
		grew = false
		for at := 0; at < len(table) && ctx.Err() == nil; {
			for neighbours = neighbours[:0]; len(neighbours)+len(g.Active) <= cap(neighbours); at++ {
				skip := bytes.IndexByte(table[at:], distance)
				if skip < 0 {
					at = len(table)
					break
				}
				at += skip
				p := r.unrank(uint32(at))
				for m := range g.Active {
					var next placement
					move := g.Row(moves, m)
					for i, position := range p {
						next[i] = move[position]
					}
					neighbours = append(neighbours, r.rank(&next))
				}
			}
			for _, index := range neighbours { // in a batch, so that their waits for memory overlap
				table[index], grew = min(table[index], distance+1), true
			}
		}
	}
}

// Tables serve rings between these sizes. Below, the ball is quicker.
const smallestRing, largestRing = 15, 22

// RingTablesCost returns how long a task's tables take to build, and whether it can have any.
func RingTablesCost(ctx context.Context, t *task.Task) (time.Duration, bool) {
	const each, smallGroup = 100 * time.Nanosecond, 1e11
	n := t.Degree()
	if t.Ring == nil || t.Ring.OneWay || n < smallestRing || n > largestRing || !t.Pair.Distinct() || t.Pair.Wildcards > 0 || t.Element == nil {
		return 0, false
	}
	entries := ringPatterns * placements(n)
	return each * time.Duration(entries/min(ringPatterns, t.Threads)), int64(entries) <= t.Memory.Limit()/2 && t.Visit.StateLimit(ctx) > smallGroup
}

var (
	ringKey      = learn.TableKey[*RingTables]{Name: "ring tables"}
	errNotStored = errors.New("the pattern databases are not stored")
)

// HeldRingTables returns the tables if they are in memory. If they are only stored, it starts to read them.
func HeldRingTables(t *task.Task) (*RingTables, bool) {
	site := t.Visit.Site
	tables, held := ringKey.Held(site)
	if !held && learn.Has(site, learn.KindRingTables, blockKey(0)) {
		site.Background(func(ctx context.Context) { _, _, _ = obtainRingTables(ctx, site, 0) }) // a later query tries again
	}
	return tables, held
}

// BuildRingTables returns the tables from memory or the archive, or else builds them. saved gives the
// outcome of storing them, and is nil if they are not new.
func BuildRingTables(ctx context.Context, t *task.Task) (tables *RingTables, saved <-chan error, err error) {
	t.Log.Advanced("pattern entries", int64(ringPatterns*placements(t.Degree())))
	return obtainRingTables(ctx, t.Visit.Site, t.Threads)
}

// obtainRingTables builds none without threads.
func obtainRingTables(ctx context.Context, site *learn.Site, threads int) (tables *RingTables, saved <-chan error, err error) {
	tables, err = ringKey.Update(ctx, site, func(held *RingTables, lease *budget.Lease) (*RingTables, error) {
		if held != nil {
			return held, nil
		}
		n := site.Graph.Degree()
		size := ringPatterns * placements(n)
		if !lease.Take(int64(size)) {
			return nil, budget.ErrMemory
		}
		r := &RingTables{n, budget.Table[uint8](size)}
		if r.load(ctx, site) {
			return r, nil
		}
		if threads == 0 {
			return nil, errNotStored
		}
		if kernel.Parallel(threads, ringPatterns, func(_, pattern int) { r.fill(ctx, site.Graph, pattern) }); ctx.Err() != nil {
			return nil, ctx.Err()
		}
		saved = learn.Save(site, learn.KindRingTables, r.Bytes(), r.records)
		return r, nil
	})
	return tables, saved, err
}

const blockBytes = 64 << 10

func blockKey(number int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(number)) }

// records has the distances in blocks, each under its number.
func (r *RingTables) records(yield func(key, value []byte) bool) {
	for i := 0; i*blockBytes < len(r.distances); i++ {
		if !yield(blockKey(i), r.distances[i*blockBytes:min(len(r.distances), (i+1)*blockBytes)]) {
			return
		}
	}
}

// load reports whether it read every block.
func (r *RingTables) load(ctx context.Context, site *learn.Site) bool {
	read := 0
	return learn.Scan(site, learn.KindRingTables, func(key, value []byte) bool {
		fits := slices.Equal(key, blockKey(read/blockBytes)) && len(value) == min(blockBytes, len(r.distances)-read)
		if fits {
			read += copy(r.distances[read:], value)
		}
		return fits && ctx.Err() == nil
	}) && read == len(r.distances)
}

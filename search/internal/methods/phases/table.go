package phases

import (
	"context"
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

const (
	// A bucket has bucketWords on average. With its 8 bytes and their 4 each, a word takes bytesPerWord.
	bucketWords, bytesPerWord = 4, 6
	// maxNumbers leaves two bits of an entry for its tag.
	maxNumbers = 1 << 30
	// A table with mostOfLayer of the words up to a cost counts as having them all.
	// In the last phase, where a level more takes the time of many paths, muchOfLayer will do.
	mostOfLayer, muchOfLayer = 0.55, 0.3
	// A thread fills a table fillBatch prefixes at a time.
	fillBatch = 32
)

// A table has the shortest words that lead out of a subgroup, found by the key that they lead to. A state with
// that key gets into the subgroup by the inverse word. It keeps every such word and not only one for each key,
// since each gives the next phase another state to start from.
//
// A word is numbered by its prefix and its place among the listed endings, so cheaper words have lower numbers.
// An entry is that number, above a tag of a few bits of the key's hash. Each bucket has a Bloom filter of its
// keys in its upper half, so that most look-ups touch nothing else, and its first entry in the lower half.
type table struct {
	list     *wordList
	prefixes []prefix
	// Each prefix has so many numbers. Those of words that cost at most c are below ends[c].
	numbers uint32
	ends    []uint32
	// radius is the cost up to which it has all words, and words their number in all.
	radius, words int
	tagBits       int

	buckets []uint64
	entries []uint32
}

// newTable chooses about so many words, but does not fill them in.
func newTable(list *wordList, subgroup stepSet, words int) *table {
	t := &table{list: list, numbers: 1}
	for _, runs := range list.runs {
		if len(runs) > 0 {
			t.numbers = max(t.numbers, uint32(runs[len(runs)-1].to-runs[0].from))
		}
	}
	add := func(p prefix) bool {
		if t.words >= words || (len(t.prefixes)+1)*int(t.numbers) >= maxNumbers {
			return false
		}
		before := t.words
		list.endings(&p, func(from, to int) { t.words += to - from })
		if t.words > before {
			t.prefixes = append(t.prefixes, p)
		}
		return true
	}
	var counts []int // of the words up to each cost
	for cost, whole := 0, true; whole && cost <= list.longest(); cost++ {
		// A word that begins in the subgroup has the key of a shorter one.
		whole = list.prefixes(prefix{barred: subgroup, left: cost}, add)
		t.ends = append(t.ends, uint32(len(t.prefixes))*t.numbers)
		counts = append(counts, t.words)
		if whole {
			t.radius = cost
		}
	}
	t.settleLastLayer(counts, subgroup == 0)
	t.tagBits = 32 - bits.Len32(t.ends[len(t.ends)-1])
	return t
}

// settleLastLayer decides about the words of a cost that only some fit in for. If they are most of that cost, the
// search treats them as all: it misses a few paths, and is spared a whole level. If they are few, the last phase
// has no use for them, since it must go to that level anyway.
func (t *table) settleLastLayer(counts []int, lastPhase bool) {
	r := t.radius
	if r < 2 || r == len(counts)-1 {
		return
	}
	expected := float64(counts[r]) * math.Sqrt(float64(counts[r])/float64(counts[r-2]))
	part := float64(t.words) / expected
	if part >= mostOfLayer || lastPhase && part >= muchOfLayer {
		t.radius++
	} else if lastPhase {
		t.words, t.ends = counts[r], t.ends[:r+1]
		t.prefixes = t.prefixes[:t.ends[r]/t.numbers]
	}
}

func (t *table) allocate() {
	t.buckets = budget.Table[uint64](t.words/bucketWords + 2) // the last only ends the one before
	t.entries = budget.Table[uint32](t.words)
}

func (t *table) bytes() int64 {
	const prefixBytes = 32
	return int64(bytesPerWord*t.words+prefixBytes*len(t.prefixes)) + t.list.bytes()
}

// slots returns the buckets that a hash can fall in.
func (t *table) slots() []uint64 { return t.buckets[:len(t.buckets)-1] }

// filterBits returns the two bits that a hash sets in its bucket's filter.
func filterBits(hash uint64) uint64 { return (1<<(hash&31) | 1<<(hash>>5&31)) << 32 }

func (t *table) tag(hash uint64) uint32 { return uint32(hash>>10) & (1<<t.tagBits - 1) }

// The hashes of a table's words may take a keptHashesShare-th of the budget while it is filled.
const keptHashesShare = 8

// fill sorts the words into buckets: one pass counts them, and a second puts them in place. If memory
// allows, which may be nil, the second has the hashes of the first.
func (t *table) fill(ctx context.Context, threads int, memory *budget.Lease) error {
	t.allocate()
	slots := t.slots()
	var kept [][]uint64
	if bytes := 8 * int64(t.words); memory != nil && bytes <= memory.Limit()/keptHashesShare {
		lease := memory.Lease()
		defer lease.Release()
		if lease.Take(bytes) {
			kept = make([][]uint64, (len(t.prefixes)+fillBatch-1)/fillBatch)
		}
	}
	t.eachWord(ctx, threads, kept, func(_ uint32, hashes []uint64) {
		for _, hash := range hashes {
			bucket := &slots[kernel.Slot(hash, len(slots))]
			if filter := filterBits(hash); atomic.AddUint64(bucket, 1)&filter != filter {
				atomic.OrUint64(bucket, filter)
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	var end uint64
	for i, bucket := range t.buckets {
		t.buckets[i] += end
		end += uint64(uint32(bucket))
	}
	t.eachWord(ctx, threads, kept, func(first uint32, hashes []uint64) {
		// An atomic operation waits for the stores before it, so the stores come after them all.
		var places [runLength]uint32
		for i, hash := range hashes {
			places[i] = uint32(atomic.AddUint64(&slots[kernel.Slot(hash, len(slots))], math.MaxUint64))
		}
		for i, hash := range hashes {
			t.entries[places[i]] = (first+uint32(i))<<t.tagBits | t.tag(hash)
		}
	})
	return ctx.Err()
}

// fillWork is what one pass takes for a word.
const fillWork = 40

// eachWord visits the hashes of runs of words with consecutive numbers, once their buckets are on their way
// into the cache. Unless it is nil, kept has those of each batch, or gets them.
func (t *table) eachWord(ctx context.Context, threads int, kept [][]uint64, visit func(first uint32, hashes []uint64)) {
	list, k := t.list, t.list.keyer
	kernel.Parallel(threads, (len(t.prefixes)+fillBatch-1)/fillBatch, func(_, batch int) {
		if ctx.Err() != nil {
			return
		}
		prefixes := t.prefixes[batch*fillBatch : min((batch+1)*fillBatch, len(t.prefixes))]
		words := 0
		for i := range prefixes {
			list.endings(&prefixes[i], func(from, to int) { words += to - from })
		}
		defer clock.Spend(ctx, fillWork*words)
		known := kept != nil && kept[batch] != nil
		var room []uint64
		if kept != nil {
			if !known {
				kept[batch] = make([]uint64, words)
			}
			room = kept[batch]
		}
		identity := list.Identity()
		folding := list.Make(2)
		scratch := list.Make(2)
		key, keys := k.blank(1), k.Make(runLength)
		hashes := make([]uint64, runLength)
		var word puzzle.Word
		for i := batch * fillBatch; i < min((batch+1)*fillBatch, len(t.prefixes)); i++ {
			p := &t.prefixes[i]
			word = p.appendTo(word[:0])
			k.keys(key, list.Fold(folding, identity, list.rows, word), scratch)
			list.endings(p, func(from, to int) {
				if kept != nil {
					hashes, room = room[:to-from], room[to-from:]
				}
				if !known {
					list.hashAfter(hashes, key, from, to, keys)
				}
				kernel.Prefetch(t.slots(), hashes[:to-from])
				visit(uint32(i)*t.numbers+uint32(from-list.runs[p.left][0].from), hashes[:to-from])
			})
		}
	})
}

// below returns the number below which words cost at most so much.
func (t *table) below(cost int) uint32 {
	if cost < 0 {
		return 0
	}
	return t.ends[min(cost, len(t.ends)-1)]
}

func (t *table) cost(number uint32) int {
	cost := len(t.ends) - 1
	for cost > 0 && number < t.ends[cost-1] {
		cost--
	}
	return cost
}

// appendInverse appends the steps that undo a word.
func (t *table) appendInverse(word puzzle.Word, number uint32) puzzle.Word {
	p := &t.prefixes[number/t.numbers]
	ending := t.list.runs[p.left][0].from + int(number%t.numbers)
	word = t.list.trails[ending].appendInverseTo(word, t.list.model)
	return p.appendInverseTo(word, t.list.model)
}

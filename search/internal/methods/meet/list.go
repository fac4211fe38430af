package meet

import (
	"context"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// An innerList has the words of one length, sorted into buckets by class, and within a bucket by their
// first letter. It takes about as long to build as to read from a disk, so it is not stored.
type innerList struct {
	*language
	length int
	// The entries of class c that begin with letter a are those from starts[c*alphabet+a] to the next start.
	starts []uint32
	// Each word has a key and a code. It is an entry by itself, unless the frame has sketches.
	keys  []uint64
	codes []uint32
	// Then entry i stands for the words from firsts[i] to the next first, which all have sketches[i].
	sketches []uint64
	firsts   []uint32
	// spans has, for each letter and then for no letter, the first letters that are worth trying after it.
	spans [][]span
}

// A span is the letters from, …, to-1.
type span struct{ from, to int }

const (
	// A word takes wordBytes, and so does a sketch.
	wordBytes = 12
	// slack keys follow the last, so that a vector may read past it.
	slack = 32
	// Skipping fewer than cheapGap entries costs more than trying them.
	cheapGap = 12
	// The clock is read after so many words.
	wordsPerCheck = 1 << 16
)

func (list *innerList) bytes() int64 {
	return int64(wordBytes*(len(list.keys)+len(list.sketches)) + 4*len(list.starts))
}

// entries returns the number by which each entry is first matched.
func (list *innerList) entries() []uint64 {
	if list.sketches != nil {
		return list.sketches
	}
	return list.keys
}

// buildList walks the words twice: to size the buckets, and to fill them. Each thread takes a first letter.
func buildList(
	ctx context.Context, l *language, f *frame, length, threads int, lease *budget.Lease,
) (*innerList, error) {
	alphabet := l.alphabet()
	list := &innerList{language: l, length: length}
	if !lease.Take(int64(8 * f.classes * alphabet)) {
		return nil, budget.ErrMemory
	}
	next := make([][]uint32, alphabet) // each bucket's size, then its next free place
	walk := func(take func(next *uint32, element kernel.Rows, c code)) {
		kernel.Parallel(threads, alphabet, func(_, first int) {
			words, buckets := 0, next[first]
			l.walk(l.layout.Identity(), first, length, func(element kernel.Rows, c code, _ uint8) bool {
				take(&buckets[f.class(element)], element, c)
				words++
				return words%wordsPerCheck != 0 || !clock.Spend(ctx, wordsPerCheck*entryCost)
			})
		})
	}
	for first := range next {
		next[first] = make([]uint32, f.classes)
	}
	walk(func(size *uint32, _ kernel.Rows, _ code) { *size++ })
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}

	list.starts = budget.Table[uint32](f.classes*alphabet + 1)
	for i := range len(list.starts) - 1 {
		bucket := &next[i%alphabet][i/alphabet]
		list.starts[i+1] = list.starts[i] + *bucket
		*bucket = list.starts[i]
	}
	total := int(list.starts[len(list.starts)-1])
	sketched := 0
	if f.sketched() {
		sketched = total
	}
	if !lease.Take(int64(wordBytes*total + 8*sketched)) {
		return nil, budget.ErrMemory
	}
	list.keys = budget.Table[uint64](total + slack)
	list.codes = budget.Table[uint32](total)
	sketches := budget.Table[uint64](sketched)
	walk(func(place *uint32, element kernel.Rows, c code) {
		list.keys[*place], list.codes[*place] = f.key.of(element), uint32(c)
		if f.sketched() {
			sketches[*place] = f.sketch.of(element)
		}
		*place++
	})
	if f.sketched() {
		list.sortBuckets(ctx, sketches, threads)
		list.merge(sketches)
	}
	list.spans = spansOf(l, float64(len(list.entries()))/float64(f.classes))
	return list, ctx.Err()
}

// spansOf joins the letters that may follow each into spans, for buckets of some size.
func spansOf(l *language, bucket float64) [][]span {
	spans := make([][]span, l.alphabet()+1)
	perLetter := bucket / float64(l.alphabet())
	for letter := range l.alphabet() {
		own := spans[letter]
		for _, n := range l.following(letter) {
			next, last := int(n.letter), len(own)-1
			if last >= 0 && float64(next-own[last].to)*perLetter < cheapGap {
				own[last].to = next + 1
			} else {
				own = append(own, span{next, next + 1})
			}
		}
		spans[letter] = own
	}
	spans[l.alphabet()] = []span{{0, l.alphabet()}}
	return spans
}

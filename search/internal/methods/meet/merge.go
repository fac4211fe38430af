package meet

import (
	"cmp"
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// A sketchedWord is an entry of an inner list while its bucket is sorted.
type sketchedWord struct {
	sketch, key uint64
	code        uint32
}

// sortBuckets brings together, in each bucket, the words that have the same sketch.
func (list *innerList) sortBuckets(ctx context.Context, sketches []uint64, threads int) {
	scratch := make([][]sketchedWord, threads)
	kernel.Parallel(threads, len(list.starts)-1, func(worker, bucket int) {
		from, to := list.starts[bucket], list.starts[bucket+1]
		if to-from < 2 || ctx.Err() != nil {
			return
		}
		words := scratch[worker][:0]
		for i := from; i < to; i++ {
			words = append(words, sketchedWord{sketches[i], list.keys[i], list.codes[i]})
		}
		slices.SortFunc(words, func(a, b sketchedWord) int { return cmp.Compare(a.sketch, b.sketch) })
		for i, word := range words {
			at := int(from) + i
			sketches[at] = word.sketch
			list.keys[at], list.codes[at] = word.key, word.code
		}
		scratch[worker] = words
	})
}

// merge makes one entry of each stretch of words with the same sketch. It uses up the words' sketches.
func (list *innerList) merge(sketches []uint64) {
	var firsts []uint32
	words := list.starts[len(list.starts)-1]
	for bucket := range len(list.starts) - 1 {
		from, to := list.starts[bucket], list.starts[bucket+1]
		list.starts[bucket] = uint32(len(firsts))
		for i := from; i < to; i++ {
			if i == from || sketches[i] != sketches[len(firsts)-1] {
				sketches[len(firsts)] = sketches[i]
				firsts = append(firsts, i)
			}
		}
	}
	list.starts[len(list.starts)-1] = uint32(len(firsts))
	list.sketches = budget.Table[uint64](len(firsts) + slack)
	copy(list.sketches, sketches[:len(firsts)])
	list.firsts = slices.Concat(firsts, []uint32{words})
}

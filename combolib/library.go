package combolib

import (
	"encoding/binary"
	"maps"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/puzzle"
)

// A Library holds one puzzle's scored combinations and their record. The zero value is empty and
// ready. It is safe for concurrent use.
type Library struct {
	mu       sync.Mutex
	combos   []Combo
	byLength map[int][]int
	byWord   map[string]int
	changed  []int // those that are marked dirty
	dirty    []bool
	criteria map[Criterion]Record
	bytes    int64
}

func wordKey(w puzzle.Word) string { return string(appendWordKey(make([]byte, 0, 64), w)) }

func appendWordKey(key []byte, w puzzle.Word) []byte {
	for _, m := range w {
		key = binary.BigEndian.AppendUint16(key, uint16(m))
	}
	return key
}

// Key returns the combination's permutation hash followed by its word, big-endian.
func (c *Combo) Key() []byte {
	return appendWordKey(binary.BigEndian.AppendUint64(nil, c.Hash), c.Word)
}

// Add takes in the combinations that the library lacks, and returns how many those were.
func (lib *Library) Add(combos ...Combo) (added int) {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	if lib.byWord == nil {
		lib.byLength = map[int][]int{}
		lib.byWord = map[string]int{}
	}
	for _, c := range combos {
		key, index := wordKey(c.Word), len(lib.combos)
		if _, known := lib.byWord[key]; known {
			continue
		}
		lib.byWord[key] = index
		lib.dirty = append(lib.dirty, false)
		lib.markChanged(index)
		lib.byLength[len(c.Word)] = append(lib.byLength[len(c.Word)], index)
		lib.combos = append(lib.combos, c)
		lib.bytes += c.bytes()
		added++
	}
	return added
}

// bytes estimates the memory that a combination takes in a library.
func (c *Combo) bytes() int64 {
	const (
		fixed     = 200 // the structure, and its entries in the indexes
		perMove   = 4   // in the word, and again in its key
		perOffset = 8
	)
	return int64(fixed + perMove*len(c.Word) + perOffset*cap(c.Offsets))
}

// Len returns the number of combinations.
func (lib *Library) Len() int {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	return len(lib.combos)
}

// Bytes estimates the library's memory.
func (lib *Library) Bytes() int64 {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	return lib.bytes
}

// Top returns the best combinations by a chain of criteria, at most limit of them.
func (lib *Library) Top(chain []Criterion, limit int) []Combo {
	lib.mu.Lock()
	all := slices.Clone(lib.combos)
	lib.mu.Unlock()
	top := make([]Combo, min(limit, len(all)))
	for i, index := range best(all, chain, len(top)) {
		top[i] = all[index]
	}
	return top
}

// Changed reports whether Changes would return anything.
func (lib *Library) Changed() bool {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	return len(lib.changed) > 0
}

// Changes returns the combinations that were added or credited since the last call.
func (lib *Library) Changes() []Combo {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	var combos []Combo
	for _, index := range lib.changed {
		combos = append(combos, lib.combos[index])
		lib.dirty[index] = false
	}
	lib.changed = lib.changed[:0]
	return combos
}

func (lib *Library) markChanged(index int) {
	if !lib.dirty[index] {
		lib.dirty[index] = true
		lib.changed = append(lib.changed, index)
	}
}

// CriterionRecords returns how each criterion has done under Adaptive.
func (lib *Library) CriterionRecords() map[Criterion]Record {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	return maps.Clone(lib.criteria)
}

// CreditCriterion adds to a criterion's record.
func (lib *Library) CreditCriterion(criterion Criterion, r Record) {
	lib.mu.Lock()
	defer lib.mu.Unlock()
	if lib.criteria == nil {
		lib.criteria = map[Criterion]Record{}
	}
	lib.criteria[criterion] = lib.criteria[criterion].plus(r)
}

// Credit adds to the record of a chosen combination, and of the criterion that chose it.
func (lib *Library) Credit(c *Choice, r Record) {
	if c.By != "" {
		lib.CreditCriterion(c.By, r)
	}
	key := appendWordKey(make([]byte, 0, 64), c.Word)
	lib.mu.Lock()
	defer lib.mu.Unlock()
	if index, known := lib.byWord[string(key)]; known {
		lib.combos[index].Record = lib.combos[index].plus(r)
		lib.markChanged(index)
	}
}

func (r Record) plus(s Record) Record {
	return Record{r.Uses + s.Uses, r.States + s.States, r.Bridges + s.Bridges, r.Intersections + s.Intersections}
}

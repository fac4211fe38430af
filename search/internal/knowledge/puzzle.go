package knowledge

import (
	"context"
	"math/big"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A Puzzle is what is known about one puzzle.
type Puzzle struct {
	entry
	Graph *graph.Graph

	cache *Cache
	goals map[GoalID]*Goal // guarded by the cache's mutex

	loadLibrary  sync.Once
	library      atomic.Pointer[combolib.Library]
	saving       sync.Mutex // keeps an older version of a combination from being written last
	libraryBytes int64
	saveIsDue    atomic.Bool
	lastSave     atomic.Int64 // in Unix nanoseconds

	knownOrder atomic.Pointer[big.Float]
	// edition is 0 until it has been read.
	edition atomic.Int64

	notes Notes
	// learning is closed when the latest change of the notes has been made.
	learning atomic.Pointer[chan struct{}]
}

// Cache returns the cache that the puzzle belongs to.
func (s *Puzzle) Cache() *Cache { return s.cache }

func (s *Puzzle) shelf(kind Kind) Shelf {
	return Shelf{Puzzle: s.Graph.Puzzle.Fingerprint(), Kind: kind}
}

func (s *Puzzle) owner() (*Cache, *entry) { return s.cache, &s.entry }

func (s *Puzzle) title() string { return s.Graph.Puzzle.Name() }

// Background runs work that may outlast the query. Its context ends if the puzzle is dropped.
func (s *Puzzle) Background(work func(context.Context)) {
	s.cache.background(&s.entry, func() { work(s.wanted) })
}

// Library returns the puzzle's combinations, read from the archive on first use.
func (s *Puzzle) Library() *combolib.Library {
	s.loadLibrary.Do(func() {
		lib, archive := new(combolib.Library), s.cache.Archive
		s.cache.note("reading", s.shelf(KindCombos), archive.Scan(s.shelf(KindCombos), func(key, value []byte) bool {
			if combo, ok := decodeCombo(s.Graph, key, value); ok {
				lib.Add(combo)
			}
			return true
		}))
		s.cache.note("reading", s.shelf(KindCriteria), archive.Scan(s.shelf(KindCriteria), func(key, value []byte) bool {
			d := Decoder{Rest: value}
			if record := d.record(); d.OK() {
				lib.CreditCriterion(combolib.Criterion(key), record)
			}
			return true
		}))
		lib.Changes() // they came from the archive
		s.library.Store(lib)
	})
	s.cache.Archive.Touch(s.shelf(KindCombos))
	return s.library.Load()
}

// savePause lies between two saves of a library. The queries of a batch credit the same combinations
// again and again, and writing them after each would take as long as the search.
const savePause = time.Second

// saveLibraryLater saves the library's changes in the background: at once, unless that was just done.
func (s *Puzzle) saveLibraryLater() {
	lib := s.library.Load()
	if lib == nil || !lib.Changed() || s.cache.private || s.saveIsDue.Swap(true) {
		return
	}
	s.cache.background(&s.entry, func() {
		select {
		case <-time.After(time.Until(time.Unix(0, s.lastSave.Load()).Add(savePause))):
		case <-s.wanted.Done():
		}
		s.lastSave.Store(time.Now().UnixNano())
		s.saveIsDue.Store(false)
		s.cache.note("writing", s.shelf(KindCombos), s.SaveLibrary())
	})
}

// SaveLibrary writes what has changed in the library to the archive.
func (s *Puzzle) SaveLibrary() error {
	s.saving.Lock()
	defer s.saving.Unlock()
	lib := s.Library()
	archive := s.cache.Archive
	title := s.Graph.Puzzle.Name()
	changes := lib.Changes()
	if len(changes) == 0 || s.dropped.Load() {
		return nil
	}
	s.lease.Charge(lib.Bytes() - s.libraryBytes)
	s.libraryBytes = lib.Bytes()
	err := archive.Put(s.shelf(KindCombos), title, func(yield func(key, value []byte) bool) {
		for _, combo := range changes {
			if !yield(combo.Key(), encodeCombo(combo)) {
				return
			}
		}
	})
	if err != nil {
		return err
	}
	return archive.Put(s.shelf(KindCriteria), title, func(yield func(key, value []byte) bool) {
		for criterion, record := range lib.CriterionRecords() {
			if !yield([]byte(criterion), appendRecord(nil, record)) {
				return
			}
		}
	})
}

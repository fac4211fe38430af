// Package knowledge keeps what searches find out, in memory and in an Archive, for later searches.
//
// A Puzzle holds all that is known about one set of moves: its library and its tables. A Goal holds
// what is known about one of its goals: the ball around it, the paths found to it, and how each
// method has done. A query reaches both through a Handle:
//
//	handle := cache.Open(p)
//	defer handle.Close()
//	store := handle.Goal(graph.Target{Goal: colours})
//	path, found := store.Find(state)
//
// What no handle holds is evicted from memory, least recently used first, when the memory budget
// asks for it. Everything here is safe for concurrent use.
//
//	cache, handle, puzzle, goal   what is in memory, and who holds it
//	build, table, ball            making tables and balls, on time that queries lend
//	answers, notes, checkpoint    what queries leave behind
//	record, subject, bookmark     how the methods have done, what is to be studied, and where searches stopped
//	archive, kind                 the shelves on disk, and how a package declares its own
//	codec, inventory              their bytes, and lists of them
//	count                         the number of states, and how far a random one is
//	account                       what a query owes to earlier ones
package knowledge

import (
	"context"
	"iter"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// A Cache holds the knowledge that is in memory.
type Cache struct {
	Ledger  *budget.Ledger
	Archive Archive
	Hits    Hits

	log *slog.Logger
	set kernel.InstructionSet
	// private is set in the cache of a query that must neither read nor leave knowledge.
	private bool

	mu      sync.Mutex
	puzzles map[puzzle.Fingerprint]*Puzzle
	handles int

	subjects subjects

	closing context.Context // ends work in the background
	close   context.CancelFunc
	work    sync.WaitGroup
}

// Hits counts how often stored knowledge saved work.
type Hits struct {
	Queries, Answered          atomic.Int64
	CombosReused, CombosScored atomic.Int64
	Evictions                  atomic.Int64
}

// An entry is what a Puzzle and a Goal have in common: their memory, and who is using them.
type entry struct {
	// These four are guarded by the cache's mutex. Handles pin an entry, and chores are its background work.
	pins, chores int
	lastUse      time.Time
	builds       map[string]*build

	dropped atomic.Bool // no longer in the cache, so nothing of it is saved
	lease   *budget.Lease
	tables  tables

	wanted  context.Context // ends when the entry is dropped, or the cache closes
	abandon context.CancelFunc
}

func (e *entry) init(c *Cache) {
	e.lease = c.Ledger.Lease()
	e.builds = map[string]*build{}
	e.wanted, e.abandon = context.WithCancel(c.closing)
}

// New returns an empty cache, which becomes the ledger's source of memory to reclaim.
// A nil archive keeps nothing.
func New(ledger *budget.Ledger, archive Archive, set kernel.InstructionSet, log *slog.Logger) *Cache {
	c := newCache(ledger, set, log)
	if archive != nil {
		c.Archive = archive
	}
	ledger.Reclaim = c.reclaim
	return c
}

func newCache(ledger *budget.Ledger, set kernel.InstructionSet, log *slog.Logger) *Cache {
	c := &Cache{Ledger: ledger, Archive: noArchive{}, log: log, set: set, puzzles: map[puzzle.Fingerprint]*Puzzle{}}
	c.closing, c.close = context.WithCancel(context.Background())
	return c
}

// Private returns a cache for one query that must neither read nor leave knowledge. It shares only
// the memory budget. Calling discard closes it, without making the query wait for that.
func (c *Cache) Private() (private *Cache, discard func()) {
	private = newCache(c.Ledger, c.set, c.log)
	private.private = true
	return private, func() { c.work.Go(private.Close) }
}

// Close abandons large builds and writes, finishes small ones, and gives back all memory.
// No handle may be open.
func (c *Cache) Close() {
	c.close()
	c.work.Wait()
	c.Unload(0)
}

// Unload evicts from memory whatever has not been used for so long.
func (c *Cache) Unload(idle time.Duration) {
	for more := true; more; {
		more = c.evictOne(time.Now().Add(-idle), false)
	}
}

// reclaim frees some memory for a search. It takes first what is safe on disk, then work that stands half done,
// and last what is still being read or written.
func (c *Cache) reclaim() bool {
	return c.evictOne(time.Now(), false) || c.abandonLargestBuild() || c.evictOne(time.Now(), true)
}

// entries yields each puzzle and goal. The caller holds the mutex.
func (c *Cache) entries() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for _, p := range c.puzzles {
			if !yield(&p.entry) {
				return
			}
			for _, goal := range p.goals {
				if !yield(&goal.entry) {
					return
				}
			}
		}
	}
}

// evictOne evicts the least recently used goal, or puzzle without goals, last used before a time. With busy it
// does not spare those that have chores.
func (c *Cache) evictOne(before time.Time, busy bool) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	var (
		oldest *entry
		remove func()
	)
	consider := func(e *entry, removeIt func()) {
		if e.pins == 0 && (busy || e.chores == 0) && !e.lastUse.After(before) {
			before = e.lastUse
			oldest, remove = e, removeIt
		}
	}
	for fingerprint, p := range c.puzzles {
		if len(p.goals) == 0 {
			consider(&p.entry, func() { delete(c.puzzles, fingerprint) })
		}
		for id, goal := range p.goals {
			consider(&goal.entry, func() { delete(p.goals, id) })
		}
	}
	if oldest == nil {
		return false
	}
	remove()
	c.discard(oldest)
	c.Hits.Evictions.Add(1)
	return true
}

// discard ends the work of an entry that has left the cache.
func (c *Cache) discard(e *entry) {
	e.dropped.Store(true)
	e.abandon()
	c.settle(e)
}

// settle gives back the memory of a dropped entry, once no search holds it. The caller holds the mutex.
func (c *Cache) settle(e *entry) {
	if !e.dropped.Load() || e.pins > 0 {
		return
	}
	e.lease.Release()
	for _, b := range e.builds {
		b.lease.Release()
	}
}

// charge adds to an entry's memory. A build may end after its entry has been dropped, and then adds nothing.
func (c *Cache) charge(e *entry, bytes int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e.lease.Charge(bytes)
	c.settle(e)
}

// HasArchive reports whether the cache keeps anything between runs.
func (c *Cache) HasArchive() bool {
	_, none := c.Archive.(noArchive)
	return !none
}

// Log returns the engine's log.
func (c *Cache) Log() *slog.Logger { return c.log }

// note logs a failure of the archive, which costs knowledge but never a query.
func (c *Cache) note(action string, shelf Shelf, err error) {
	if err != nil && c.closing.Err() == nil {
		c.log.Debug("stored knowledge: "+action+" failed",
			"puzzle", shelf.Puzzle.String(), "kind", string(shelf.Kind), "error", err)
	}
}

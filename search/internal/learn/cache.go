// Package learn keeps what searches find out, in memory and in an Archive, for later searches.
//
// A Site is all that is known about one puzzle, and a Side what is known about one of its goals.
// A query holds them through a Visit. Those that no visit holds are evicted from memory, least
// recently used first, when the memory budget asks for it.
package learn

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A Cache holds sites. It is safe for concurrent use.
type Cache struct {
	Ledger  *budget.Ledger
	Archive Archive
	Hits    Hits

	log     *slog.Logger
	set     kernel.InstructionSet
	private bool

	mu       sync.Mutex
	sites    map[puzzle.Fingerprint]*Site
	visits   int
	lastUse  time.Time
	wishes   []*Side // sides that would like a modest ball, the latest last
	building bool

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

// holding is what sites and sides share: their use, guarded by the cache's mutex, and their memory.
type holding struct {
	pins    int
	lastUse time.Time
	dropped atomic.Bool // no longer in the cache, so nothing of it is saved
	lease   *budget.Lease
	tables  tables

	wanted  context.Context // ends its background work when it is dropped, or the cache closes
	abandon context.CancelFunc
}

func (h *holding) init(c *Cache) {
	h.lease = c.Ledger.Lease()
	h.wanted, h.abandon = context.WithCancel(c.closing)
}

// New returns an empty cache, which becomes the ledger's source of memory to reclaim.
// A nil archive keeps nothing.
func New(ledger *budget.Ledger, archive Archive, set kernel.InstructionSet, log *slog.Logger) *Cache {
	c := newCache(ledger, set, log)
	if archive != nil {
		c.Archive = archive
	}
	ledger.Reclaim = func() bool { return c.evictOne(time.Now()) }
	return c
}

func newCache(ledger *budget.Ledger, set kernel.InstructionSet, log *slog.Logger) *Cache {
	c := &Cache{Ledger: ledger, Archive: noArchive{}, log: log, set: set, sites: map[puzzle.Fingerprint]*Site{}}
	c.closing, c.close = context.WithCancel(context.Background())
	return c
}

// Private returns a cache for one query that must neither read nor leave knowledge. It shares only
// the memory budget, and does nothing in the background.
func (c *Cache) Private() *Cache {
	private := newCache(c.Ledger, c.set, c.log)
	private.private = true
	return private
}

// Close abandons large builds and writes, finishes small ones, and gives back all memory.
// No visit may be open.
func (c *Cache) Close() {
	c.close()
	c.work.Wait()
	c.Unload(0)
}

// Unload evicts from memory whatever has not been used for so long.
func (c *Cache) Unload(idle time.Duration) {
	for more := true; more; {
		more = c.evictOne(time.Now().Add(-idle))
	}
}

// evictOne evicts the least recently used side, or site without sides, last used before a time.
func (c *Cache) evictOne(before time.Time) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	var evict func()
	consider := func(h *holding, remove func()) {
		if h.pins == 0 && !h.lastUse.After(before) {
			before, evict = h.lastUse, func() { remove(); c.discard(h) }
		}
	}
	for fingerprint, site := range c.sites {
		if len(site.sides) == 0 {
			consider(&site.holding, func() { delete(c.sites, fingerprint) })
		}
		for id, side := range site.sides {
			consider(&side.holding, func() { delete(site.sides, id) })
		}
	}
	if evict != nil {
		evict()
		c.Hits.Evictions.Add(1)
	}
	return evict != nil
}

// discard gives back the memory of something that has left the cache, once nothing holds it.
func (c *Cache) discard(h *holding) {
	h.dropped.Store(true)
	if h.abandon(); h.pins == 0 {
		h.lease.Release()
	}
}

func (c *Cache) unpin(h *holding) {
	h.lastUse = time.Now()
	if h.pins--; h.dropped.Load() {
		c.discard(h)
	}
}

// background runs work while holding h. A panic there is logged, since it has no job to fail.
func (c *Cache) background(h *holding, work func()) {
	c.mu.Lock()
	h.pins++
	c.mu.Unlock()
	c.work.Go(func() {
		defer func() {
			if cause := recover(); cause != nil {
				c.log.Error("background work failed", "panic", cause)
			}
			c.mu.Lock()
			defer c.mu.Unlock()
			c.unpin(h)
		}()
		work()
	})
}

// note logs a failure of the archive, which costs knowledge but never a query.
func (c *Cache) note(action string, shelf Shelf, err error) {
	if err != nil && c.closing.Err() == nil {
		c.log.Debug("stored knowledge: "+action+" failed", "puzzle", shelf.Puzzle.String(), "kind", string(shelf.Kind), "error", err)
	}
}

// A Visit is one query's hold on a site and its sides. It is not safe for concurrent use.
type Visit struct {
	*Site
	held []*holding
}

// Visit returns a hold on a puzzle's site. It must be closed.
func (c *Cache) Visit(p *puzzle.Puzzle) *Visit {
	c.mu.Lock()
	defer c.mu.Unlock()
	site := c.sites[p.Fingerprint()]
	if site == nil {
		site = &Site{cache: c, Graph: graph.New(p, c.set), sides: map[GoalID]*Side{}}
		site.init(c)
		site.lease.Charge(site.Graph.Bytes())
		c.sites[p.Fingerprint()] = site
	}
	site.pins++
	c.visits++
	return &Visit{Site: site, held: []*holding{&site.holding}}
}

// Close ends the visit, and saves what it added to the library.
func (v *Visit) Close() {
	c := v.cache
	v.saveLibrary()
	for _, kind := range []Kind{KindWords, KindMacros, KindRingTables} {
		c.Archive.Touch(v.shelf(kind))
	}
	c.mu.Lock()
	for _, h := range v.held {
		c.unpin(h)
	}
	c.visits--
	c.lastUse = time.Now()
	c.mu.Unlock()
	c.Ledger.Settle()
}

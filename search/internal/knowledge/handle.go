package knowledge

import (
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A Handle keeps a puzzle's knowledge, and that of each goal asked for, in memory for one query.
type Handle struct {
	*Puzzle
	held []*entry // guarded by the cache's mutex
}

// Open returns a handle on a puzzle. It must be closed.
func (c *Cache) Open(p *puzzle.Puzzle) *Handle {
	var g *graph.Graph
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.puzzles[p.Fingerprint()] == nil {
		g = c.newGraph(p)
	}
	known := c.puzzles[p.Fingerprint()]
	if known == nil {
		known = &Puzzle{cache: c, Graph: g, goals: map[GoalID]*Goal{}}
		known.init(c)
		known.lease.Charge(known.Graph.Bytes())
		c.puzzles[p.Fingerprint()] = known
	}
	known.pins++
	c.handles++
	return &Handle{Puzzle: known, held: []*entry{&known.entry}}
}

// newGraph lets go of the mutex meanwhile, since a large puzzle must not hold up the queries on others.
func (c *Cache) newGraph(p *puzzle.Puzzle) *graph.Graph {
	c.mu.Unlock()
	defer c.mu.Lock()
	return graph.New(p, c.set)
}

// Goal returns the store of a target, which has at least its core ball. built is the number of
// states that had to be found for that now.
func (h *Handle) Goal(target graph.Target) (store *Goal, built int64) {
	store = h.pinGoal(target)
	return store, store.open()
}

func (h *Handle) pinGoal(target graph.Target) *Goal {
	id := idOf(target)
	c := h.cache
	c.mu.Lock()
	defer c.mu.Unlock()
	store := h.goals[id]
	if store == nil {
		store = newGoal(h.Puzzle, id, target)
		h.goals[id] = store
	}
	if !slices.Contains(h.held, &store.entry) {
		store.pins++
		h.held = append(h.held, &store.entry)
	}
	if h.dropped.Load() {
		c.discard(&store.entry)
	}
	return store
}

// Close lets go of the knowledge, and saves what the query added to the library.
func (h *Handle) Close() {
	c := h.cache
	h.saveLibraryLater()
	for _, kind := range kinds[OfPuzzle] {
		c.Archive.Touch(h.shelf(kind))
	}
	c.mu.Lock()
	for _, e := range h.held {
		e.lastUse = time.Now()
		e.pins--
		c.settle(e)
	}
	c.handles--
	c.mu.Unlock()
	c.Ledger.Settle()
}

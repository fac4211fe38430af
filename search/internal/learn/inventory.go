package learn

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// LibraryInfo describes a puzzle's combination library.
type LibraryInfo struct {
	Puzzle       string    `json:"puzzle"`
	Fingerprint  string    `json:"fingerprint"`
	Combinations int       `json:"combinations"`
	DiskBytes    int64     `json:"disk_bytes"`
	LastUsed     time.Time `json:"last_used"`
}

// StoreInfo describes a goal-side store.
type StoreInfo struct {
	Puzzle      string `json:"puzzle"`
	Fingerprint string `json:"fingerprint"`
	Goal        string `json:"goal"`
	// States and Radius are those of the ball, and Growth its states per distance.
	States   int64   `json:"states"`
	Radius   int     `json:"radius"`
	Growth   []int64 `json:"growth"`
	Complete bool    `json:"complete"`
	// Paths is the number of stored answers.
	Paths       int       `json:"paths"`
	MemoryBytes int64     `json:"memory_bytes"`
	DiskBytes   int64     `json:"disk_bytes"`
	LastUsed    time.Time `json:"last_used"`
}

func (c *Cache) count(shelf Shelf) (records int) {
	c.note("reading", shelf, c.Archive.Scan(shelf, func(_, _ []byte) bool { records++; return true }))
	return records
}

// Libraries lists the stored libraries by name.
func (c *Cache) Libraries() []LibraryInfo {
	c.flushLibraries()
	libraries := []LibraryInfo{}
	for _, shelf := range c.Archive.Shelves() {
		if shelf.Kind == KindCombos {
			libraries = append(libraries, LibraryInfo{shelf.Title, shelf.Puzzle.String(), c.count(shelf.Shelf), shelf.Bytes, shelf.LastUsed})
		}
	}
	slices.SortFunc(libraries, func(a, b LibraryInfo) int { return cmp.Compare(a.Puzzle+a.Fingerprint, b.Puzzle+b.Fingerprint) })
	return libraries
}

func (c *Cache) flushLibraries() {
	c.mu.Lock()
	sites := slices.Collect(maps.Values(c.sites))
	c.mu.Unlock()
	for _, site := range sites {
		if site.library.Load() != nil {
			c.note("writing", site.shelf(KindCombos), site.SaveLibrary())
		}
	}
}

// Stores lists the goal-side stores, on disk or in memory, by name.
func (c *Cache) Stores() []StoreInfo {
	found := map[Shelf]*StoreInfo{}
	store := func(shelf Shelf, title string, used time.Time, h states.BallHeader) *StoreInfo {
		shelf.Kind = 0
		if found[shelf] == nil {
			found[shelf] = &StoreInfo{Puzzle: title, Fingerprint: shelf.Puzzle.String(), Goal: shelf.Goal.String(), Growth: []int64{}}
		}
		info := found[shelf]
		if len(h.Growth) > len(info.Growth) || h.Complete {
			info.States, info.Radius, info.Growth, info.Complete = h.Len(), len(h.Growth)-1, h.Growth, h.Complete
		}
		if used.After(info.LastUsed) {
			info.LastUsed = used
		}
		return info
	}
	for _, shelf := range c.Archive.Shelves() {
		if shelf.Goal == (GoalID{}) {
			continue
		}
		h, _ := readHeader(c.Archive, shelf.Shelf)
		info := store(shelf.Shelf, shelf.Title, shelf.LastUsed, h.BallHeader)
		if info.DiskBytes += shelf.Bytes; shelf.Kind == KindAnswers {
			info.Paths = c.count(shelf.Shelf)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, site := range c.sites {
		for _, side := range site.sides {
			if ball := side.Ball(); ball != nil {
				store(side.shelf(0), side.title(), side.lastUse, ball.Header()).MemoryBytes = side.lease.Held()
			}
		}
	}
	stores := []StoreInfo{}
	for _, info := range found {
		stores = append(stores, *info)
	}
	slices.SortFunc(stores, func(a, b StoreInfo) int {
		return cmp.Compare(a.Puzzle+a.Fingerprint+a.Goal, b.Puzzle+b.Fingerprint+b.Goal)
	})
	return stores
}

// Drop removes the shelves that match, with whatever of them is in memory, and returns their bytes
// on disk. Searches that are using them go on, but save nothing more.
func (c *Cache) Drop(match func(Shelf) bool) (bytes int64, err error) {
	var dropped []*Site
	c.mu.Lock()
	for _, site := range c.sites {
		whole := match(site.shelf(KindCombos)) || match(site.shelf(KindWords))
		for id, side := range site.sides {
			if whole || match(side.shelf(KindBall)) {
				delete(site.sides, id)
				c.discard(&side.holding)
			}
		}
		if whole {
			dropped = append(dropped, site)
		}
	}
	c.mu.Unlock()
	for _, site := range dropped {
		// A library that is not itself dropped keeps its last changes.
		if site.library.Load() != nil {
			c.note("writing", site.shelf(KindCombos), site.SaveLibrary())
		}
		c.mu.Lock()
		if fingerprint := site.Graph.Puzzle.Fingerprint(); c.sites[fingerprint] == site {
			delete(c.sites, fingerprint)
		}
		for _, side := range site.sides { // those that a query has opened meanwhile
			c.discard(&side.holding)
		}
		c.discard(&site.holding)
		c.mu.Unlock()
	}
	for _, shelf := range c.Archive.Shelves() {
		if match(shelf.Shelf) {
			bytes, err = bytes+shelf.Bytes, errors.Join(err, c.Archive.Drop(shelf.Shelf))
		}
	}
	return bytes, err
}

// All visits each state of the side's largest ball, then the start of each stored answer, with its
// path and whether that is proved shortest, until visit returns false.
func (s *Side) All(visit func(state kernel.Rows, path puzzle.Word, proved bool) bool) {
	for state, path := range cmp.Or(s.DiskBall(), s.Ball()).All() {
		if !visit(state, path, s.Exact) {
			return
		}
	}
	Scan(s, KindAnswers, func(key, value []byte) bool {
		a, ok := decodeAnswer(s.site.Graph, key, value)
		return !ok || visit(a.Start, a.Path, a.Proved())
	})
}

package knowledge

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

func (c *Cache) count(shelf Shelf) (records int) {
	c.note("reading", shelf, c.Archive.Scan(shelf, func(_, _ []byte) bool { records++; return true }))
	return records
}

// Libraries lists the stored libraries by name. countMacros reads the shelves whose format is not known here.
func (c *Cache) Libraries(countMacros func(Archive, puzzle.Fingerprint) int) []LibraryInfo {
	c.mu.Lock()
	puzzles := slices.Collect(maps.Values(c.puzzles))
	c.mu.Unlock()
	for _, known := range puzzles {
		known.Settle()
	}
	found := map[puzzle.Fingerprint]LibraryInfo{}
	for _, shelf := range c.Archive.Shelves() {
		if !InLibrary(shelf.Shelf) {
			continue
		}
		info := found[shelf.Puzzle]
		info.Puzzle = shelf.Title
		info.DiskBytes += shelf.Bytes
		if shelf.LastUsed.After(info.LastUsed) {
			info.LastUsed = shelf.LastUsed
		}
		found[shelf.Puzzle] = info
	}
	libraries := []LibraryInfo{}
	for fingerprint, info := range found {
		info.Fingerprint = fingerprint.String()
		info.Combinations = c.count(Shelf{Puzzle: fingerprint, Kind: KindCombos})
		info.Macros = countMacros(c.Archive, fingerprint)
		libraries = append(libraries, info)
	}
	slices.SortFunc(libraries, func(a, b LibraryInfo) int {
		return cmp.Compare(a.Puzzle+a.Fingerprint, b.Puzzle+b.Fingerprint)
	})
	return libraries
}

// Stores lists the goal-side stores, on disk or in memory, by name.
func (c *Cache) Stores() []StoreInfo {
	found := map[Shelf]*StoreInfo{}
	note := func(shelf Shelf, title string, used time.Time, h states.BallHeader) *StoreInfo {
		shelf.Kind = 0
		if found[shelf] == nil {
			found[shelf] = &StoreInfo{
				Puzzle:      title,
				Fingerprint: shelf.Puzzle.String(),
				Goal:        shelf.Goal.String(),
				Growth:      []int64{},
				Record:      Record{},
			}
		}
		info := found[shelf]
		if len(h.Growth) > len(info.Growth) || h.Complete {
			info.States = h.Len()
			info.Radius = len(h.Growth) - 1
			info.Growth = h.Growth
			info.Complete = h.Complete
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
		info := note(shelf.Shelf, shelf.Title, shelf.LastUsed, h.BallHeader)
		info.DiskBytes += shelf.Bytes
		switch shelf.Kind {
		case KindAnswers:
			info.Paths = c.count(shelf.Shelf)
		case KindRecord:
			info.Record = readRecord(c.Archive, shelf.Shelf)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, known := range c.puzzles {
		for _, store := range known.goals {
			if ball := store.Ball(); ball != nil {
				info := note(store.shelf(0), store.title(), store.lastUse, ball.Header())
				info.MemoryBytes = store.lease.Held()
				info.Record = store.Record()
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
	c.forgetSubjects(match)
	var dropped []*Puzzle
	c.mu.Lock()
	for _, known := range c.puzzles {
		whole := match(known.shelf(KindCombos)) || match(known.shelf(KindRecord))
		for id, store := range known.goals {
			if whole || match(store.shelf(KindBall)) {
				delete(known.goals, id)
				c.discard(&store.entry)
			}
		}
		if whole {
			dropped = append(dropped, known)
		}
	}
	c.mu.Unlock()
	for _, known := range dropped {
		known.Settle() // a library that is not itself dropped keeps its last changes
		c.mu.Lock()
		if fingerprint := known.Graph.Puzzle.Fingerprint(); c.puzzles[fingerprint] == known {
			delete(c.puzzles, fingerprint)
		}
		for _, store := range known.goals { // those that a query has opened meanwhile
			c.discard(&store.entry)
		}
		c.discard(&known.entry)
		c.mu.Unlock()
	}
	for _, shelf := range c.Archive.Shelves() {
		if match(shelf.Shelf) {
			bytes += shelf.Bytes
			err = errors.Join(err, c.Archive.Drop(shelf.Shelf))
		}
	}
	return bytes, err
}

// ID returns what tells the store from the others of its puzzle.
func (s *Goal) ID() GoalID { return s.id }

// Contents are the states that a store has a path for. Ball stays the same while the store's own ball grows.
type Contents struct {
	Ball  *states.Ball
	store *Goal
}

// Contents returns the store's states, with its largest ball.
func (s *Goal) Contents() Contents { return Contents{cmp.Or(s.DiskBall(), s.Ball()), s} }

// Each visits each state of the ball and the start of each stored answer once, until visit returns an error.
// It gives the state's best path, replayed, and whether that is proved shortest.
func (c Contents) Each(visit func(state kernel.Rows, path puzzle.Word, proved bool) error) (err error) {
	s := c.store
	var count int64
	for state, path := range c.Ball.All() {
		proved := s.Exact
		if !s.Exact { // a search may have found a nearer one of the states that the ball's centre leaves out
			if a, ok := s.Recall(state); ok && len(a.Path) <= len(path) && s.Leads(state, a.Path) {
				path, proved = a.Path, a.Proved()
			}
		}
		if !s.Leads(state, path) {
			continue
		}
		if err := visit(state, path, proved); err != nil {
			return err
		}
		count++
	}
	if count != c.Ball.Len() {
		return fmt.Errorf("only %d of the ball's %d states could be read: %w", count, c.Ball.Len(), states.ErrDamaged)
	}
	var probe states.Probe
	Scan(s, KindAnswers, func(key, value []byte) bool {
		a, ok := decodeAnswer(s.puzzle.Graph, key, value)
		if !ok || !s.Leads(a.Start, a.Path) {
			return true
		}
		if _, inBall := c.Ball.Find(&probe, a.Start); !inBall {
			err = visit(a.Start, a.Path, a.Proved())
		}
		return err == nil
	})
	return err
}

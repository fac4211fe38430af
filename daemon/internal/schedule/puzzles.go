package schedule

import (
	"sync"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A puzzleCache keeps the puzzles that a run of requests or rows names, so that each is built once.
type puzzleCache struct {
	mu      sync.Mutex
	built   map[puzzleKey]*puzzle.Puzzle
	entries int
}

type puzzleKey struct {
	api.Puzzle
	labels int
}

// maxCachedEntries of moves are kept. Past that the cache is emptied: building again is only slow.
const maxCachedEntries = 1 << 21

func (c *puzzleCache) get(ref api.Puzzle, labels int) (*puzzle.Puzzle, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	key := puzzleKey{ref, labels}
	if p := c.built[key]; p != nil {
		return p, nil
	}
	p, err := ref.BuildAnySize(labels)
	if err != nil {
		return nil, err
	}
	size := 1024 + p.Degree()*len(p.Moves())
	c.entries += size
	if c.built == nil || c.entries > maxCachedEntries {
		c.built, c.entries = map[puzzleKey]*puzzle.Puzzle{}, size
	}
	c.built[key] = p
	return p, nil
}

// BuildPuzzle returns the puzzle of a request. A definition is new with each request, so it is not kept.
func (s *Scheduler) BuildPuzzle(ref api.Puzzle, labels int) (*puzzle.Puzzle, error) {
	if ref.Definition != nil {
		return ref.Build(labels)
	}
	return s.puzzles.get(ref, labels)
}

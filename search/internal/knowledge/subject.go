package knowledge

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A Subject is a goal that queries have asked about, to be studied in idle time. Its shelf has it as JSON under the
// empty key, and the puzzle's moves under movesKey, each as a list.
type Subject struct {
	Name   string       `json:"name"`
	Target graph.Target `json:"target"`
	// Asked is when the latest query ended, and Time its limit. Searched is what all the queries took.
	Asked    time.Time     `json:"asked"`
	Time     time.Duration `json:"time_ns"`
	Searched time.Duration `json:"searched_ns"`
	// Hard means that some query was not proved, or that proofs took long. Only hard subjects are stored.
	Hard bool `json:"hard"`

	// Spent is the time of its study so far, and Done means that there is nothing left to do.
	Spent time.Duration `json:"spent_ns"`
	Done  bool          `json:"done"`
	// Before and After are the lengths for one random state, as study began and at the puzzle's edition SampledAt.
	// They are 0 if it got no path.
	Before    int `json:"before"`
	After     int `json:"after"`
	SampledAt int `json:"sampled_at"`

	Shelf Shelf `json:"-"`
}

var movesKey = []byte("moves")

const (
	// maxSubjects keeps a batch over hundreds of puzzles from leaving hours of study behind. The latest are kept.
	maxSubjects = 12
	// Proofs that have taken hardProofs together make a subject hard.
	hardProofs = 10 * time.Second
)

// subjects are a cache's, the latest first.
type subjects struct {
	mu     sync.Mutex
	loaded bool
	all    []*Subject
}

// lockSubjects reads them from the archive on first use. The caller must unlock them.
func (c *Cache) lockSubjects() *subjects {
	list := &c.subjects
	list.mu.Lock()
	if list.loaded {
		return list
	}
	list.loaded = true
	for _, shelf := range c.Archive.Shelves() {
		if shelf.Kind != KindSubject {
			continue
		}
		stored := &Subject{Shelf: shelf.Shelf}
		if value, ok := c.Archive.Get(shelf.Shelf, nil); ok && json.Unmarshal(value, stored) == nil {
			list.all = append(list.all, stored)
		}
	}
	slices.SortFunc(list.all, func(a, b *Subject) int { return b.Asked.Compare(a.Asked) })
	list.all = list.all[:min(len(list.all), maxSubjects)]
	return list
}

func (list *subjects) index(shelf Shelf) int {
	return slices.IndexFunc(list.all, func(s *Subject) bool { return s.Shelf == shelf })
}

// Enrol notes a query that had a time limit and took so long.
func (s *Goal) Enrol(limit, took time.Duration, proved bool) {
	c := s.puzzle.cache
	if c.private || s.dropped.Load() {
		return
	}
	list := c.lockSubjects()
	defer list.mu.Unlock()
	target := s.target
	target.Wildcards = 0 // the tables are the same
	shelf := Shelf{Puzzle: s.puzzle.Graph.Puzzle.Fingerprint(), Goal: idOf(target), Kind: KindSubject}
	subject := &Subject{Name: s.puzzle.title(), Target: target, Shelf: shelf}
	if i := list.index(shelf); i >= 0 {
		subject = list.all[i]
		list.all = slices.Delete(list.all, i, i+1)
	}
	list.all = slices.Insert(list.all[:min(len(list.all), maxSubjects-1)], 0, subject)

	subject.Asked, subject.Time = time.Now(), limit
	subject.Searched += took
	if subject.Hard || proved && subject.Searched < hardProofs {
		return
	}
	subject.Hard, subject.Done = true, false
	c.background(&s.entry, func() {
		var moves []byte
		for _, move := range s.puzzle.Graph.Puzzle.Moves() {
			moves = AppendList(moves, move.Perm)
		}
		c.UpdateSubject(shelf, func(subject *Subject) { c.putSubject(subject, movesKey, moves) })
	})
}

// Subjects returns the goals that were asked about lately, the latest first.
func (c *Cache) Subjects() (all []Subject) {
	list := c.lockSubjects()
	defer list.mu.Unlock()
	for _, subject := range list.all {
		all = append(all, *subject)
	}
	return all
}

// UpdateSubject changes a subject, in memory and in the archive, unless it has been dropped.
func (c *Cache) UpdateSubject(shelf Shelf, change func(*Subject)) {
	list := c.lockSubjects()
	defer list.mu.Unlock()
	i := list.index(shelf)
	if i < 0 {
		return
	}
	subject := list.all[i]
	change(subject)
	if value, err := json.Marshal(subject); err == nil && subject.Hard {
		c.putSubject(subject, nil, value)
	}
}

func (c *Cache) putSubject(subject *Subject, key, value []byte) {
	err := c.Archive.Put(subject.Shelf, subject.Name, func(yield func(key, value []byte) bool) { yield(key, value) })
	c.note("writing", subject.Shelf, err)
}

// forgetSubjects takes those whose shelves match off the list.
func (c *Cache) forgetSubjects(match func(Shelf) bool) {
	list := c.lockSubjects()
	defer list.mu.Unlock()
	list.all = slices.DeleteFunc(list.all, func(s *Subject) bool { return match(s.Shelf) })
}

// PuzzleOf returns a subject's puzzle from memory or the archive, or nil if neither has it any more.
func (c *Cache) PuzzleOf(subject Subject) *puzzle.Puzzle {
	c.mu.Lock()
	known := c.puzzles[subject.Shelf.Puzzle]
	c.mu.Unlock()
	if known != nil {
		return known.Graph.Puzzle
	}
	value, _ := c.Archive.Get(subject.Shelf, movesKey)
	def := puzzle.Definition{Name: subject.Name}
	for d := (Decoder{Rest: value}); len(d.Rest) > 0 && !d.failed; {
		move := puzzle.Generator{Name: fmt.Sprint("m", len(def.Moves)), Perm: List[uint16](&d, math.MaxUint16)}
		def.Moves = append(def.Moves, move)
	}
	p, err := puzzle.New(def)
	if err != nil || p.Fingerprint() != subject.Shelf.Puzzle || len(subject.Target.Goal) != p.Degree() {
		return nil
	}
	return p
}

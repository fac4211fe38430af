package states

import (
	"bytes"
	"slices"
	"sync"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/sieve"
)

// A Cycle is a combination expanded from a seed.
type Cycle struct {
	kernel.Cycle
	Word puzzle.Word
	// Steps gives, for each row of Offsets, how many moves into a lap it lies.
	Steps []int
	// Round is that of the search, and Combination the cycle's place among those of its round.
	Round, Combination int
	// From is the seed as a state of an earlier cycle. Its Cycle is nil if the seed is the side's root.
	From Entry
}

// An Entry is one state of a cycle.
type Entry struct {
	Cycle *Cycle
	Index int
}

// Step returns the number of moves from the cycle's seed to the state.
func (e Entry) Step() int {
	c := e.Cycle
	return e.Index/len(c.Steps)*len(c.Word) + c.Steps[e.Index%len(c.Steps)]
}

// Move returns the move that reaches the state. For the seed, it is the one that closes the cycle.
func (e Entry) Move() puzzle.Move {
	word := e.Cycle.Word
	return word[(e.Step()+len(word)-1)%len(word)]
}

// Depth returns the length of Path.
func (e Entry) Depth() (depth int) {
	for ; e.Cycle != nil; e = e.Cycle.From {
		depth += e.Step()
	}
	return depth
}

// Path returns the moves from the side's root to the state, through the history of bridges.
func (e Entry) Path() puzzle.Word {
	path := make(puzzle.Word, e.Depth())
	for end := len(path); e.Cycle != nil; e = e.Cycle.From {
		start := end - e.Step()
		for at := start; at < end; {
			at += copy(path[at:end], e.Cycle.Word)
		}
		end = start
	}
	return path
}

// A Store is one side of a cycle search. It recomputes a state from its cycle when it has to compare
// it, so a device need only send it hashes.
//
// A round brings 100,000 states or so, and most are dropped at its end. So they arrive as a plain list of
// hashes and a few bits in a sieve. Only two kinds are indexed: those that pass the other side's sieve, and
// those that are retained.
type Store struct {
	// Keep, unless it is nil, says which states the store takes at all.
	Keep func(hash uint64) bool

	l *kernel.Layout
	*arrivals
	// The indexed states are all different. The first settled of them are from earlier rounds.
	index   index
	hashes  []uint64
	entries []Entry
	settled int
	// sieveIsCurrent means that the sieve has exactly the states of the store.
	sieveIsCurrent bool
	scratch        [2]kernel.Rows
}

// arrivals are a round's states. Their memory goes from one search to the next.
type arrivals struct {
	runs    []run
	pending []uint64
	// sieve has these states and the settled ones.
	sieve sieve.Filter
}

// A run is some states of a cycle in a row.
type run struct {
	first  Entry
	hashes []uint64
}

var spareArrivals = sync.Pool{New: func() any { return new(arrivals) }}

// StateBytes is about what a state costs in a Store, with room to grow.
const StateBytes = 64

// NewStore returns an empty store, which should be closed.
func NewStore(g *graph.Graph) *Store {
	s := &Store{l: g.Layout, arrivals: spareArrivals.Get().(*arrivals), scratch: [2]kernel.Rows{g.Make(4), g.Make(4)}}
	s.sieve.Set = g.InstructionSet()
	return s
}

// Close hands the store's memory on.
func (s *Store) Close() {
	clear(s.runs)
	s.runs = s.runs[:0]
	spareArrivals.Put(s.arrivals)
	s.arrivals = nil
}

// Len returns the number of states that earlier rounds have left.
func (s *Store) Len() int { return s.settled }

// BeginRound makes room for so many states.
func (s *Store) BeginRound(states int) {
	s.pending = slices.Grow(s.pending[:0], states)
	if s.sieveIsCurrent && s.sieve.Holds(s.settled+states) {
		return
	}
	s.sieve.Reset(s.settled+states, 0)
	s.sieve.Add(s.hashes)
	s.sieveIsCurrent = true
}

// Add takes in states of a cycle, from number first on.
func (s *Store) Add(c *Cycle, first int, hashes []uint64) {
	s.pending = append(s.pending, hashes...)
	s.runs = append(s.runs, run{Entry{c, first}, s.pending[len(s.pending)-len(hashes):]})
	s.sieve.Add(hashes)
}

// insert indexes a state, unless the store has it or does not want it.
func (s *Store) insert(hash uint64, e Entry) {
	if s.Keep != nil && !s.Keep(hash) {
		return
	}
	s.index.reserve(1)
	slot, id := s.find(hash, e)
	if id >= 0 {
		return
	}
	s.index.put(slot, hash, len(s.hashes))
	s.hashes = append(s.hashes, hash)
	s.entries = append(s.entries, e)
}

func (s *Store) find(hash uint64, e Entry) (slot, id int) {
	return s.index.find(hash, func(id int) bool {
		if s.hashes[id] != hash {
			return false
		}
		mine := s.entries[id]
		return mine == e || bytes.Equal(s.l.State(s.scratch[0], mine.Cycle.Cycle, mine.Index),
			s.l.State(s.scratch[1], e.Cycle.Cycle, e.Index))
	})
}

// EndRound keeps the round's states of each cycle that retain accepts. A nil retain accepts all.
func (s *Store) EndRound(retain func(*Cycle) bool) {
	if retain != nil {
		s.dropUnsettled()
		s.sieveIsCurrent = false
	}
	for _, r := range s.runs {
		if retain != nil && !retain(r.first.Cycle) {
			continue
		}
		s.index.reserve(len(r.hashes))
		for i, hash := range r.hashes {
			if i%batch == 0 {
				kernel.Prefetch(s.index.slots, r.hashes[i:min(len(r.hashes), i+batch)])
			}
			s.insert(hash, Entry{r.first.Cycle, r.first.Index + i})
		}
	}
	clear(s.runs)
	s.runs = s.runs[:0]
	s.settled = len(s.hashes)
}

// dropUnsettled takes this round's states out of the index.
func (s *Store) dropUnsettled() {
	s.hashes, s.entries = s.hashes[:s.settled], s.entries[:s.settled]
	s.index.reset()
	for id, hash := range s.hashes {
		slot, _ := s.index.find(hash, func(int) bool { return false })
		s.index.put(slot, hash, id)
	}
}

// Clear drops every state.
func (s *Store) Clear() {
	s.settled = 0
	s.EndRound(func(*Cycle) bool { return false })
}

// Intersect returns the states that two stores share, as each of them has it. Those of earlier rounds
// must share none. It is called once in a round, and takes time for that round's states alone.
func Intersect(a, b *Store, threads int) (shared [][2]Entry) {
	stores := [2]*Store{a, b}
	kernel.Parallel(threads, 2, func(_, i int) { stores[i].insertLikely(&stores[1-i].sieve) })
	for id := a.settled; id < len(a.hashes); id++ {
		if _, inB := b.find(a.hashes[id], a.entries[id]); inB >= 0 {
			shared = append(shared, [2]Entry{a.entries[id], b.entries[inB]})
		}
	}
	for id := b.settled; id < len(b.hashes); id++ {
		if _, inA := a.find(b.hashes[id], b.entries[id]); inA >= 0 && inA < a.settled {
			shared = append(shared, [2]Entry{a.entries[inA], b.entries[id]})
		}
	}
	return shared
}

// insertLikely indexes the round's states that pass a sieve.
func (s *Store) insertLikely(other *sieve.Filter) {
	for _, r := range s.runs {
		for i := range other.Sift(r.hashes) {
			s.insert(r.hashes[i], Entry{r.first.Cycle, r.first.Index + i})
		}
	}
}

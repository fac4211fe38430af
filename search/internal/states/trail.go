package states

import (
	"bytes"
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// An Answer is a path that was found from a state to a goal, and what it took.
type Answer struct {
	Start kernel.Rows
	Path  puzzle.Word
	// Bound is proved: no path is shorter.
	Bound    int
	Strategy string
	// AnytimeEffort and CycleEffort are the longest times that auto or beam, and ici or hub, were given.
	AnytimeEffort, CycleEffort time.Duration
	// Edition is that of the goal's record at the end of the search by auto or beam. A later one may do better in
	// the same time.
	Edition int
}

// Proved reports whether the path is a shortest one.
func (a Answer) Proved() bool { return a.Bound >= len(a.Path) }

// Merge returns what two answers for one state know together.
func (a Answer) Merge(b Answer) Answer {
	if len(b.Path) < len(a.Path) {
		a.Path, a.Strategy = b.Path, b.Strategy
	}
	a.Bound = max(a.Bound, b.Bound)
	if cmp.Or(cmp.Compare(b.Edition, a.Edition), cmp.Compare(b.AnytimeEffort, a.AnytimeEffort)) > 0 {
		a.Edition, a.AnytimeEffort = b.Edition, b.AnytimeEffort
	}
	a.CycleEffort = max(a.CycleEffort, b.CycleEffort)
	return a
}

// maxIndexedBytes bounds the states of one path that are indexed, which only huge paths reach.
const maxIndexedBytes = 16 << 20

// A Trail indexes the states on known paths to one goal.
type Trail struct {
	g       *graph.Graph
	mu      sync.RWMutex
	index   index
	answers []Answer
	marks   []mark
	bytes   int64
}

// A mark is a state, as so many moves along an answer.
type mark struct {
	hash         uint64
	answer, step uint32
}

// NewTrail returns an empty trail.
func NewTrail(g *graph.Graph) *Trail { return &Trail{g: g} }

// Size returns the number of states and their memory.
func (t *Trail) Size() (states, bytes int64) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return int64(len(t.marks)), t.bytes + int64(16*cap(t.marks)+8*len(t.index.slots))
}

// Clear forgets everything.
func (t *Trail) Clear() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.index = index{}
	t.answers = nil
	t.marks = nil
	t.bytes = 0
}

// Add indexes the states of an answer, except the last few, which a ball covers.
func (t *Trail) Add(a Answer, covered int) {
	g := t.g
	steps := a.Path[:max(0, min(len(a.Path)-covered-1, maxIndexedBytes/g.Stride()))]
	rows, hashes := g.Make(len(steps)), make([]uint64, len(steps)+1)
	g.Trace(rows, a.Start, g.Forward, steps)
	hashes[0] = g.HashOne(a.Start)
	g.Hash(hashes[1:], rows)

	t.mu.Lock()
	defer t.mu.Unlock()
	t.answers = append(t.answers, a)
	t.bytes += int64(128 + len(a.Start) + 2*len(a.Path))
	t.index.reserve(len(hashes))
	for step, hash := range hashes {
		// Here equal hashes only decide what is kept. Find compares the states.
		here := mark{hash, uint32(len(t.answers) - 1), uint32(step)}
		slot, id := t.lookUp(hash)
		if id < 0 {
			t.index.put(slot, hash, len(t.marks))
			t.marks = append(t.marks, here)
		} else if saved := t.remaining(t.marks[id]) - t.remaining(here); saved > 0 || saved == 0 && step == 0 {
			t.marks[id] = here
		}
	}
}

func (t *Trail) lookUp(hash uint64) (slot, id int) {
	return t.index.find(hash, func(id int) bool { return t.marks[id].hash == hash })
}

func (t *Trail) remaining(m mark) int { return len(t.answers[m.answer].Path) - int(m.step) }

// Sift appends to dst the index of each hash whose state may be on the trail.
func (t *Trail) Sift(dst []int, hashes []uint64) []int {
	t.mu.RLock()
	defer t.mu.RUnlock()
	for i := 0; i < len(hashes) && len(t.marks) > 0; i++ {
		if i%batch == 0 {
			kernel.Prefetch(t.index.slots, hashes[i:min(len(hashes), i+batch)])
		}
		if _, id := t.lookUp(hashes[i]); id >= 0 {
			dst = append(dst, i)
		}
	}
	return dst
}

// Find returns the best known answer for a state.
func (t *Trail) Find(state kernel.Rows) (Answer, bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	_, id := t.lookUp(t.g.HashOne(state))
	if id < 0 {
		return Answer{}, false
	}
	a, step := t.answers[t.marks[id].answer], int(t.marks[id].step)
	if !bytes.Equal(t.g.After(a.Start, a.Path[:step]), state) {
		return Answer{}, false
	}
	if step > 0 {
		a = Answer{Start: slices.Clone(state), Path: a.Path[step:], Bound: max(0, a.Bound-step), Strategy: a.Strategy}
	}
	return a, true
}

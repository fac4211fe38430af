package task

import (
	"math/rand/v2"
	"reflect"
	"sync"
)

// Bookmarks are what the finders have found out about one start, for their next search from there. In a batch with
// a total time, that is the row's next pass.
type Bookmarks struct {
	mu       sync.Mutex
	marks    map[markName]any
	searches uint64
}

type markName struct {
	method string
	kind   reflect.Type
	lane   int
}

// Resumed returns the task with the bookmarks of the last search from its start. Its random numbers go on too,
// so that it does not repeat that search. Calling keep leaves the bookmarks for the next.
func (t *Task) Resumed() (resumed *Task, keep func()) {
	marks, ok := t.Store.TakeBookmark(t.Start).(*Bookmarks)
	if !ok {
		marks = &Bookmarks{marks: map[markName]any{}}
	}
	own := *t
	own.bookmarks = marks
	own.Seed += marks.searches << 32
	marks.searches++
	return &own, func() { t.Store.KeepBookmark(t.Start, marks) }
}

// Bookmark returns a finder's own notes on the task's start, which are zero in its first search. It should keep
// there whatever small thing spares the next search work, such as the depth of a pass. Finders that run side by side
// ask with different lanes.
func Bookmark[T any](t *Task, lane int) *T {
	b := t.bookmarks
	if b == nil {
		return new(T)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	name := markName{t.origin.Method, reflect.TypeFor[T](), lane}
	if b.marks[name] == nil {
		b.marks[name] = new(T)
	}
	return b.marks[name].(*T)
}

// firstFreshStream lies beyond the streams that methods ask for by number.
const firstFreshStream = 1 << 32

// FreshRand returns a stream of random numbers that no earlier call in this query has had.
func (t *Task) FreshRand() *rand.Rand { return t.Rand(firstFreshStream + t.streams.Add(1)) }

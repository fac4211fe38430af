package knowledge

import (
	"context"
	"sync"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
)

// An Account is what one search owes to earlier queries, and which entries of the library its paths are
// made of. A nil Account records nothing.
type Account struct {
	*arrival

	mu     sync.Mutex
	macros int64
	// madeOf has the entries of the first path of each length, before shortening.
	madeOf map[int][]puzzle.Word
}

// An arrival is the knowledge as a query found it. The searches of one query share it, so that none
// takes the work of another for that of an earlier query.
type arrival struct {
	time  time.Time
	sizes sync.Map
}

type arrivalKey struct{}

// AsOneQuery returns a context under which all searches belong to one query, as the legs of a route do.
func AsOneQuery(ctx context.Context) context.Context {
	return context.WithValue(ctx, arrivalKey{}, &arrival{time: time.Now()})
}

// NewAccount opens the account of a search that begins now.
func NewAccount(ctx context.Context) *Account {
	shared, ok := ctx.Value(arrivalKey{}).(*arrival)
	if !ok {
		shared = &arrival{time: time.Now()}
	}
	return &Account{arrival: shared, madeOf: map[int][]puzzle.Word{}}
}

// Age returns the time since the query began.
func (a *Account) Age() time.Duration { return time.Since(a.time) }

// Inherited returns the size that a shelf had when the query first asked. It must ask before it adds to it.
func (a *Account) Inherited(o Owner, kind Kind, size int64) int64 {
	if a == nil {
		return size
	}
	first, _ := a.sizes.LoadOrStore(o.shelf(kind), size)
	return first.(int64)
}

// NoteMacros says that the search works with a shelf that has so many macros. Shelves overlap, so the
// largest counts.
func (a *Account) NoteMacros(o Owner, kind Kind, count int) {
	if a == nil {
		return
	}
	inherited := a.Inherited(o, kind, int64(count))
	a.mu.Lock()
	defer a.mu.Unlock()
	a.macros = max(a.macros, inherited)
}

// Macros returns how many macros of earlier queries the search worked with.
func (a *Account) Macros() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return int(a.macros)
}

// Tables returns how many tables of earlier queries have been asked for since this one began.
func (a *Account) Tables(h *Handle) (count int) {
	h.cache.mu.Lock()
	defer h.cache.mu.Unlock()
	for _, e := range h.held {
		e.tables.mu.Lock()
		for _, slot := range e.tables.slots {
			if slot.table != nil && !slot.ofLibrary && slot.built.Before(a.time) && slot.asked.After(a.time) {
				count++
			}
		}
		e.tables.mu.Unlock()
	}
	return count
}

// NoteEntries says which entries of the library went into a path of some length, which is about to be offered.
func (a *Account) NoteEntries(length int, entries []puzzle.Word) {
	if a == nil {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if _, known := a.madeOf[length]; !known {
		a.madeOf[length] = entries
	}
}

// Entries returns those of the path that had some length when it was offered.
func (a *Account) Entries(length int) []puzzle.Word {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.madeOf[length]
}

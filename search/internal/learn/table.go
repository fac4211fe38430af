package learn

import (
	"context"
	"sync"

	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// A Table is something that a solver builds once per site or side, such as pattern tables.
type Table interface {
	// Bytes returns its memory.
	Bytes() int64
}

// A TableKey names one kind of table. Declare one, as a package variable, for each.
type TableKey[T Table] struct{ Name string }

type tables struct {
	mu    sync.Mutex
	slots map[string]*tableSlot
}

type tableSlot struct {
	turn  chan struct{} // held while building
	table Table
}

// A Holder is a site or a side.
type Holder interface {
	hold() (*Cache, *holding)
	shelf(kind Kind) Shelf
	title() string
}

func (s *Site) hold() (*Cache, *holding) { return s.cache, &s.holding }
func (s *Site) title() string            { return s.Graph.Puzzle.Name() }

// Update returns the holder's table after improve has seen it. improve gets the table held so far,
// the zero value at first, and returns that one or a better; one call runs at a time. The lease
// is for its work: the result is charged to the holder. A table in use must not be changed.
func (key TableKey[T]) Update(ctx context.Context, owner Holder, improve func(held T, lease *budget.Lease) (T, error)) (T, error) {
	_, h := owner.hold()
	slot := key.slot(h)
	select {
	case slot.turn <- struct{}{}:
		defer func() { <-slot.turn }()
	case <-ctx.Done():
		held, _ := key.Held(owner)
		return held, ctx.Err()
	}
	held, had := key.Held(owner)
	lease := h.lease.Lease()
	defer lease.Release()
	table, err := improve(held, lease)
	if err != nil {
		return held, err
	}
	if h.lease.Charge(table.Bytes()); had {
		h.lease.Charge(-held.Bytes())
	}
	h.tables.mu.Lock()
	defer h.tables.mu.Unlock()
	slot.table = table
	return table, nil
}

// Held returns the table, without waiting for one that is being built.
func (key TableKey[T]) Held(owner Holder) (T, bool) {
	_, h := owner.hold()
	slot := key.slot(h)
	h.tables.mu.Lock()
	defer h.tables.mu.Unlock()
	table, ok := slot.table.(T)
	return table, ok
}

func (key TableKey[T]) slot(h *holding) *tableSlot {
	h.tables.mu.Lock()
	defer h.tables.mu.Unlock()
	if h.tables.slots == nil {
		h.tables.slots = map[string]*tableSlot{}
	}
	if h.tables.slots[key.Name] == nil {
		h.tables.slots[key.Name] = &tableSlot{turn: make(chan struct{}, 1)}
	}
	return h.tables.slots[key.Name]
}

// Has reports whether one of the holder's shelves has a record.
func Has(owner Holder, kind Kind, key []byte) bool {
	c, _ := owner.hold()
	_, ok := c.Archive.Get(owner.shelf(kind), key)
	return ok
}

// Scan reads one of the holder's shelves from the archive, and reports whether that went well.
func Scan(owner Holder, kind Kind, visit func(key, value []byte) bool) bool {
	c, _ := owner.hold()
	c.Archive.Touch(owner.shelf(kind))
	err := c.Archive.Scan(owner.shelf(kind), visit)
	c.note("reading", owner.shelf(kind), err)
	return err == nil
}

// smallShelf is the size up to which a shelf is still written when the cache closes.
const smallShelf = 64 << 20

// Save replaces one of the holder's shelves in the background. The result gives the outcome once.
func Save(owner Holder, kind Kind, size int64, records Records) <-chan error {
	c, h := owner.hold()
	done := make(chan error, 1)
	if c.private || h.dropped.Load() {
		close(done)
		return done
	}
	c.background(h, func() {
		defer close(done)
		ctx := h.wanted
		if size <= smallShelf {
			ctx = context.WithoutCancel(ctx)
		}
		err := c.Archive.Replace(ctx, owner.shelf(kind), owner.title(), size, records)
		c.note("writing", owner.shelf(kind), err)
		done <- err
	})
	return done
}

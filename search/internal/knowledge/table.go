package knowledge

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// A Table is something that a method builds once for a puzzle or a goal, such as pattern tables.
type Table interface {
	// Bytes returns its memory.
	Bytes() int64
}

// A TableKey names one kind of table. Declare one, as a package variable, for each. No two may have one Name.
type TableKey[T Table] struct {
	Name string
	// OfLibrary marks a table that the user knows as part of the library, not as a table.
	OfLibrary bool
}

type tables struct {
	mu    sync.Mutex
	slots map[string]*tableSlot
	// saves has the latest write of each kind.
	saves map[Kind]*save
	// loads counts the records of tables that were read.
	loads atomic.Int64
}

type save struct {
	done chan struct{}
	err  error
	// reported keeps one failure from failing every later Flush.
	reported atomic.Bool
}

type tableSlot struct {
	table     Table
	ofLibrary bool
	// built is when the first table was made, and zero if it came from the archive. asked is its latest use.
	built, asked time.Time
}

// An Owner of tables is a Puzzle or a Goal.
type Owner interface {
	owner() (*Cache, *entry)
	shelf(kind Kind) Shelf
	title() string
}

// A Recipe says how to get a table that is good enough for some use.
type Recipe[T Table] struct {
	// Name tells the recipes for one table apart.
	Name string
	// Enough reports whether a table will do. If it is nil, any will.
	Enough func(held T) bool
	// Improve gets the table held so far, the zero value at first, and returns a better one. It is called again
	// until that is enough. A table in use must not be changed. The lease is for its work, and the result is charged
	// to the owner.
	//
	// Its context is a clock.Job's. That only ends if the work is abandoned, and stands still while nobody lends it
	// time. So Improve must not pass it to anything that holds a lock, such as Puzzle.Order.
	Improve func(ctx context.Context, held T, lease *budget.Lease) (T, error)
}

// Obtain returns the owner's table once it is enough. If ctx ends first it returns the table held so far, with an
// error, and the next call goes on from there. With clock.Ended it only looks.
func (key TableKey[T]) Obtain(ctx context.Context, o Owner, r Recipe[T]) (T, error) {
	work := func(ctx context.Context, lease *budget.Lease) error { return key.replace(ctx, o, r, lease) }
	for {
		held, had := key.look(o, ctx != clock.Ended())
		if had && (r.Enough == nil || r.Enough(held)) {
			return held, nil
		}
		if err := lend(ctx, o, key.Name, r.Name, work); err != nil {
			held, _ = key.look(o, false)
			return held, err
		}
	}
}

// Change makes one change to the owner's table, as a Recipe's Improve would.
func (key TableKey[T]) Change(ctx context.Context, o Owner, change func(held T, lease *budget.Lease) (T, error)) error {
	var made atomic.Bool
	improve := func(_ context.Context, held T, lease *budget.Lease) (T, error) {
		defer made.Store(true)
		return change(held, lease)
	}
	work := func(ctx context.Context, lease *budget.Lease) error {
		return key.replace(ctx, o, Recipe[T]{Improve: improve}, lease)
	}
	for !made.Load() {
		if err := lend(ctx, o, key.Name, "a change", work); err != nil {
			return err
		}
	}
	return nil
}

func (key TableKey[T]) replace(ctx context.Context, o Owner, r Recipe[T], lease *budget.Lease) error {
	c, e := o.owner()
	held, had := key.look(o, false)
	if had && r.Enough != nil && r.Enough(held) {
		return nil
	}
	loads := e.tables.loads.Load()
	table, err := r.Improve(ctx, held, lease)
	if err != nil {
		return err
	}
	lease.Release()
	slot := key.slot(e)
	e.tables.mu.Lock()
	grown := table.Bytes()
	if slot.table != nil {
		grown -= slot.table.Bytes()
	}
	slot.table = table
	if !had && e.tables.loads.Load() == loads {
		slot.built = time.Now()
	}
	e.tables.mu.Unlock()
	c.charge(e, grown)
	return nil
}

// Held returns the table, without waiting for one that is being built.
func (key TableKey[T]) Held(o Owner) (T, bool) { return key.look(o, true) }

// look is Held. With use, the table counts as one that the query has used.
func (key TableKey[T]) look(o Owner, use bool) (T, bool) {
	_, e := o.owner()
	slot := key.slot(e)
	e.tables.mu.Lock()
	defer e.tables.mu.Unlock()
	if use {
		slot.asked = time.Now()
	}
	table, ok := slot.table.(T)
	return table, ok
}

// MakeRoom takes the owner's other large tables out of memory, and reports whether there were any. They are read
// again when they are next asked for. It does nothing while another query runs, or a table is being written.
func (key TableKey[T]) MakeRoom(o Owner) (freed bool) {
	c, e := o.owner()
	c.mu.Lock()
	alone := c.handles <= 1
	c.mu.Unlock()
	e.tables.mu.Lock()
	defer e.tables.mu.Unlock()
	if !alone || e.tables.saving() {
		return false
	}
	for name, slot := range e.tables.slots {
		if name == key.Name || slot.ofLibrary || slot.table == nil || slot.table.Bytes() <= smallSave {
			continue
		}
		e.lease.Charge(-slot.table.Bytes())
		slot.table = nil
		freed = true
	}
	return freed
}

// saving must be called with the mutex held.
func (ts *tables) saving() bool {
	for _, each := range ts.saves {
		select {
		case <-each.done:
		default:
			return true
		}
	}
	return false
}

func (key TableKey[T]) slot(e *entry) *tableSlot {
	e.tables.mu.Lock()
	defer e.tables.mu.Unlock()
	if e.tables.slots == nil {
		e.tables.slots = map[string]*tableSlot{}
	}
	if e.tables.slots[key.Name] == nil {
		e.tables.slots[key.Name] = &tableSlot{ofLibrary: key.OfLibrary}
	}
	return e.tables.slots[key.Name]
}

// Has reports whether the archive has a record of the owner's.
func Has(o Owner, kind Kind, key []byte) bool {
	c, _ := o.owner()
	_, ok := c.Archive.Get(o.shelf(kind), key)
	return ok
}

// Scan reads the owner's records of one kind in key order, and reports whether that went well.
func Scan(o Owner, kind Kind, visit func(key, value []byte) bool) bool {
	c, e := o.owner()
	c.Archive.Touch(o.shelf(kind))
	isTable := !InLibrary(o.shelf(kind)) && kind != KindCore && kind != KindBall && kind != KindAnswers
	err := c.Archive.Scan(o.shelf(kind), func(key, value []byte) bool {
		if isTable {
			e.tables.loads.Add(1)
		}
		return visit(key, value)
	})
	c.note("reading", o.shelf(kind), err)
	return err == nil
}

// put adds or overwrites one record.
func put(o Owner, kind Kind, key, value []byte) {
	c, e := o.owner()
	if e.dropped.Load() {
		return
	}
	err := c.Archive.Put(o.shelf(kind), o.title(), func(yield func(key, value []byte) bool) { yield(key, value) })
	c.note("writing", o.shelf(kind), err)
}

// smallSave is the size up to which a table is still written when the cache closes.
const smallSave = 64 << 20

// Save replaces the owner's records of one kind, in the background. They must come in key order,
// and total about size bytes.
func Save(o Owner, kind Kind, size int64, records Records) {
	c, e := o.owner()
	if c.private || e.dropped.Load() {
		return
	}
	this := &save{done: make(chan struct{})}
	e.tables.mu.Lock()
	if e.tables.saves == nil {
		e.tables.saves = map[Kind]*save{}
	}
	earlier := e.tables.saves[kind]
	e.tables.saves[kind] = this
	e.tables.mu.Unlock()

	c.background(e, func() {
		defer close(this.done)
		if earlier != nil {
			<-earlier.done // an older table must not be written last
		}
		ctx := e.wanted
		if size <= smallSave {
			ctx = context.WithoutCancel(ctx)
		}
		this.err = c.Archive.Replace(ctx, o.shelf(kind), o.title(), size, records)
		c.note("writing", o.shelf(kind), this.err)
	})
}

// Flush waits until the tables of the puzzle, and of the goals that the handle holds, are in the archive.
func (h *Handle) Flush(ctx context.Context) error {
	var saves []*save
	h.cache.mu.Lock()
	for _, e := range h.held {
		e.tables.mu.Lock()
		saves = slices.AppendSeq(saves, maps.Values(e.tables.saves))
		e.tables.mu.Unlock()
	}
	h.cache.mu.Unlock()
	for _, each := range saves {
		select {
		case <-each.done:
			if each.err != nil && !each.reported.Swap(true) {
				return each.err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

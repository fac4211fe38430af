package knowledge

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
)

// A Table is something that a method builds once for a puzzle or a goal, such as pattern tables.
type Table interface {
	// Bytes returns its memory.
	Bytes() int64
}

// A TableKey names one kind of table. Declare one, as a package variable, for each.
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
	turn      chan struct{} // held while building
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

// errBuildFailed is the outcome of a build that panicked.
var errBuildFailed = errors.New("building a table failed; the log has the cause")

// Update returns the owner's table after improve has seen it. improve gets the table held so far,
// the zero value at first, and returns that one or a better; one call runs at a time. The lease
// is for its work: the result is charged to the owner. A table in use must not be changed.
//
// Update returns as soon as ctx ends, with the table held so far. improve should then stop too, but
// it has time to put its work in order, and what it returns is kept for the next query.
func (key TableKey[T]) Update(
	ctx context.Context,
	o Owner,
	improve func(held T, lease *budget.Lease) (T, error),
) (T, error) {
	c, e := o.owner()
	slot := key.slot(e)
	done := make(chan error, 1)
	select {
	case slot.turn <- struct{}{}:
		c.background(e, func() {
			err := errBuildFailed
			defer func() {
				<-slot.turn
				done <- err
			}()
			err = key.replace(o, improve)
		})
	case <-ctx.Done():
	}
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		err = ctx.Err()
	}
	table, _ := key.Held(o)
	return table, err
}

func (key TableKey[T]) replace(o Owner, improve func(T, *budget.Lease) (T, error)) error {
	_, e := o.owner()
	held, had := key.Held(o)
	lease := e.lease.Lease()
	defer lease.Release()
	loads := e.tables.loads.Load()
	table, err := improve(held, lease)
	if err != nil {
		return err
	}
	e.lease.Charge(table.Bytes())
	if had {
		e.lease.Charge(-held.Bytes())
	}
	slot := key.slot(e)
	e.tables.mu.Lock()
	defer e.tables.mu.Unlock()
	slot.table = table
	if !had && e.tables.loads.Load() == loads {
		slot.built = time.Now()
	}
	return nil
}

// Held returns the table, without waiting for one that is being built.
func (key TableKey[T]) Held(o Owner) (T, bool) {
	_, e := o.owner()
	slot := key.slot(e)
	e.tables.mu.Lock()
	defer e.tables.mu.Unlock()
	slot.asked = time.Now()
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
		select {
		case slot.turn <- struct{}{}:
			e.lease.Charge(-slot.table.Bytes())
			slot.table = nil
			freed = true
			<-slot.turn
		default: // it is being improved
		}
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
		e.tables.slots[key.Name] = &tableSlot{turn: make(chan struct{}, 1), ofLibrary: key.OfLibrary}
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

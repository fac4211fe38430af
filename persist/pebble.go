package persist

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/cayleyd/cayleyd/migrations"
	"github.com/cayleyd/cayleyd/search"
)

const (
	flushEvery, flushPatience = time.Second, 2 * time.Second
	// diskReserve is left free: Pebble retries a flush on a full disk for ever, and jobs.db comes first.
	diskReserve = 64 << 20
)

var errUnavailable = errors.New("the store of knowledge is not open")

// Archive is knowledge/, as a search.Archive. It never fails for good: while Pebble is damaged, full
// or closed it acts as if empty, and it opens again by itself.
type Archive struct {
	fs     vfs.FS
	dir    string
	log    *slog.Logger
	budget atomic.Int64
	files  atomic.Int64
	free   atomic.Int64 // bytes on the disk when last asked, less what was written since

	mu      sync.Mutex
	current *opened // nil while closed
	catalog map[search.Shelf]*shelf
	problem error

	stop, stopped chan struct{}
}

// opened is one opening of the database.
type opened struct {
	db      *pebble.DB
	users   sync.WaitGroup
	damaged atomic.Bool
	dead    atomic.Bool // Pebble has given up, and holds its locks for ever
}

// pebbleLog is Pebble's logger for one opening.
type pebbleLog struct {
	log    *slog.Logger
	opened *opened
}

func (l pebbleLog) Infof(string, ...any) {}

func (l pebbleLog) Errorf(format string, args ...any) {
	l.log.Debug("pebble: " + fmt.Sprintf(format, args...))
}

// Fatalf must not return, or a failed write would report success, and must not end the daemon.
func (l pebbleLog) Fatalf(format string, args ...any) {
	l.log.Error("the store of knowledge has stopped until the next start", "error", fmt.Sprintf(format, args...))
	l.opened.dead.Store(true)
	select {}
}

func pebbleOptions(files vfs.FS, o *opened, log *slog.Logger) *pebble.Options {
	return &pebble.Options{
		FS: files, Logger: pebbleLog{log, o}, FormatMajorVersion: pebble.FormatVirtualSSTables, CacheSize: 8 << 20, MemTableSize: 4 << 20,
		// All of it can be rebuilt, and a write to the log on a full disk is fatal to Pebble.
		DisableWAL: true, L0StopWritesThreshold: 1000, MemTableStopWritesThreshold: 8,
		EventListener: &pebble.EventListener{
			DataCorruption: func(pebble.DataCorruptionInfo) { o.damaged.Store(true) },
			BackgroundError: func(err error) {
				log.Debug("pebble: background error", "error", err)
				time.Sleep(100 * time.Millisecond) // it retries at once
			},
		},
	}
}

// refuseNewerArchive only reads. Any other trouble is for open to deal with.
func refuseNewerArchive(dir string) error {
	options := pebbleOptions(vfs.Default, new(opened), slog.New(slog.DiscardHandler))
	options.ReadOnly = true
	db, err := pebble.Open(dir, options)
	if err != nil {
		return nil //nolint:nilerr // absent or damaged, so not newer
	}
	_, err = migrations.KnowledgeVersion(db)
	if err = errors.Join(err, db.Close()); errors.Is(err, migrations.ErrNewer) {
		return fmt.Errorf("%s: %w", dir, err)
	}
	return nil
}

func openArchive(files vfs.FS, dir string, budget int64, log *slog.Logger) *Archive {
	a := &Archive{fs: files, dir: dir, log: log, catalog: map[search.Shelf]*shelf{}, stop: make(chan struct{}), stopped: make(chan struct{})}
	a.SetBudget(budget)
	a.maintain()
	go func() {
		defer close(a.stopped)
		for tick := time.Tick(flushEvery); ; {
			select {
			case <-a.stop:
				return
			case <-tick:
				a.maintain()
			}
		}
	}()
	return a
}

// SetBudget changes the bytes that the archive may take.
func (a *Archive) SetBudget(bytes int64) { a.budget.Store(bytes) }

// Problem returns why knowledge is not being saved, or nil.
func (a *Archive) Problem() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.problem
}

// maintain reopens, flushes and evicts, as needed.
func (a *Archive) maintain() {
	a.mu.Lock()
	o := a.current
	a.mu.Unlock()
	a.measureFree()
	err := a.checkRoom(0)
	switch {
	case o != nil && o.dead.Load():
		err = errors.New("it stopped after a disk error; restart the daemon")
	case err != nil && o != nil:
	case o != nil && o.damaged.Load():
		_ = a.detach() // it is damaged, so closing may fail
		err = a.rebuild(ErrDamaged)
	case o != nil:
		err = a.use(a.flush)
		a.evict(0, search.Shelf{})
	case err == nil:
		if err = a.open(); err != nil && !errors.Is(err, syscall.ENOSPC) && !errors.Is(err, fs.ErrPermission) && !errors.Is(err, migrations.ErrNewer) {
			err = a.rebuild(err)
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if err != nil && a.problem == nil {
		a.log.Warn("knowledge is not being saved", "error", err)
	}
	a.problem = err
}

func (a *Archive) open() error {
	o := new(opened)
	db, err := pebble.Open(a.dir, pebbleOptions(a.fs, o, a.log))
	if err != nil {
		return err
	}
	var catalog map[search.Shelf]*shelf
	if err = migrations.Knowledge(db); err == nil {
		catalog, err = readCatalog(db)
	}
	if err != nil {
		return errors.Join(err, db.Close())
	}
	names, _ := a.fs.List(a.dir) // leftovers only cost room
	for _, name := range names {
		if strings.HasPrefix(name, incomingPrefix) {
			_ = a.fs.Remove(a.fs.PathJoin(a.dir, name))
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	o.db, a.current, a.catalog = db, o, catalog
	return nil
}

// rebuild sets a damaged folder aside, in place of any earlier one, and starts an empty one.
func (a *Archive) rebuild(cause error) error {
	aside := a.dir + ".damaged"
	a.log.Warn("the store of knowledge is damaged; setting it aside and starting anew", "kept", aside, "error", cause)
	if err := errors.Join(a.fs.RemoveAll(aside), a.fs.Rename(a.dir, aside)); err != nil {
		return err
	}
	return a.open()
}

// detach closes the database once nothing uses it.
func (a *Archive) detach() error {
	a.mu.Lock()
	o := a.current
	a.current, a.catalog = nil, map[search.Shelf]*shelf{}
	a.mu.Unlock()
	if o == nil || o.dead.Load() {
		return nil
	}
	o.users.Wait()
	return o.db.Close()
}

// use runs work on the open database. Unlike a read lock it may nest, since it fails and never waits.
func (a *Archive) use(work func(*pebble.DB) error) error {
	a.mu.Lock()
	o := a.current
	if o == nil || o.dead.Load() || o.damaged.Load() {
		a.mu.Unlock()
		return errUnavailable
	}
	o.users.Add(1)
	a.mu.Unlock()
	defer o.users.Done()
	err := work(o.db)
	if errors.Is(err, ErrDamaged) || pebble.IsCorruptionError(err) {
		o.damaged.Store(true)
	}
	return err
}

func (a *Archive) measureFree() {
	usage, err := a.fs.GetDiskUsage(a.fs.PathDir(a.dir))
	if err != nil {
		usage.AvailBytes = 1 << 62 // a file system that cannot tell
	}
	a.free.Store(int64(usage.AvailBytes))
}

// checkRoom claims room on the disk for a write.
func (a *Archive) checkRoom(bytes int64) error {
	if bytes > 1<<16 {
		a.measureFree()
	}
	if a.free.Add(-bytes) < diskReserve {
		return fmt.Errorf("the disk is full: it has %d MiB free, and %d MiB are kept for jobs", a.free.Add(bytes)>>20, diskReserve>>20)
	}
	return nil
}

func (a *Archive) close() error {
	close(a.stop)
	<-a.stopped
	if a.current != nil && a.current.damaged.Load() {
		a.maintain() // or the next start would meet the same damage
	}
	if a.measureFree(); a.checkRoom(0) == nil {
		if err := a.use(a.flush); err != nil && !errors.Is(err, errUnavailable) {
			a.log.Warn("the latest knowledge was not saved", "error", err)
		}
	}
	return a.detach()
}

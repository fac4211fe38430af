package persist

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/cayleyd/cayleyd/migrations"
)

const jobsFile = "jobs.db"

// Jobs is jobs.db.
type Jobs struct {
	path string
	open sync.RWMutex // held for writing to close or replace db
	db   *bbolt.DB
	// replacing is held by whatever copies or replaces the whole file, or deletes jobs. It comes before the other locks.
	replacing sync.Mutex

	queue      sync.Mutex
	waiting    []*write
	committing sync.Mutex
	toRepeat   []*write // committed, but not yet on the replica; nil while there is none
	failure    atomic.Pointer[error]

	shedAt atomic.Pointer[time.Time]
}

type write struct {
	change func(*bbolt.Tx) error
	done   bool
	err    error
}

// guarded turns the panics and faults with which bbolt meets a damaged file into errors.
func guarded(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s is %w: %v", jobsFile, ErrDamaged, cause)
		}
	}()
	return use()
}

func openBolt(path string, readOnly bool) (db *bbolt.DB, err error) {
	err = guarded(func() error {
		db, err = bbolt.Open(path, 0o600, &bbolt.Options{
			Timeout: time.Second, ReadOnly: readOnly, PreLoadFreelist: true, FreelistType: bbolt.FreelistMapType,
		})
		return err
	})
	return db, err
}

// startCheck is how long a start spends looking for damage. What it does not reach is checked when read.
const startCheck = 2 * time.Second

func openJobs(path string) (*Jobs, error) {
	_, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = createJobs(path)
	} else if err = checkJobs(path, startCheck); errors.Is(err, ErrDamaged) {
		err = fmt.Errorf("%w. It has been left as it is. Put a backup in its place with "+
			"`cayleyctl --state-dir %s restore BACKUP`, or move it away to start with no jobs", err, filepath.Dir(path))
	}
	if err != nil {
		return nil, err
	}
	j := &Jobs{path: path}
	return j, j.reopen()
}

func (j *Jobs) reopen() error {
	db, err := openBolt(j.path, false)
	if err != nil {
		return fmt.Errorf("%s: %w", j.path, err)
	}
	if err := migrations.Jobs(db); err != nil {
		return errors.Join(fmt.Errorf("%s: %w", j.path, err), db.Close())
	}
	j.db = db
	return nil
}

// createJobs makes the file under another name, so that an empty jobs.db can only mean damage.
func createJobs(path string) error {
	fresh := &Jobs{path: path + ".new"}
	if err := os.RemoveAll(fresh.path); err != nil {
		return err
	}
	if err := fresh.reopen(); err != nil {
		return err
	}
	if err := fresh.db.Close(); err != nil {
		return err
	}
	return renameSynced(fresh.path, path)
}

func renameSynced(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(to))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// checkJobs reads a file for up to so long, and writes nothing.
func checkJobs(path string, limit time.Duration) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Size() == 0 {
		return fmt.Errorf("%s is %w (it is empty)", path, ErrDamaged)
	}
	db, err := openBolt(path, true)
	if err == nil {
		err = guarded(func() error { return checkRecords(db, info.Size(), time.Now().Add(limit)) })
		err = errors.Join(err, db.Close())
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, migrations.ErrNewer) || isSystemError(err) || errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%s: %w", path, err)
	}
	return fmt.Errorf("%s is %w (%s)", path, ErrDamaged, err.Error())
}

func checkRecords(db *bbolt.DB, fileSize int64, until time.Time) error {
	version, err := migrations.JobsVersion(db)
	if err != nil {
		return err
	}
	if version == 0 {
		return errors.New("it has no format version")
	}
	return db.View(func(tx *bbolt.Tx) error {
		if tx.Size() > fileSize {
			return errors.New("its end is missing")
		}
		for _, part := range append([]Part{notes}, jobParts...) {
			cursor := bucketOf(tx, part).Cursor()
			for key, value := cursor.Last(); key != nil && time.Now().Before(until); key, value = cursor.Prev() {
				if _, err := unseal(key, value); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func (j *Jobs) view(read func(*bbolt.Tx) error) error {
	j.open.RLock()
	defer j.open.RUnlock()
	defer j.shed()
	return guarded(func() error { return j.db.View(read) })
}

// update commits a change together with all others that are waiting, so that many share one sync.
// bbolt's own Batch would do that, but delays a lone write by a fixed time.
func (j *Jobs) update(change func(*bbolt.Tx) error) error {
	mine := &write{change: change}
	j.queue.Lock()
	j.waiting = append(j.waiting, mine)
	j.queue.Unlock()

	j.committing.Lock()
	defer j.committing.Unlock()
	if mine.done {
		return mine.err
	}
	j.queue.Lock()
	group := j.waiting
	j.waiting = nil
	j.queue.Unlock()

	j.open.RLock()
	defer j.open.RUnlock()
	defer j.shed()
	err := guarded(func() error { return j.db.Update(func(tx *bbolt.Tx) error { return applyAll(tx, group) }) })
	if err == nil && j.toRepeat != nil {
		j.toRepeat = append(j.toRepeat, group...)
	}
	j.failure.Store(&err)
	for _, w := range group {
		w.done = true
		w.err = err
	}
	return err
}

func applyAll(tx *bbolt.Tx, writes []*write) error {
	for _, w := range writes {
		if err := w.change(tx); err != nil {
			return err
		}
	}
	return nil
}

// Failure returns the error of the latest write, or nil if it succeeded.
func (j *Jobs) Failure() error {
	if err := j.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Size returns the bytes in use. It is a real read, so it also shows that the database answers.
func (j *Jobs) Size() (size int64, err error) {
	err = j.view(func(tx *bbolt.Tx) error {
		size = tx.Size()
		return nil
	})
	return size, err
}

func (j *Jobs) close() error {
	j.open.Lock()
	defer j.open.Unlock()
	return j.db.Close()
}

// whileClosed closes the database for change to replace its file, and opens whichever is then in place.
func (j *Jobs) whileClosed(change func() error) error {
	j.open.Lock()
	defer j.open.Unlock()
	if err := j.db.Close(); err != nil {
		return err
	}
	return errors.Join(change(), j.reopen())
}

func (j *Jobs) dir() string { return filepath.Dir(j.path) }

package persist

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// Backup returns a consistent copy of the database, without any deleted row, in a file that vanishes
// when it is closed. Jobs are read and written meanwhile.
func (j *Jobs) Backup() (*os.File, error) {
	j.replacing.Lock()
	defer j.replacing.Unlock()
	r, err := j.newReplica()
	if err != nil {
		return nil, err
	}
	defer r.discard()
	if err := r.fill(r.catchUp); err != nil {
		return nil, err
	}
	r.stopFollowing()
	if _, err := r.finish(); err != nil {
		return nil, err
	}
	return os.Open(r.file.Name())
}

// Restore puts a backup in the database's place, and returns where the old file now is. After an
// error the database is as it was. install is called around the exchange, and may refuse it.
func (j *Jobs) Restore(backup io.Reader, install func(exchange func() error) error) (old string, err error) {
	incoming, err := receive(j.dir(), backup)
	if err != nil {
		return "", err
	}
	defer func() { _ = os.Remove(incoming) }() // gone already, if all went well
	j.replacing.Lock()
	defer j.replacing.Unlock()
	err = install(func() error {
		return j.whileClosed(func() (err error) {
			old, err = exchange(j.path, incoming)
			return err
		})
	})
	return old, err
}

// Restore is Jobs.Restore for a folder that no daemon has open, whatever the state of its jobs.db.
func Restore(dir string, backup io.Reader) (old string, err error) {
	lock, err := lockFolder(dir)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, lock.Close()) }()
	incoming, err := receive(dir, backup)
	if err != nil {
		return "", err
	}
	defer func() { _ = os.Remove(incoming) }() // gone already, if all went well
	if err := giveToOwner(dir, incoming, lock.Path()); err != nil {
		return "", err
	}
	return exchange(filepath.Join(dir, jobsFile), incoming)
}

// giveToOwner hands files that root made in a folder to its owner, whose daemon could not open them otherwise.
func giveToOwner(dir string, paths ...string) error {
	info, err := os.Stat(dir)
	if err != nil || os.Getuid() != 0 {
		return err
	}
	owner := info.Sys().(*syscall.Stat_t)
	for _, path := range paths {
		if err := os.Lchown(path, int(owner.Uid), int(owner.Gid)); err != nil {
			return err
		}
	}
	return nil
}

// receive writes a backup to a new synced file in dir, and checks all of it. After an error no file is left.
func receive(dir string, backup io.Reader) (string, error) {
	file, err := createTemporary(dir, "restore")
	if err != nil {
		return "", err
	}
	_, err = io.Copy(file, backup)
	err = errors.Join(err, file.Sync(), file.Close())
	if err == nil {
		err = checkJobs(file.Name(), time.Hour)
	}
	if errors.Is(err, ErrDamaged) {
		err = fmt.Errorf("the backup is %w, or is not a backup of cayleyd; nothing was changed", ErrDamaged)
	}
	if err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}

// exchange keeps the old file under a new name, and has one or the other at path at every moment.
func exchange(path, incoming string) (old string, err error) {
	old = path + time.Now().UTC().Format(".replaced-20060102T150405.000")
	if err := os.Link(path, old); errors.Is(err, fs.ErrNotExist) {
		old = ""
	} else if err != nil {
		return "", err
	}
	return old, renameSynced(incoming, path)
}

// createTemporary makes a file that only its owner can read, and that the next start removes.
func createTemporary(dir, purpose string) (*os.File, error) {
	return os.CreateTemp(dir, jobsFile+"."+purpose+"-*.tmp")
}

// removeTemporaries removes what a crash left of a backup, a restore or a shrinking.
func removeTemporaries(dir string) {
	names, _ := fs.Glob(os.DirFS(dir), jobsFile+".*-*.tmp") // leftovers only cost room
	for _, name := range names {
		_ = os.Remove(filepath.Join(dir, name))
	}
}

package persist

import (
	"errors"
	"os"
	"slices"

	"go.etcd.io/bbolt"
)

// A replica is a copy of jobs.db that is made while jobs go on. One long transaction would give the records of
// one moment, but bbolt cannot enlarge its mapping while any is open: the next write would wait for the whole
// copy, and every read behind that write. So the records are copied in short steps, and each write that is
// committed meanwhile is repeated on the copy. When it has caught up, it is the database of that moment.
//
// Unlike a plain copy it has no free pages in which deleted rows would live on.
type replica struct {
	of   *Jobs
	file *os.File
	db   *bbolt.DB
}

// newReplica returns an empty replica in a new file beside the database. The caller holds j.replacing until
// it has discarded the replica.
func (j *Jobs) newReplica() (*replica, error) {
	file, err := createTemporary(j.dir(), "copy")
	if err != nil {
		return nil, err
	}
	db, err := bbolt.Open(file.Name(), 0o600, &bbolt.Options{NoSync: true, NoGrowSync: true})
	if err != nil {
		return nil, errors.Join(err, file.Close(), os.Remove(file.Name()))
	}
	j.committing.Lock()
	defer j.committing.Unlock()
	j.toRepeat = []*write{}
	return &replica{j, file, db}, nil
}

func (r *replica) stopFollowing() {
	r.of.committing.Lock()
	defer r.of.committing.Unlock()
	r.of.toRepeat = nil
}

// discard removes the file, unless that has been renamed.
func (r *replica) discard() {
	r.stopFollowing()
	_, _, _ = r.db.Close(), r.file.Close(), os.Remove(r.file.Name()) // the next start removes it otherwise
}

// fill copies all records. After each step it calls between, which must catch up.
func (r *replica) fill(between func() error) error {
	var buckets [][]byte
	err := r.withBoth(func(from, to *bbolt.Tx) error {
		return from.ForEach(func(name []byte, _ *bbolt.Bucket) error {
			buckets = append(buckets, slices.Clone(name))
			_, err := to.CreateBucket(name)
			return err
		})
	})
	if err != nil {
		return err
	}
	for _, name := range buckets {
		for next := []byte{}; next != nil; {
			err := r.withBoth(func(from, to *bbolt.Tx) (err error) {
				next, err = copyStep(from.Bucket(name), to.Bucket(name), next)
				return err
			})
			if err := errors.Join(err, between()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *replica) withBoth(use func(from, to *bbolt.Tx) error) error {
	return r.of.view(func(from *bbolt.Tx) error {
		return r.db.Update(func(to *bbolt.Tx) error { return use(from, to) })
	})
}

// copyStep copies a step's worth of records from a key on. It returns the key to go on from, or nil at the end.
func copyStep(from, to *bbolt.Bucket, first []byte) (next []byte, err error) {
	to.FillPercent = 1
	room := stepBytes
	cursor := from.Cursor()
	for key, value := cursor.Seek(first); key != nil; key, value = cursor.Next() {
		if room <= 0 {
			return slices.Clone(key), nil
		}
		if err := to.Put(key, value); err != nil {
			return nil, err
		}
		room -= len(value) + recordCost
	}
	return nil, nil
}

// catchUp repeats the writes that have been committed since it was last called.
func (r *replica) catchUp() error {
	r.of.committing.Lock()
	writes := r.of.toRepeat
	r.of.toRepeat = []*write{}
	r.of.committing.Unlock()
	return r.repeat(writes)
}

func (r *replica) repeat(writes []*write) error {
	return r.db.Update(func(tx *bbolt.Tx) error { return applyAll(tx, writes) })
}

// finish closes and syncs the replica, and returns its size.
func (r *replica) finish() (size int64, err error) {
	err = r.db.View(func(tx *bbolt.Tx) error {
		size = tx.Size()
		return nil
	})
	if err := errors.Join(err, r.db.Close()); err != nil {
		return 0, err
	}
	return size, errors.Join(r.file.Truncate(size), r.file.Sync()) // bbolt grows a file ahead of its need
}

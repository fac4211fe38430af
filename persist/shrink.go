package persist

import (
	"bytes"
	"fmt"
	"os"
	"slices"

	"go.etcd.io/bbolt"
)

// A transaction holds every page that it changes in memory, and keeps all other writers waiting. So
// deleting and copying go in steps of about stepBytes.
const (
	stepBytes = 4 << 20
	// recordCost is what a record counts for besides its value, so that a step of tiny ones is short too.
	recordCost = 256
)

// Delete removes jobs with all their parts. After an error or a crash each job is either whole, or
// without its summary and marked as Unfinished false, which has the next start delete the rest.
func (j *Jobs) Delete(ids ...JobID) error {
	j.replacing.Lock() // a step would delete something else if it were repeated on a replica
	defer j.replacing.Unlock()
	for len(ids) > 0 {
		var deleted int
		err := j.update(func(tx *bbolt.Tx) (err error) {
			deleted, err = deleteStep(tx, ids)
			return err
		})
		if err != nil {
			return fmt.Errorf("deleting jobs: %w", err)
		}
		ids = ids[deleted:]
	}
	return nil
}

// deleteStep deletes a step's worth of records, and returns how many of the jobs are wholly gone.
func deleteStep(tx *bbolt.Tx, ids []JobID) (deleted int, err error) {
	room := stepBytes
	for _, id := range ids {
		first := jobKey(id, 0)
		for _, part := range jobParts { // the summary comes first, so the job vanishes at once
			// Deleting under a cursor makes it skip, and seeking afresh is quadratic, so the keys are listed first.
			var keys [][]byte
			bucket := bucketOf(tx, part)
			cursor := bucket.Cursor()
			for key, value := cursor.Seek(first); room > 0; key, value = cursor.Next() {
				if !bytes.HasPrefix(key, first[:8]) {
					break
				}
				keys = append(keys, slices.Clone(key))
				room -= len(value) + recordCost
			}
			for _, key := range keys {
				if err := bucket.Delete(key); err != nil {
					return deleted, err
				}
			}
		}
		if room <= 0 {
			return deleted, bucketOf(tx, Unfinished).Put(first, seal(nil, first, []byte("false")))
		}
		deleted++
	}
	return deleted, nil
}

// Shrink gives the room of deleted jobs back to the disk, which bbolt never does by itself, and returns
// the bytes freed. It copies what is left to a new file, so it does nothing for less than a tenth of the
// database. Readers and writers go on meanwhile. After an error or a crash the old file is in place.
func (j *Jobs) Shrink() (freed int64, err error) {
	j.replacing.Lock()
	defer j.replacing.Unlock()
	size, err := j.Size()
	if err != nil {
		return 0, err
	}
	stats := j.db.Stats()
	unused := int64(stats.FreePageN+stats.PendingPageN) * int64(os.Getpagesize())
	if unused < size/10 {
		return 0, nil
	}
	before, err := os.Stat(j.path)
	if err != nil {
		return 0, err
	}
	compact, err := j.newReplica()
	if err != nil {
		return 0, err
	}
	defer compact.discard()
	if err := compact.fill(compact.catchUp); err != nil {
		return 0, err
	}
	if err := compact.file.Sync(); err != nil { // so that little is left to sync while writers wait
		return 0, err
	}
	j.committing.Lock()
	defer j.committing.Unlock()
	if err := compact.repeat(j.toRepeat); err != nil {
		return 0, err
	}
	if size, err = compact.finish(); err != nil {
		return 0, err
	}
	if err := j.whileClosed(func() error { return renameSynced(compact.file.Name(), j.path) }); err != nil {
		return 0, err
	}
	return max(0, before.Size()-size), nil
}

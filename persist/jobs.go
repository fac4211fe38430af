package persist

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"iter"
	"math"
	"slices"

	"go.etcd.io/bbolt"
)

// A JobID orders jobs by when they were made.
type JobID uint64

// A Part is one of the things that are kept of a job, and a bucket of jobs.db. Its key is the job's id
// and an index, 8 and 4 bytes big-endian, and its value is JSON in the form of the API.
type Part string

// The parts. The first four only have index 0.
const (
	Summary    Part = "jobs"
	Unfinished Part = "unfinished" // true while the job is to be resumed, false while it arrives or is deleted
	Request    Part = "requests"
	Result     Part = "results"
	Trace      Part = "traces" // bridge histories and highway trees, by row or leg
	Row        Part = "rows"
	RowResult  Part = "row-results"

	notes Part = "notes" // by name, of no job
)

var jobParts = []Part{Summary, Unfinished, Request, Result, Trace, Row, RowResult}

// An Entry is one record of a job. Putting one without a value deletes it.
type Entry struct {
	Part  Part
	Job   JobID
	Index int
	Value json.RawMessage
}

func jobKey(id JobID, index int) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(nil, uint64(id)), uint32(index))
}

func bucketOf(tx *bbolt.Tx, part Part) *bbolt.Bucket {
	bucket := tx.Bucket([]byte(part))
	bucket.FillPercent = 0.9 // keys nearly always arrive in order
	return bucket
}

// Put writes entries together. After success all are synced to disk; after an error none is written.
func (j *Jobs) Put(entries ...Entry) error {
	entries = slices.Clone(entries) // a replica may repeat the write after the caller has reused its list
	return j.update(func(tx *bbolt.Tx) error {
		for _, e := range entries {
			var err error
			if key := jobKey(e.Job, e.Index); e.Value == nil {
				err = bucketOf(tx, e.Part).Delete(key)
			} else {
				err = bucketOf(tx, e.Part).Put(key, seal(nil, key, e.Value))
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// Get returns one record, or ErrNotFound.
func (j *Jobs) Get(part Part, id JobID, index int) (json.RawMessage, error) {
	return j.get(part, jobKey(id, index))
}

func (j *Jobs) get(part Part, key []byte) (value json.RawMessage, err error) {
	err = j.view(func(tx *bbolt.Tx) error {
		sealed := bucketOf(tx, part).Get(key)
		if sealed == nil {
			return ErrNotFound
		}
		value, err = unseal(key, slices.Clone(sealed))
		return err
	})
	return value, err
}

// pageBytes is about the most that one read returns, which keeps transactions short.
const pageBytes = 256 << 10

func (j *Jobs) page(part Part, id JobID, from int) ([]Entry, error) {
	prefix := jobKey(id, 0)[:8]
	first := func(c *bbolt.Cursor) (key, value []byte) { return c.Seek(jobKey(id, from)) }
	return j.collect(part, first, (*bbolt.Cursor).Next, prefix)
}

// Newest yields one part of every job, newest first. It ends after an error.
func (j *Jobs) Newest(part Part) iter.Seq2[Entry, error] {
	return paged(Entry{Job: math.MaxUint64}, func(last Entry) ([]Entry, error) { return j.before(part, last.Job) })
}

// Records yields a job's records of one part, from an index on. It ends after an error.
func (j *Jobs) Records(part Part, id JobID, from int) iter.Seq2[Entry, error] {
	return paged(Entry{Index: from - 1}, func(last Entry) ([]Entry, error) { return j.page(part, id, last.Index+1) })
}

// paged holds no transaction open while its caller works.
func paged(last Entry, next func(last Entry) ([]Entry, error)) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for {
			entries, err := next(last)
			if err != nil {
				yield(Entry{}, err)
			}
			if err != nil || len(entries) == 0 {
				return
			}
			for _, last = range entries {
				if !yield(last, nil) {
					return
				}
			}
		}
	}
}

func (j *Jobs) before(part Part, before JobID) ([]Entry, error) {
	return j.collect(part, func(c *bbolt.Cursor) ([]byte, []byte) {
		if key, _ := c.Seek(jobKey(before, 0)); key == nil {
			return c.Last()
		}
		return c.Prev()
	}, (*bbolt.Cursor).Prev, nil)
}

type cursorStep func(*bbolt.Cursor) (key, value []byte)

func (j *Jobs) collect(part Part, first, next cursorStep, prefix []byte) (entries []Entry, err error) {
	err = j.view(func(tx *bbolt.Tx) error {
		cursor := bucketOf(tx, part).Cursor()
		size := 0
		for key, sealed := first(cursor); key != nil && size < pageBytes; key, sealed = next(cursor) {
			if !bytes.HasPrefix(key, prefix) {
				break
			}
			value, err := unseal(key, slices.Clone(sealed))
			if err != nil {
				return err
			}
			size += len(value) + recordCost
			id, index := binary.BigEndian.Uint64(key), binary.BigEndian.Uint32(key[8:])
			entries = append(entries, Entry{part, JobID(id), int(index), value})
		}
		return nil
	})
	return entries, err
}

// Note returns what the daemon noted under a name, or ErrNotFound.
func (j *Jobs) Note(name string) (json.RawMessage, error) { return j.get(notes, []byte(name)) }

// SetNote writes a note, which is synced after success.
func (j *Jobs) SetNote(name string, value json.RawMessage) error {
	key := []byte(name)
	return j.update(func(tx *bbolt.Tx) error { return bucketOf(tx, notes).Put(key, seal(nil, key, value)) })
}

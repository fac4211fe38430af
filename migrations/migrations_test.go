package migrations

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"go.etcd.io/bbolt"
)

// later is two steps after the released ones. Each appends its number to a value, and the second
// fails halfway while *crash is set.
func later(crash *bool) plan {
	next := slices.Clone(released)
	for _, number := range []byte("12") {
		outcome := func() error {
			if *crash && number == '2' {
				return errors.New("crash")
			}
			return nil
		}
		next = append(next, step{
			jobs: func(tx *bbolt.Tx) error {
				notes := tx.Bucket([]byte("notes"))
				return errors.Join(notes.Put([]byte("k"), append(slices.Clone(notes.Get([]byte("k"))), number)), outcome())
			},
			knowledge: func(_ pebble.Reader, b *pebble.Batch) error {
				return errors.Join(b.Merge([]byte("k"), []byte{number}, nil), outcome())
			},
		})
	}
	return next
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestStepsRunInOrderOnceAndResume(t *testing.T) {
	path := filepath.Join(t.TempDir(), "jobs.db")
	jobs, jobsErr := bbolt.Open(path, 0o600, nil)
	knowledge, err := pebble.Open(t.TempDir(), &pebble.Options{DisableWAL: true})
	check(t, jobsErr, err)
	check(t, Jobs(jobs), Knowledge(knowledge))

	crash := true
	if later(&crash).jobs(jobs) == nil || later(&crash).knowledge(knowledge) == nil {
		t.Fatal("the crash went unnoticed")
	}
	crash = false
	for range 2 {
		check(t, later(&crash).jobs(jobs), later(&crash).knowledge(knowledge))
	}
	value, closer, err := knowledge.Get([]byte("k"))
	check(t, err, jobs.View(func(tx *bbolt.Tx) error {
		if other := tx.Bucket([]byte("notes")).Get([]byte("k")); string(value) != "12" || string(other) != "12" {
			t.Errorf("the steps left %q in Pebble and %q in bbolt", value, other)
		}
		return nil
	}), closer.Close())

	if !errors.Is(Jobs(jobs), ErrNewer) || !errors.Is(Knowledge(knowledge), ErrNewer) {
		t.Error("a newer database was not refused")
	}
	kept, err := bbolt.Open(path+".format-1", 0o600, &bbolt.Options{ReadOnly: true})
	check(t, err)
	if version, err := JobsVersion(kept); version != 1 || err != nil {
		t.Errorf("the copy has version %d, %v", version, err)
	}
	check(t, kept.Close(), jobs.Close(), knowledge.Close())
}

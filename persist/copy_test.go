package persist

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"testing"
)

// Each write here is large enough to make bbolt enlarge its mapping sooner or later. With a transaction
// held open for the copy, it would never return.
func TestWritesGoOnDuringACopyAndAreInIt(t *testing.T) {
	j := must(openJobs(filepath.Join(t.TempDir(), jobsFile)))
	defer func() { check(t, j.close()) }()
	const rows = 7000
	putBatch(t, j, 1, rows, "early")
	check(t, j.Put(Entry{Unfinished, 1, 0, []byte("true")}))

	r := must(j.newReplica())
	defer r.discard()
	steps := 0
	check(t, r.fill(func() error {
		steps++
		stamp := fmt.Appendf(nil, "%d", steps)
		large := Entry{Trace, 2, steps % 5, bytes.Repeat(stamp, 1<<20)}
		check(t, j.Put(Entry{Row, 1, 0, stamp}, Entry{Row, 1, rows - 1, stamp}, Entry{Summary, 1, 0, stamp}, large))
		check(t, j.Put(Entry{Part: Unfinished, Job: 1}))
		must(j.Size())
		return r.catchUp()
	}))
	must(r.finish())

	copied := must(openJobs(r.file.Name()))
	defer func() { check(t, copied.close()) }()
	for _, e := range []Entry{
		{Row, 1, 0, nil}, {Row, 1, 5000, nil}, {Row, 1, rows - 1, nil}, {Summary, 1, 0, nil}, {Trace, 2, 1, nil},
	} {
		got, want := must(copied.Get(e.Part, e.Job, e.Index)), must(j.Get(e.Part, e.Job, e.Index))
		if !bytes.Equal(got, want) {
			t.Errorf("%v is %.20s in the copy, and %.20s in the database", e, got, want)
		}
	}
	if _, err := copied.Get(Unfinished, 1, 0); !errors.Is(err, ErrNotFound) || countRows(t, copied, 1) != rows {
		t.Errorf("the copy lacks rows, or has a record that was removed: %v", err)
	}
}

package persist

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"go.etcd.io/bbolt"

	"github.com/cayleyd/cayleyd/migrations"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

var quiet = slog.New(slog.DiscardHandler)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func shelfNumber(number int) search.Shelf {
	return search.Shelf{Puzzle: puzzle.Fingerprint{byte(number)}, Kind: 'x'}
}

// filled yields so many records of 1,000 bytes, all of one letter.
func filled(count int, letter byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for i := 0; i < count && yield(fmt.Appendf(nil, "%04d", i), bytes.Repeat([]byte{letter}, 1000)); {
			i++
		}
	}
}

// letters returns the letter of each record of a shelf.
func letters(t *testing.T, a *Archive, s search.Shelf) (all string) {
	check(t, a.Scan(s, func(_, value []byte) bool { all += string(value[:1]); return true }))
	return all
}

func TestACrashLeavesShelvesWholeOrAbsent(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 12 {
		files := vfs.NewCrashableMem()
		a := openArchive(files, "/knowledge", 1<<30, quiet)
		check(t, a.Put(shelfNumber(1), "flushed", filled(3, 'a')),
			a.Replace(t.Context(), shelfNumber(2), "whole", 3000, filled(3, 'b')))
		a.maintain()
		check(t, a.Put(shelfNumber(1), "flushed", filled(5, 'c')))
		var crashed *vfs.MemFS
		check(t, a.Replace(t.Context(), shelfNumber(2), "whole", 1<<16, func(yield func(key, value []byte) bool) {
			filled(50, 'd')(yield)
			crashed = files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 9 * round, RNG: rng})
		}), a.close())

		a = openArchive(crashed, "/knowledge", 1<<30, quiet)
		if put, whole := letters(
			t,
			a,
			shelfNumber(1),
		), letters(
			t,
			a,
			shelfNumber(2),
		); put != "aaa" && put != "ccccc" ||
			whole != "bbb" {
			t.Errorf("round %d: the shelves hold %q and %q", round, put, whole)
		}
		check(t, a.Problem(), a.close())
	}
}

func TestAFailedWriteKeepsTheOldShelf(t *testing.T) {
	var failing atomic.Bool
	a := openArchive(errorfs.Wrap(vfs.NewMem(), errorfs.InjectorFunc(func(op errorfs.Op) error {
		if failing.Load() && op.Kind == errorfs.OpFileWrite {
			return errorfs.ErrInjected
		}
		return nil
	})), "/knowledge", 1<<30, quiet)
	check(t, a.Replace(t.Context(), shelfNumber(1), "", 2000, filled(2, 'a')))
	failing.Store(true)
	err := a.Replace(t.Context(), shelfNumber(1), "", 2000, filled(2, 'b'))
	failing.Store(false)
	if got := letters(t, a, shelfNumber(1)); err == nil || got != "aa" {
		t.Errorf("got %v, and the shelf holds %q", err, got)
	}
	check(t, a.close())
}

func TestTheLeastRecentlyUsedShelfIsEvicted(t *testing.T) {
	a := openArchive(vfs.Default, t.TempDir(), 25_000, quiet)
	for number := range 3 {
		a.Touch(shelfNumber(0))
		check(t, a.Replace(t.Context(), shelfNumber(number), "", 10_000, filled(10, 'a')))
	}
	if got := fmt.Sprint(
		len(letters(t, a, shelfNumber(0))),
		len(letters(t, a, shelfNumber(1))),
		len(letters(t, a, shelfNumber(2))),
	); got != "10 0 10" {
		t.Errorf("the shelves hold %s records", got)
	}
	check(t, a.close())
}

// solveIn runs one query on an engine with a folder's knowledge, as after a restart.
func solveIn(t *testing.T, dir string, memory int64, prepare bool, start string) search.Result {
	folder := must(Open(dir, 1<<30, quiet))
	engine := search.NewEngine(search.Config{Archive: folder.Archive, Memory: memory})
	p := must(puzzle.Builtin("topspin:10,4", 0))
	if prepare {
		must(engine.Prepare(t.Context(), p, nil, search.Options{}))
	}
	result := must(
		engine.Solve(t.Context(), search.Problem{Puzzle: p, Start: must(puzzle.ParseState(start))},
			search.Options{Time: search.Duration(time.Minute)}),
	)
	engine.Close()
	check(t, folder.Close())
	return result
}

const farState = "7 2 9 4 1 10 3 8 5 6"

func TestABallTooLargeForMemoryIsConsultedOnDisk(t *testing.T) {
	dir := t.TempDir()
	want := solveIn(t, t.TempDir(), 0, false, farState)
	solveIn(t, dir, 0, true, "1 2 3 4 5 6 7 8 9 10")
	if got := solveIn(
		t,
		dir,
		4<<20,
		false,
		farState,
	); !got.Reused.Answer || !got.Optimal || got.Length != want.Length ||
		want.Reused.Answer {
		t.Errorf("got %+v, want %d moves with no search", got, want.Length)
	}
}

func TestDamagedKnowledgeIsSetAsideAndMisleadsNoSearch(t *testing.T) {
	for _, pattern := range []string{"*.sst", "MANIFEST-*"} {
		dir := t.TempDir()
		want := solveIn(t, dir, 0, false, farState)
		for _, path := range must(filepath.Glob(filepath.Join(dir, "knowledge", pattern))) {
			data := must(os.ReadFile(path))
			for i := 10; i < len(data); i += 997 {
				data[i] ^= 0x55
			}
			check(t, os.WriteFile(path, data, 0o600))
		}
		if got := solveIn(t, dir, 0, false, farState); !got.Optimal || got.Length != want.Length {
			t.Errorf("%s: got %+v, want %d moves", pattern, got, want.Length)
		}
		solveIn(t, dir, 0, false, farState)
		if _, err := os.Stat(
			filepath.Join(dir, "knowledge.damaged"),
		); err != nil ||
			!solveIn(t, dir, 0, false, farState).Reused.Answer {
			t.Errorf("%s: the store was not set aside and rebuilt: %v", pattern, err)
		}
	}
}

func TestDamagedOrNewerJobsAreRefusedUntouched(t *testing.T) {
	const text = `"a result that matters"`
	for name, c := range map[string]struct {
		spoil func(path string, data []byte) error
		want  error
	}{
		"empty":     {func(path string, _ []byte) error { return os.Truncate(path, 0) }, ErrDamaged},
		"truncated": {func(path string, _ []byte) error { return os.Truncate(path, 3*4096) }, ErrDamaged},
		"pages":     {func(path string, data []byte) error { clear(data[2*4096:]); return os.WriteFile(path, data, 0o600) }, ErrDamaged},
		"one letter": {func(path string, data []byte) error {
			return os.WriteFile(path, bytes.ReplaceAll(data, []byte("matters"), []byte("patters")), 0o600)
		}, ErrDamaged},
		"newer": {func(path string, _ []byte) error {
			db := must(bbolt.Open(path, 0o600, nil))
			return errors.Join(db.Update(func(tx *bbolt.Tx) error { return tx.Bucket([]byte("meta")).Put([]byte("version"), []byte{0, 0, 0, 99}) }), db.Close())
		}, migrations.ErrNewer},
	} {
		dir := t.TempDir()
		folder, path := must(Open(dir, 1<<30, quiet)), filepath.Join(dir, jobsFile)
		check(t, folder.Jobs.Put(Entry{Result, 1, 0, []byte(text)}))
		backup := must(folder.Jobs.Backup())
		check(t, folder.Close(), c.spoil(path, must(os.ReadFile(path))))
		spoilt := must(os.ReadFile(path))
		_, err := Open(dir, 1<<30, quiet)
		if !errors.Is(err, c.want) || !bytes.Equal(must(os.ReadFile(path)), spoilt) ||
			errors.Is(err, ErrDamaged) && !strings.Contains(err.Error(), "restore BACKUP") {
			t.Errorf("%s: got %v", name, err)
		}
		old := must(Restore(dir, backup))
		folder = must(Open(dir, 1<<30, quiet))
		if got := must(folder.Jobs.Get(Result, 1, 0)); string(got) != text || !bytes.Equal(must(os.ReadFile(old)), spoilt) {
			t.Errorf("%s: after the restore the result is %s", name, got)
		}
		check(t, folder.Close(), backup.Close())
	}
}

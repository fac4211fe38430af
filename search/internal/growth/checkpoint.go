package growth

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

// A checkpoint is the place in the archive for an unfinished count. Each puzzle and first layer has a shelf.
// Record 0 of it is a header in JSON, and the others are the array's cells, a megabyte each. A key is a
// record's number in 4 bytes, big-endian.
//
// The archive replaces a shelf whole, so a crash leaves the last save or the one before.
type checkpoint struct {
	count   *count
	archive knowledge.Archive
	shelf   knowledge.Shelf
	// since is when the array was last the same as on disk, and took how long the last save took.
	since  time.Time
	took   time.Duration
	exists bool // the shelf has this count
}

// kindGrowth has the start in place of a goal. Nothing keeps it from eviction.
var kindGrowth = knowledge.NewKind('G', 0)

type header struct {
	// Numbering is a digest of the space. Cells that were numbered another way are of no use.
	Numbering string  `json:"numbering"`
	Sizes     []int64 `json:"sizes"`
	Next      int     `json:"next"`
}

const (
	recordBytes = 1 << 20
	// diskSpeed, in bytes a second, stands in until a save has been timed.
	diskSpeed = 500 << 20
	// A count works for workPerSave times as long as a save takes, and at least for minInterval.
	workPerSave = 8
	minInterval = 10 * time.Second
	// minWork is the least that an interrupted count must have done to be saved.
	minWork = time.Second
	// closingTime is how long the last save may delay the engine's closing. The daemon allows 4.5 s in all.
	closingTime = 3 * time.Second
)

func newCheckpoint(c *count) *checkpoint {
	digest := sha256.New()
	digest.Write(appendText([]byte("growth"), c.problem.whole))
	for _, root := range c.problem.roots {
		digest.Write(appendText(nil, root))
	}
	shelf := knowledge.Shelf{Puzzle: c.Puzzle.Graph.Puzzle.Fingerprint(), Kind: kindGrowth}
	copy(shelf.Goal[:], digest.Sum(nil))
	return &checkpoint{count: c, archive: c.Puzzle.Cache().Archive, shelf: shelf}
}

// numberingOf digests the states at places all over a space. So no change to a numbering needs a new format.
func numberingOf(s space) string {
	const samples = 1000
	shape := s.shape()
	digest := sha256.New()
	for i := range int64(samples) {
		place := int((shape.states - 1) * i * i / (samples * samples))
		digest.Write(appendText(nil, s.state(place/shape.bits, place%shape.bits)))
	}
	return fmt.Sprintf("%dx%d %x", shape.blocks, shape.bits, digest.Sum(nil))
}

func recordKey(number int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(number)) }

func (cp *checkpoint) header() (h header, found bool) {
	value, found := cp.archive.Get(cp.shelf, recordKey(0))
	return h, found && json.Unmarshal(value, &h) == nil && len(h.Sizes) > 0
}

// load fills an empty array from the archive. If there is nothing sound to load, it returns false and the
// array is empty. After an error the array must not be used.
func (cp *checkpoint) load(ctx context.Context, a *array) (loaded bool, err error) {
	defer func() { cp.since = time.Now() }()
	h, found := cp.header()
	if !found || h.Numbering != numberingOf(a.space) {
		return false, nil
	}
	cp.archive.Touch(cp.shelf)
	cp.count.Report("states, loading", sum(h.Sizes), a.shape.states)
	unread := budget.Bytes(a.words)
	err = cp.archive.Scan(cp.shelf, func(key, value []byte) bool {
		if !slices.Equal(key, recordKey(0)) {
			unread = unread[copy(unread, value):]
		}
		return ctx.Err() == nil
	})
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	if err != nil || len(unread) > 0 || !a.adopt(h.Sizes, h.Next) {
		a.reset()
		return false, nil
	}
	cp.exists = true
	return true, nil
}

// cost returns how long a save is expected to take.
func (cp *checkpoint) cost(a *array) time.Duration {
	return cmp.Or(cp.took, time.Duration(8*len(a.words)/(diskSpeed/1000))*time.Millisecond)
}

// interval returns how long to work until the next save.
func (cp *checkpoint) interval(a *array) time.Duration {
	return max(minInterval, workPerSave*cp.cost(a))
}

// worthSaving reports whether it would take longer to do the unsaved work again than to save it.
func (cp *checkpoint) worthSaving(a *array) bool {
	return cp.count.Puzzle.Cache().HasArchive() && time.Since(cp.since) > max(minWork, cp.cost(a))
}

// save writes an array, which must be at rest. A failure costs only the chance to resume, so it is logged.
func (cp *checkpoint) save(ctx context.Context, a *array) {
	started := time.Now()
	value, _ := json.Marshal(header{numberingOf(a.space), a.sizes, a.next}) // a string and numbers
	cells := budget.Bytes(a.words)
	records := func(yield func(key, value []byte) bool) {
		more := yield(recordKey(0), value)
		for from := 0; more && from < len(cells); from += recordBytes {
			more = yield(recordKey(1+from/recordBytes), cells[from:min(from+recordBytes, len(cells))])
		}
	}
	name := cp.count.Puzzle.Graph.Puzzle.Name()
	err := cp.archive.Replace(ctx, cp.shelf, name+", unfinished growth", int64(len(cells)), records)
	if err == nil {
		cp.since, cp.took = time.Now(), time.Since(started)
		cp.exists = true
	} else if ctx.Err() == nil {
		cp.count.Puzzle.Cache().Log().Warn("a count of growth could not be saved", "puzzle", name, "error", err)
	}
}

// saveInBackground saves an array after its request has ended, and then calls done.
func (cp *checkpoint) saveInBackground(a *array, done func()) {
	cp.count.Puzzle.Background(func(wanted context.Context) {
		defer done()
		ctx, cancel := context.WithCancel(context.WithoutCancel(wanted))
		defer cancel()
		defer context.AfterFunc(wanted, func() { time.AfterFunc(closingTime, cancel) })()
		cp.save(ctx, a)
	})
}

// drop removes what has been saved. If that fails, the archive evicts it in time.
func (cp *checkpoint) drop() { _ = cp.archive.Drop(cp.shelf) }

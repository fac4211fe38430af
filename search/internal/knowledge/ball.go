package knowledge

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// A ball's shelf has its header under the empty key, and each block under its number, 4 bytes big-endian.
type ballHeader struct {
	states.BallHeader
	Goal      puzzle.Colouring `json:"goal"`
	Wildcards int              `json:"wildcards"`
}

func blockKey(number int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(number)) }

// A ball comes in three sizes: the core, built inside the first query in a few milliseconds; a
// modest one, built on time that queries lend; and the full one, built on request or when proofs call for it.
const (
	coreBytes   = 432 << 10
	modestBytes = 36 << 20
	fullShare   = 0.7 // of the memory budget
)

// scaled cuts a ball's size by how much dearer its states are to make than small ones.
func (s *Goal) scaled(bytes int64) int64 {
	g := s.puzzle.Graph
	if g.Wide() {
		return bytes / int64(g.Stride()/4)
	}
	return bytes / int64(max(1, g.Stride()/64))
}

// ModestBytes returns the size of the ball that any goal gets.
func (s *Goal) ModestBytes() int64 { return min(s.scaled(modestBytes), s.FullBytes()) }

// FullBytes returns the size of the largest ball that the memory budget allows.
func (s *Goal) FullBytes() int64 { return s.scaled(int64(fullShare * float64(s.lease.Limit()))) }

// Ball returns the largest ball in memory.
func (s *Goal) Ball() *states.Ball { return s.ball.Load() }

// DiskBall returns a larger ball that does not fit in memory, or nil.
func (s *Goal) DiskBall() *states.Ball {
	if ball := s.onDisk.Load(); ball != nil && ball.Radius() > s.Ball().Radius() {
		return ball
	}
	return nil
}

// Find returns a state's path to the ball's centre, from memory or else from disk.
func (s *Goal) Find(state kernel.Rows) (puzzle.Word, bool) {
	var probe states.Probe
	path, found := s.Ball().Find(&probe, state)
	if ball := s.DiskBall(); !found && ball != nil {
		return ball.Find(&probe, state)
	}
	return path, found
}

// open gives the store its core ball, and starts reading the rest from the archive. It returns the
// number of states that it had to build.
func (s *Goal) open() (built int64) {
	s.opening.Do(func() {
		core := s.readBall(s.storedBall(KindCore), KindCore)
		if core == nil {
			core = s.buildCore()
			built = core.Len()
			s.saveBall(core, KindCore)
		}
		s.adopt(core)
		large := s.storedBall(KindBall)
		s.onDisk.Store(large)
		if s.puzzle.cache.private {
			close(s.loaded)
			return
		}
		s.puzzle.cache.background(&s.entry, s.loadTrail)
		if large == nil {
			close(s.loaded)
			return
		}
		s.puzzle.cache.background(&s.entry, func() {
			defer close(s.loaded)
			s.loadLarge(large)
		})
	})
	for _, kind := range kinds[OfGoal] {
		s.puzzle.cache.Archive.Touch(s.shelf(kind))
	}
	return built
}

func (s *Goal) buildCore() *states.Ball {
	slots := int(s.scaled(coreBytes) / states.SlotBytes)
	// It cannot fail, since nothing cancels it.
	core, _ := states.BuildBall(context.Background(), s.puzzle.Graph, s.centre, slots, math.Inf(1), 1, func(int64) {})
	return core
}

// Wait returns when the large ball has been read from the archive, or ctx ends.
func (s *Goal) Wait(ctx context.Context) {
	select {
	case <-s.loaded:
	case <-ctx.Done():
	}
}

func (s *Goal) isLoaded() bool {
	select {
	case <-s.loaded:
		return true
	default:
		return false
	}
}

func (s *Goal) loadLarge(large *states.Ball) {
	lease := s.lease.Lease()
	defer lease.Release()
	if large.Bytes() > s.FullBytes() || !lease.Take(large.Bytes()) {
		return
	}
	if ball := s.readBall(large, KindBall); ball != nil {
		lease.Release()
		s.adopt(ball)
	}
	s.onDisk.Store(nil)
}

func readHeader(archive Archive, shelf Shelf) (h ballHeader, ok bool) {
	value, ok := archive.Get(shelf, nil)
	return h, ok && json.Unmarshal(value, &h) == nil
}

// storedBall returns the ball on a shelf, still on disk, or nil.
func (s *Goal) storedBall(kind Kind) *states.Ball {
	archive, shelf := s.puzzle.cache.Archive, s.shelf(kind)
	h, ok := readHeader(archive, shelf)
	if !ok || !slices.Equal(h.Goal, s.target.Goal) {
		return nil
	}
	ball, err := states.OpenBall(s.puzzle.Graph, s.centre, h.BallHeader, func(number int) ([]byte, bool) {
		return archive.Get(shelf, blockKey(number))
	})
	s.puzzle.cache.note("reading", shelf, err)
	return ball
}

// readBall brings a stored ball into memory. One that is damaged is dropped, to be built again.
func (s *Goal) readBall(stored *states.Ball, kind Kind) *states.Ball {
	if stored == nil {
		return nil
	}
	c := s.puzzle.cache
	ball, err := stored.Load(func(take func(int, []byte) bool) error {
		return c.Archive.Scan(s.shelf(kind), func(key, value []byte) bool {
			return len(key) != 4 || s.wanted.Err() == nil && take(int(binary.BigEndian.Uint32(key)), value)
		})
	})
	if err == nil {
		return ball
	}
	if s.wanted.Err() == nil {
		c.log.Warn("dropping a stored ball that cannot be read", "puzzle", s.title(), "error", err)
		c.note("dropping", s.shelf(kind), c.Archive.Drop(s.shelf(kind)))
	}
	return nil
}

func (s *Goal) saveBall(ball *states.Ball, kind Kind) {
	Save(s, kind, ball.Bytes(), func(yield func(key, value []byte) bool) {
		header, err := json.Marshal(ballHeader{ball.Header(), s.target.Goal, s.target.Wildcards})
		if err != nil || !yield(nil, header) {
			return
		}
		for number, block := range ball.Blocks() {
			if !yield(blockKey(number), block) {
				return
			}
		}
	})
}

func (s *Goal) adopt(ball *states.Ball) {
	grown := ball.Bytes()
	if old := s.ball.Swap(ball); old != nil {
		grown -= old.Bytes()
	}
	s.puzzle.cache.charge(&s.entry, grown)
}

// Grow replaces the ball by the largest that fits in so many bytes and in the memory budget, if that one is larger.
// It is written to the archive in the background. If ctx ends first, the next call for that size goes on.
func (s *Goal) Grow(ctx context.Context, bytes int64, threads int, report func(states int64)) error {
	s.Wait(ctx)
	bytes = min(bytes, s.FullBytes())
	work := func(ctx context.Context, lease *budget.Lease) error {
		err := s.grow(ctx, bytes, lease, threads, report)
		if err == nil {
			s.grownTo.Store(max(bytes, s.grownTo.Load()))
		}
		return err
	}
	for !s.isLoaded() || s.grownTo.Load() < bytes && s.Ball().SlotsFor(bytes, s.stateLimit()) > 0 {
		if err := lend(ctx, s, "ball", strconv.FormatInt(bytes, 10), work); err != nil {
			return err
		}
	}
	return nil
}

// stateLimit returns the most states that a ball can have.
func (s *Goal) stateLimit() float64 {
	return s.puzzle.StateLimit() * float64(s.puzzle.Graph.Count(s.centre))
}

func (s *Goal) grow(ctx context.Context, bytes int64, lease *budget.Lease, threads int, report func(int64)) error {
	limit := s.stateLimit()
	slots := s.Ball().SlotsFor(bytes, limit)
	for slots > 0 && !lease.Take(states.SlotBytes*int64(slots)) {
		twoThirds := states.SlotBytes * int64(slots) * 2 / 3
		slots = s.Ball().SlotsFor(twoThirds, limit)
	}
	if slots == 0 {
		return nil
	}
	started := time.Now()
	ball, err := states.BuildBall(ctx, s.puzzle.Graph, s.centre, slots, limit, threads, report)
	if err != nil || ball.Radius() <= s.Ball().Radius() && !ball.Complete {
		return err
	}
	lease.Release()
	s.adopt(ball)
	s.puzzle.cache.log.Debug("built a ball", "puzzle", s.title(), "radius", ball.Radius(), "states", ball.Len(),
		"took", time.Since(started))
	if s.DiskBall() == nil {
		s.saveBall(ball, KindBall)
	}
	return nil
}

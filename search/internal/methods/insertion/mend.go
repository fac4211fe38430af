package insertion

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/macros"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A mender is one thread's search. It keeps drafts of the word by the number of points that they leave wrong.
type mender struct {
	*macros.Set
	t    *task.Task
	pair puzzle.Pair
	rng  *rand.Rand
	// rigid has the orbits in which no two pieces look alike. Small macros cannot change their parity.
	// parity has those of them on which a path must be odd.
	rigid, parity macros.OrbitSet
	bits          []macros.OrbitSet
	inverse       []puzzle.Move

	drafts  [][]draft // by the number of wrong points
	tooLong []int     // likewise
	width   int
	// tries is how many macros to try on a word, and triesAtPlace how many the last word had at each place.
	tries, triesAtPlace int

	holders [][]uint16 // of each colour
	stamps  []uint32   // the place at which each macro was last tried
	stamp   uint32
}

// A draft is a word with a macro put in at one place.
type draft struct {
	word       puzzle.Word
	macro      puzzle.Word
	at, length int
	// inWord has the macros that were put into word before.
	inWord *macros.Trail
}

// spelled returns the draft as one word, ready for another macro.
func (d draft) spelled(g *graph.Graph) draft {
	next := draft{word: shorten.Algebraic(g, slices.Concat(d.word[:d.at], d.macro, d.word[d.at:])), inWord: d.inWord}
	if d.macro != nil {
		next.inWord = d.inWord.With(d.macro)
	}
	return next
}

// newMender returns a mender for a task.
func newMender(t *task.Task, set *macros.Set, rng *rand.Rand) *mender {
	s := &mender{
		Set:    set,
		t:      t,
		pair:   t.Pair(),
		rng:    rng,
		bits:   macros.OrbitBits(t.Graph),
		stamps: make([]uint32, len(set.All)),
	}
	s.holders = make([][]uint16, slices.Max(t.Target.Goal)+1)
	s.parity = s.findRigid()
	for m := range t.Puzzle.Moves() {
		undo, _ := t.Puzzle.Inverse(puzzle.Move(m)) // directed puzzles have no macros
		s.inverse = append(s.inverse, undo)
	}
	return s
}

// findRigid sets s.rigid, and returns the parity there of the only way to bring the pieces home.
func (s *mender) findRigid() macros.OrbitSet {
	pair := s.pair
	element := puzzle.Identity(len(pair.Goal))
	s.rigid = ^macros.OrbitSet(0)
	for _, piece := range s.t.Pieces() {
		places := piece.Matches(pair.Start, pair.Goal)
		for i, point := range piece.Points {
			if len(places) == 1 {
				element[point] = piece.Places[places[0]][i]
			} else {
				s.rigid &^= s.bits[point]
			}
		}
	}
	for point, bit := range s.bits {
		if bit&s.rigid == 0 {
			element[point] = uint16(point)
		}
	}
	return macros.OddOrbits(s.bits, element)
}

const (
	// triesEach is how many macros an effort of 1 tries on one word. Where few points are wrong, that
	// covers more places.
	triesEach = 30_000
	// Each effortPerDraft of effort keeps one more draft for each number of wrong points.
	effortPerDraft = 16
	// A stuck word is given up after maxFailures detours that led no further.
	maxFailures = 3
	// The search for moves that mend the orbits' parities looks at maxParities of their combinations.
	maxParities = 4096
)

// mend returns a path that is shorter than the task's, if it can make one out of some openings. For each
// number of wrong points it keeps the shortest words. Its time grows in step with effort, from 1.
//
// It can get stuck, as on two twisted corners, which no single macro improves. It then lets one
// macro make things worse, and goes on from there.
func (s *mender) mend(ctx context.Context, openings []puzzle.Word, effort int) (path puzzle.Word, found bool) {
	t := s.t
	s.width = 1 + effort/effortPerDraft
	s.tries, s.triesAtPlace = triesEach*effort/s.width, triesEach
	s.reset()
	for _, opening := range openings {
		word := s.evenOut(opening)
		s.add(s.pair.Wrong(t.Puzzle.Perm(word)), draft{word: word, length: len(word)})
	}
	var stuck draft
	for least, failures := t.Degree()+1, 0; failures < maxFailures && ctx.Err() == nil; failures++ {
		d, wrong := s.descend(ctx)
		if wrong <= t.Target.Wildcards && t.Solves(d.word) {
			t.Account.NoteEntries(len(d.word), d.inWord.Words())
			return d.word, true
		}
		if wrong < least {
			stuck = d
			least = wrong
			failures = -1
		}
		if least > t.Degree() || len(stuck.word)+2*least >= t.Limit() {
			break
		}
		s.reset()
		s.tooLong[least] = 0 // it must not just undo the macro
		s.expand(ctx, stuck, least, min(t.Degree(), least+macros.MaxSupport/2))
	}
	return nil, false
}

// macroWork is what it takes to try one macro at one place.
const macroWork = 75

func (s *mender) reset() {
	s.drafts, s.tooLong = make([][]draft, s.t.Degree()+1), slices.Repeat([]int{s.t.Limit()}, s.t.Degree()+1)
}

// descend works through the drafts. It returns the shortest path, or else a word with the fewest points wrong.
func (s *mender) descend(ctx context.Context) (best draft, least int) {
	t := s.t
	least = t.Degree() + 1
	solved := false
	for wrong := t.Degree(); wrong >= 0; wrong-- {
		s.trim(wrong)
		for _, d := range s.drafts[wrong] {
			if wrong > t.Target.Wildcards && (ctx.Err() != nil || s.outrun(wrong, d.length)) {
				break
			}
			d = d.spelled(t.Graph)
			solves := wrong <= t.Target.Wildcards && t.Solves(d.word)
			if !solved && (solves || wrong < least) || solves && len(d.word) < len(best.word) {
				best = d
				least = wrong
				solved = solves
			}
			if !solves {
				s.expand(ctx, d, wrong, wrong-1)
			}
		}
		s.drafts[wrong] = nil
	}
	return best, least
}

// evenOut extends a word, if need be, until what is left to do is even on the rigid orbits.
func (s *mender) evenOut(word puzzle.Word) puzzle.Word {
	t := s.t
	odd := func(p puzzle.Perm) macros.OrbitSet { return macros.OddOrbits(s.bits, p) & s.rigid }
	left := s.parity ^ odd(t.Puzzle.Perm(word))
	if left == 0 {
		return word
	}
	moves := map[macros.OrbitSet]puzzle.Move{}
	var changes []macros.OrbitSet
	for _, i := range s.rng.Perm(len(t.Active)) {
		change := odd(t.Perm(t.Active[i]))
		if _, ok := moves[change]; !ok {
			moves[change] = t.Active[i]
			changes = append(changes, change)
		}
	}
	ways := map[macros.OrbitSet]puzzle.Word{left: word}
	for queue := []macros.OrbitSet{left}; len(queue) > 0 && len(ways) < maxParities; queue = queue[1:] {
		for _, change := range changes {
			next := queue[0] ^ change
			if _, ok := ways[next]; !ok {
				ways[next] = append(slices.Clone(ways[queue[0]]), moves[change])
				queue = append(queue, next)
			}
			if next == 0 {
				return ways[0]
			}
		}
	}
	return word
}

func (s *mender) add(wrong int, d draft) {
	s.drafts[wrong] = append(s.drafts[wrong], d)
	if len(s.drafts[wrong]) >= 4*s.width {
		s.trim(wrong)
	}
}

func (s *mender) trim(wrong int) {
	drafts := s.drafts[wrong]
	if len(drafts) >= s.width {
		s.rng.Shuffle(len(drafts), func(i, j int) { drafts[i], drafts[j] = drafts[j], drafts[i] })
		slices.SortStableFunc(drafts, func(a, b draft) int { return a.length - b.length })
		s.drafts[wrong] = drafts[:s.width]
		s.tooLong[wrong] = min(s.tooLong[wrong], drafts[s.width-1].length+1)
	}
}

// outrun reports whether there are enough words that are shorter and leave fewer points wrong.
// The last few are hard to mend, so then it never says so.
func (s *mender) outrun(wrong, length int) bool {
	return wrong > 2*macros.MaxSupport && slices.Min(s.tooLong[macros.MaxSupport:wrong]) <= length
}

// expand tries, at some places of a word, each macro that mends a point there and leaves at most so many wrong.
func (s *mender) expand(ctx context.Context, d draft, wrong, most int) {
	t, word := s.t, d.word
	// At each place, have is what the start has become and want is what the rest turns into the goal.
	have := t.Start
	want := t.Fold(t.Make(2), t.Goal(), t.Backward, graph.Reversed(word))
	places, done := min(len(word)+1, 1+s.tries/s.triesAtPlace), 0
	tried, scratch := 0, t.Make(2)
	for at, left := 0, places; left > 0; at++ {
		if s.rng.IntN(len(word)+1-at) >= left {
			continue
		}
		left--
		if ctx.Err() != nil {
			return
		}
		have = slices.Clone(t.Fold(scratch, have, t.Forward, word[done:at]))
		want = slices.Clone(t.Fold(scratch, want, t.Forward, word[done:at]))
		d.at = at
		triedHere := s.tryPlace(d, wrong, most, t.Unpack(nil, have), t.Unpack(nil, want))
		clock.Spend(ctx, 500+10*t.Degree()+macroWork*triedHere+(at-done)*t.Stride()/8)
		tried += triedHere
		done = at
	}
	s.triesAtPlace = t.Degree() + tried/places
}

func (s *mender) tryPlace(d draft, wrong, most int, have, want puzzle.Colouring) (tried int) {
	for colour := range s.holders {
		s.holders[colour] = s.holders[colour][:0]
	}
	for point, colour := range have {
		s.holders[colour] = append(s.holders[colour], uint16(point))
	}
	s.stamp++
	for to, colour := range want {
		if have[to] == colour {
			continue
		}
		for _, from := range s.holders[colour] {
			for _, id := range s.Fetching(to, int(from)) {
				if s.stamps[id] == s.stamp {
					continue
				}
				s.stamps[id] = s.stamp
				tried++
				m := &s.All[id]
				left := wrong - m.Gain(have, want)
				if left > most || m.Odd&s.rigid != 0 || len(d.word)+len(m.Word)/3 >= s.tooLong[left] {
					continue
				}
				d.macro, d.length = m.Word, s.joinedLength(d.word[:d.at], m.Word, d.word[d.at:])
				if d.length < s.tooLong[left] {
					s.add(left, d)
				}
			}
		}
	}
	return tried
}

// joinedLength returns the length of three words in a row, less what cancels where they meet.
func (s *mender) joinedLength(head, middle, tail puzzle.Word) int {
	for len(head) > 0 && len(middle) > 0 && head[len(head)-1] == s.inverse[middle[0]] {
		head, middle = head[:len(head)-1], middle[1:]
	}
	for len(tail) > 0 && len(middle) > 0 && tail[0] == s.inverse[middle[len(middle)-1]] {
		middle, tail = middle[:len(middle)-1], tail[1:]
	}
	return len(head) + len(middle) + len(tail)
}

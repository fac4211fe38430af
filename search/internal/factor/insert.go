package factor

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// An Inserter mends a word that leaves points wrong by putting macros into it. Anywhere in the word a
// macro changes only as many points of the outcome as it moves, but other ones at each place. So a
// long word offers many chances to mend several points with a short macro. It is not safe for concurrent use.
type Inserter struct {
	*Macros
	t   *task.Task
	rng *rand.Rand
	// rigid has the orbits in which no two pieces look alike. Small macros cannot change their parity.
	rigid   orbitSet
	bits    []orbitSet
	inverse []puzzle.Move

	drafts  [][]draft // by the number of wrong points
	tooLong []int     // likewise
	width   int
	stamps  []uint32 // the place at which each macro was last tried
	stamp   uint32
}

// A draft is a word with a macro put in at one place.
type draft struct {
	word       puzzle.Word
	macro      puzzle.Word
	at, length int
}

// NewInserter returns an inserter for a task whose Element is known.
func NewInserter(t *task.Task, macros *Macros, rng *rand.Rand) *Inserter {
	s := &Inserter{Macros: macros, t: t, rng: rng, rigid: ^orbitSet(0), bits: orbitBits(t.Graph), stamps: make([]uint32, len(macros.all))}
	for _, piece := range t.Pieces() {
		if len(piece.Homes(t.Pair.Goal)) > 1 {
			for _, point := range piece.Points {
				s.rigid &^= s.bits[point]
			}
		}
	}
	for m := range t.Puzzle.Moves() {
		undo, _ := t.Puzzle.Inverse(puzzle.Move(m)) // directed puzzles have no macros
		s.inverse = append(s.inverse, undo)
	}
	return s
}

// Mend returns a path that is shorter than the task's, if it can make one out of some ways. For each
// number of wrong points it keeps the shortest words. Its time grows in step with effort, from 1.
func (s *Inserter) Mend(ctx context.Context, ways []puzzle.Word, effort int) (path puzzle.Word, found bool) {
	t, width := s.t, 1+effort/8
	places := 16 * effort / width
	s.drafts, s.tooLong, s.width = make([][]draft, t.Degree()+1), slices.Repeat([]int{t.Limit()}, t.Degree()+1), width
	for _, way := range ways {
		word := s.evenOut(way)
		s.add(t.Pair.Wrong(t.Puzzle.Perm(word)), draft{word: word, length: len(word)})
	}
	for wrong := t.Degree(); wrong >= 0 && ctx.Err() == nil; wrong-- {
		s.trim(wrong)
		for _, d := range s.drafts[wrong] {
			word := shorten.Algebraic(t.Graph, slices.Concat(d.word[:d.at], d.macro, d.word[d.at:]))
			if wrong <= t.Wildcards() && (!found || len(word) < len(path)) && t.Solves(word) {
				path, found = word, true
			} else if !s.outrun(wrong, d.length) && ctx.Err() == nil {
				s.expand(ctx, word, wrong, places)
			}
		}
		s.drafts[wrong] = nil
	}
	return path, found
}

// evenOut extends a word, if need be, until what is left to do is even on the rigid orbits.
func (s *Inserter) evenOut(word puzzle.Word) puzzle.Word {
	t := s.t
	odd := func(p puzzle.Perm) orbitSet { return oddOrbits(s.bits, p) & s.rigid }
	left := odd(t.Element) ^ odd(t.Puzzle.Perm(word))
	if left == 0 {
		return word
	}
	moves := map[orbitSet]puzzle.Move{}
	var changes []orbitSet
	for _, i := range s.rng.Perm(len(t.Active)) {
		change := odd(t.Perm(t.Active[i]))
		if _, ok := moves[change]; !ok {
			moves[change], changes = t.Active[i], append(changes, change)
		}
	}
	ways := map[orbitSet]puzzle.Word{left: word}
	for queue := []orbitSet{left}; len(queue) > 0 && len(ways) < 4096; queue = queue[1:] {
		for _, change := range changes {
			next := queue[0] ^ change
			if _, ok := ways[next]; !ok {
				ways[next], queue = append(slices.Clone(ways[queue[0]]), moves[change]), append(queue, next)
			}
			if next == 0 {
				return ways[0]
			}
		}
	}
	return word
}

func (s *Inserter) add(wrong int, d draft) {
	if s.drafts[wrong] = append(s.drafts[wrong], d); len(s.drafts[wrong]) >= 4*s.width {
		s.trim(wrong)
	}
}

func (s *Inserter) trim(wrong int) {
	drafts := s.drafts[wrong]
	if len(drafts) >= s.width {
		s.rng.Shuffle(len(drafts), func(i, j int) { drafts[i], drafts[j] = drafts[j], drafts[i] })
		slices.SortStableFunc(drafts, func(a, b draft) int { return a.length - b.length })
		s.drafts[wrong], s.tooLong[wrong] = drafts[:s.width], min(s.tooLong[wrong], drafts[s.width-1].length+1)
	}
}

// outrun reports whether there are enough words that are shorter and leave fewer points wrong.
// The last few are hard to mend, so then it never says so.
func (s *Inserter) outrun(wrong, length int) bool {
	return wrong > 2*maxSupport && slices.Min(s.tooLong[maxSupport:wrong]) <= length
}

// expand tries, at so many places of a word, each macro that mends a point there.
func (s *Inserter) expand(ctx context.Context, word puzzle.Word, wrong, places int) {
	t := s.t
	// At each place, have is what the start has become and want is what the rest turns into the goal.
	have, want := puzzle.Perm(t.Pair.Start), puzzle.Perm(t.Pair.Goal).Then(t.Puzzle.Perm(word).Inverse())
	holders := make([][]uint16, t.Degree()) // by colour
	for at := 0; at <= len(word); at++ {
		if s.rng.IntN(len(word)+1-at) < places && ctx.Err() == nil {
			places--
			for colour := range holders {
				holders[colour] = holders[colour][:0]
			}
			for point, colour := range have {
				holders[colour] = append(holders[colour], uint16(point))
			}
			s.tryPlace(draft{word: word, at: at}, wrong, have, want, holders)
		}
		if at < len(word) {
			have, want = have.Then(t.Perm(word[at])), want.Then(t.Perm(word[at]))
		}
	}
}

func (s *Inserter) tryPlace(d draft, wrong int, have, want puzzle.Perm, holders [][]uint16) {
	s.stamp++
	for to, colour := range want {
		if have[to] == colour {
			continue
		}
		for _, from := range holders[colour] {
			pair := to*len(want) + int(from)
			for _, id := range s.fetchers[s.starts[pair]:s.starts[pair+1]] {
				if s.stamps[id] == s.stamp {
					continue
				}
				s.stamps[id] = s.stamp
				m, left := &s.all[id], wrong
				for _, f := range m.moved {
					left += same(have[f.to], want[f.to]) - same(have[f.from], want[f.to])
				}
				if left >= wrong || m.odd&s.rigid != 0 || len(d.word)+len(m.word)/3 >= s.tooLong[left] {
					continue
				}
				if d.macro, d.length = m.word, s.joinedLength(d.word[:d.at], m.word, d.word[d.at:]); d.length < s.tooLong[left] {
					s.add(left, d)
				}
			}
		}
	}
}

func same(a, b uint16) int { return int((uint32(a^b) - 1) >> 31) }

// joinedLength returns the length of three words in a row, less what cancels where they meet.
func (s *Inserter) joinedLength(head, middle, tail puzzle.Word) int {
	for len(head) > 0 && len(middle) > 0 && head[len(head)-1] == s.inverse[middle[0]] {
		head, middle = head[:len(head)-1], middle[1:]
	}
	for len(tail) > 0 && len(middle) > 0 && tail[0] == s.inverse[middle[len(middle)-1]] {
		middle, tail = middle[:len(middle)-1], tail[1:]
	}
	return len(head) + len(middle) + len(tail)
}

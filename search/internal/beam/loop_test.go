package beam

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/search/internal/pace"
)

func TestABucketKeepsTheBest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	byScore := func(a, b Candidate) int { return cmp.Compare(a.Score, b.Score) }
	thenByLink := func(a, b Candidate) int { return cmp.Or(byScore(a, b), cmp.Compare(a.Link, b.Link)) }
	for _, span := range []int32{1, 20, 256, 5000, 1 << 28} {
		var b Bucket
		b.Reset(math.MaxInt32)
		for link := range uint32(1000) {
			b.Offer(rng.Int32N(span)-7, link)
		}
		want := slices.SortedStableFunc(slices.Values(b.Items), byScore)
		b.Keep(100)
		kept := b.Sorted()
		inOrder := slices.IsSortedFunc(kept, thenByLink)
		if len(kept) != 100 || !inOrder || b.Cutoff <= kept[99].Score {
			t.Fatalf("of %d scores it keeps %v, below %d", span, kept, b.Cutoff)
		}
		slack := (span - 1) / 256 * 2 // scores that differ by less may count as ties
		for i, c := range kept {
			if c.Score > want[i].Score+slack {
				t.Fatalf("of %d scores, place %d has %d for %d", span, i, c.Score, want[i].Score)
			}
		}
	}
}

// sums is a Course whose nodes are numbers. A step adds to one, and its score is how far it then is from a target.
type sums struct {
	Loop
	terms         []int
	target        int
	current, next []int
	tried         [Batch]int
}

func newSums(roots, terms []int, target, threads int) *sums {
	s := &sums{Loop: Loop{Steps: uint32(len(terms)), Threads: threads, Spare: len(terms)}, terms: terms, target: target}
	s.current = roots
	s.Begin(len(roots), 1<<16)
	return s
}

func (s *sums) score(sum int) int32 { return int32(max(sum-s.target, s.target-sum)) }

func (s *sums) Prepare(int) { s.next = nil }

func (s *sums) Expand(_, parent int, into *Bucket) {
	for step, term := range s.terms {
		into.Offer(s.score(s.current[parent]+term), uint32(parent*len(s.terms)+step))
	}
}

func (s *sums) Try(hashes []uint64, children []Candidate) {
	for i, c := range children {
		parent, step := s.Split(c.Link)
		s.tried[i] = s.current[parent] + s.terms[step]
		hashes[i] = uint64(s.tried[i])<<48 | 1 // a slot for each, so that none is forgotten
	}
}

func (s *sums) Take(i int, _ Candidate)          { s.next = append(s.next, s.tried[i]) }
func (s *sums) Descend()                         { s.current = s.next }
func (s *sums) Over() bool                       { return slices.Contains(s.current, s.target) }
func (s *sums) Distance() int32                  { return s.score(s.current[0]) }
func (s *sums) Patience(int) (widen, giveUp int) { return 2, 5 }

// Sums of d terms among 1 and 1,000 are d+1 different numbers, whatever their order.
func TestAWideLoopHasEachNodeOnceAndTheWayToIt(t *testing.T) {
	for _, threads := range []int{1, 3} {
		roots := []int{0, 500}
		s := newSums(slices.Clone(roots), []int{1, 1000}, 0, threads)
		for depth := 1; depth <= 60; depth++ {
			narrow := s.Advance(t.Context(), s, 1000)
			if narrow || len(s.current) != 2*(depth+1) || !slices.IsSorted(s.current) {
				t.Fatalf("on %d threads, layer %d is %v", threads, depth, s.current)
			}
		}
		for node, want := range s.current {
			root, steps := s.Way(s.Depth(), node)
			sum := roots[root]
			for _, step := range steps {
				sum += s.terms[step]
			}
			if sum != want {
				t.Fatalf("the way to %d leads to %d", want, sum)
			}
		}
	}
}

func TestHowAPassEnds(t *testing.T) {
	for _, c := range []struct {
		name                string
		terms               []int
		target, width, most int
		want                End
		depth               int
	}{
		{"greedily", []int{1, 3, 4}, 6, 1, 0, End{Over: true, BestDepth: 2, Narrow: true}, 3},
		{"by the fewest terms", []int{1, 3, 4}, 6, 9, 0, End{Over: true, BestDepth: 1}, 2},
		{"past the target", []int{2}, 7, 1, 0, End{Stuck: true, BestDepth: 3}, 3 + 6},
		{"later, if it can widen", []int{2}, 7, 1, 12, End{Stuck: true, BestDepth: 3}, 3 + 3 + 6},
		{"with nothing new", []int{0}, 7, 1, 0, End{Stuck: true}, 2},
	} {
		s := newSums([]int{0}, c.terms, c.target, 1)
		var pacer pace.Pacer
		pacer.Fix(t.Context(), c.width, c.most)
		if end := s.Run(t.Context(), s, &pacer); end != c.want || s.Depth() != c.depth {
			t.Errorf("%s: %+v at depth %d, want %+v at %d", c.name, end, s.Depth(), c.want, c.depth)
		}
	}
}

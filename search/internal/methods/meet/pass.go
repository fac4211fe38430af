package meet

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A pass carries out a plan. Its classes are dealt into parts, which can be searched in any order and anywhere.
type pass struct {
	plan
	t     *task.Task
	frame *frame
	// roots are the starts and their symmetric copies.
	roots []root
	sides [2]*side // the start's, then the goal's
	parts int
	// name is the same for two passes only if their parts mean the same.
	name [16]byte
}

// A root is a start as a symmetry shows it.
type root struct {
	start
	symmetry graph.Symmetry
}

const (
	// A part takes about partCost nanoseconds, but a pass has from fewestParts to mostParts.
	partCost    = 5e7
	fewestParts = 60
	mostParts   = 1 << 16
	// passVersion is raised when a part comes to mean other classes, so that old checkpoints are not used.
	passVersion = 2
)

func (p *prover) newPass(chosen plan) *pass {
	s := &pass{plan: chosen, t: p.t, frame: p.frames[chosen.Frame]}
	seen := map[string]bool{}
	for _, symmetry := range s.frame.symmetries {
		for _, copied := range p.starts {
			copied.element = symmetry.Image(copied.element)
			if key := string(p.t.Pack(copied.element)); !seen[key] {
				seen[key] = true
				s.roots = append(s.roots, root{copied, symmetry.Symmetry})
			}
		}
	}
	// Part i has the classes that are i modulo the number of parts. A prime deals them evenly.
	s.parts = int(min(mostParts, max(fewestParts, p.planner().cost(chosen, 0)/partCost)))
	for !big.NewInt(int64(s.parts)).ProbablyPrime(0) {
		s.parts++
	}
	text := fmt.Appendln(nil, passVersion, chosen.Length, chosen.shortest(), chosen.GoalDepth, s.parts, s.roots)
	for _, piece := range s.frame.pieces {
		text = fmt.Appendln(text, piece.Points, piece.Orbit)
	}
	for _, symmetry := range s.frame.symmetries {
		text = fmt.Appendln(text, symmetry.Points, symmetry.sources)
	}
	digest := sha256.Sum256(text)
	copy(s.name[:], digest[:])
	return s
}

// makeSides lists the outer words, for paths of at least bound moves.
func (s *pass) makeSides(ctx context.Context, ts *tables, bound int, lease *budget.Lease) error {
	for i, words := range []*language{ts.forward, ts.backward} {
		list, err := obtainList(ctx, s.t, listName{words, s.Frame, s.Inner})
		if err != nil {
			return err
		}
		s.sides[i] = &side{innerList: list}
	}
	for i, r := range s.roots {
		for length := max(bound, s.shortest()); length <= s.Length && ctx.Err() == nil; length++ {
			if r.allows[length%2] {
				s.sides[0].addOuters(s.t.Pack(r.element), i, length-s.shortest())
			}
		}
	}
	s.sides[1].addOuters(s.t.Identity(), 0, s.GoalDepth-s.Inner)
	outers := 0
	for _, side := range s.sides {
		side.index()
		outers += len(side.outers)
	}
	const runBytes = 32 // in each thread, for each outer word
	if !lease.Take(int64(outers*outerBytes(s.t.Layout) + s.t.Threads*(2*matcherBytes+outers*runBytes))) {
		return budget.ErrMemory
	}
	return ctx.Err()
}

// search returns a path from the first of some parts that has one. It calls cleared, from one thread at a
// time, for each part that has none. work is what the whole pass takes.
func (s *pass) search(ctx context.Context, parts []int, work float64, cleared func(part int)) (path puzzle.Word) {
	var (
		mu    sync.Mutex
		first atomic.Int64 // the first of parts that has a path; later ones give up
	)
	first.Store(int64(len(parts)))
	joiners := make([]*joiner, s.t.Threads)
	kernel.Parallel(s.t.Threads, len(parts), func(worker, i int) {
		stopped := func() bool { return ctx.Err() != nil || first.Load() < int64(i) }
		if joiners[worker] == nil {
			joiners[worker] = newJoiner(s.frame, s.sides, s.t.InstructionSet())
		}
		j := joiners[worker]
		j.stopped = stopped
		found := s.searchPart(j, parts[i])
		mu.Lock()
		defer mu.Unlock()
		switch {
		case found != nil && int64(i) < first.Load():
			first.Store(int64(i))
			path = found
		case !stopped():
			cleared(parts[i])
			clock.Spend(ctx, 2*int(work)/s.parts)
		}
	})
	return path
}

func (s *pass) searchPart(j *joiner, part int) puzzle.Word {
	for class := part; class < s.frame.classes; class += s.parts {
		if !s.frame.needed(class) {
			continue
		}
		if j.stopped() {
			break
		}
		if meeting, met := j.join(class); met {
			return s.pathThrough(meeting)
		}
	}
	return nil
}

// pathThrough goes out along the start's product, and home along the goal's.
func (s *pass) pathThrough(meeting [2]product) puzzle.Word {
	out, home := movesOf(s.t, s.sides[0].word(meeting[0])), movesOf(s.t, s.sides[1].word(meeting[1]))
	if s.t.Puzzle.Directed() {
		home = graph.Reversed(home)
	} else {
		home, _ = s.t.Puzzle.Invert(home)
	}
	from := s.roots[s.sides[0].outers[meeting[0].outer].root]
	return from.symmetry.Back(slices.Concat(out, home))
}

// movesOf turns letters into moves, in place.
func movesOf(t *task.Task, word puzzle.Word) puzzle.Word {
	for i, letter := range word {
		word[i] = t.Active[letter]
	}
	return word
}

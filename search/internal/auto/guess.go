package auto

import (
	"context"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/bfs"
	"github.com/cayleyd/cayleyd/search/internal/factor"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A guesser finds paths without proof.
type guesser interface {
	// Sketch tries to find any path quickly.
	Sketch(ctx context.Context)
	// Improve uses all the time that it is given.
	Improve(ctx context.Context)
}

type noGuesser struct{}

func (noGuesser) Sketch(context.Context)  {}
func (noGuesser) Improve(context.Context) {}

// A lazyGuesser builds no tables for a task that a quick proof settles.
type lazyGuesser struct {
	make func(context.Context) guesser
	made guesser
}

func (l *lazyGuesser) get(ctx context.Context) guesser {
	if l.made == nil {
		l.made = l.make(ctx)
	}
	return l.made
}

func (l *lazyGuesser) Sketch(ctx context.Context)  { l.get(ctx).Sketch(ctx) }
func (l *lazyGuesser) Improve(ctx context.Context) { l.get(ctx).Improve(ctx) }

// guessers take turns, with equal shares of the time.
type guessers []guesser

func (all guessers) Sketch(ctx context.Context) {
	for _, g := range all {
		g.Sketch(ctx)
	}
}

func (all guessers) Improve(ctx context.Context) {
	for i, g := range all {
		task.Share(ctx, 1/float64(len(all)-i), g.Improve)
	}
}

// usesPatterns leaves out the puzzles that have a better guide, which needs all labels to differ.
func usesPatterns(t *task.Task) bool {
	guided := t.Pair.Distinct() && (t.Line != nil || beam.FitsRing(t.Graph))
	return !guided && t.Degree() <= pattern.MaxPoints && len(t.Active) <= 256
}

func (p *portfolio) newGuesser(ctx context.Context) guesser {
	t := p.strict
	var all guessers
	switch {
	case beam.FitsRing(t.Graph):
		relative := t.Relative(false)
		all = append(all, beam.NewRing(relative, func(ctx context.Context, state puzzle.Perm) (puzzle.Word, error) {
			return factor.ByThreeCycles(patience(ctx, t), relative, state)
		}))
	case beam.FitsStack(t.Graph):
		all = append(all, beam.NewStack(t.Relative(false), p.rescue))
	case t.Line != nil:
		all = append(all, beam.NewLine(t.Relative(false), p.rescue))
	case t.Ring == nil:
		all = append(all, speller{p})
	}
	if usesPatterns(t) {
		all = append(all, &lazyGuesser{make: func(ctx context.Context) guesser {
			tables, _, _ := pattern.Obtain(ctx, t, 0.4) // without time or memory for new ones it returns the old, or nil
			if tables == nil {
				return noGuesser{}
			}
			return beam.NewPatterns(t, tables, p.rescue)
		}})
	}
	return all
}

// A speller only factorises.
type speller struct{ *portfolio }

func (s speller) Sketch(ctx context.Context) { s.rescue(ctx, []puzzle.Word{nil}) }

// Improve tries more and more first moves, with a beam as wide, on each thread.
func (s speller) Improve(ctx context.Context) {
	t := s.strict
	if t.Outcome().Strategy == task.Beam {
		return // a beam that finishes is far ahead
	}
	table, _, err := factor.ObtainTable(ctx, t, false)
	if err != nil {
		return
	}
	relative := t.Relative(false)
	kernel.Parallel(t.Threads, t.Threads, func(_, _ int) {
		rng, lease := t.Rand(uint64(time.Now().UnixNano())), t.Memory.Lease()
		defer lease.Release()
		for width := 32; !t.Enough(ctx) && lease.Resize(table.SpellBytes(width)); {
			started, ways := time.Now(), make([]puzzle.Word, width)
			for i := range ways {
				ways[i] = t.Puzzle.RandomWord(rng.IntN(8), rng)
			}
			if path, found := table.Spell(ctx, t.Start, t.Goal, ways, width); found {
				offerFactorised(ctx, relative, path)
			}
			fit := 0.8 * task.Left(ctx).Seconds() / time.Since(started).Seconds()
			width = max(8, min(int(float64(width)*min(fit, 16)), int(lease.Limit()/int64(4*t.Threads)/table.SpellBytes(1))))
		}
	})
}

// offerFactorised offers a long word, and if it has a chance, what rewriting makes of it.
func offerFactorised(ctx context.Context, relative *task.Task, path puzzle.Word) {
	if relative.Offer(path, task.Factor); len(path) < 2*relative.Length() {
		task.Share(ctx, 0.2, func(ctx context.Context) {
			relative.OfferShortened(shorten.Windows(ctx, relative.Graph, relative.Side.Ball(), path, relative.Threads), task.Factor, len(path))
		})
	}
}

// patience lets the first path on a ring take longer than the time limit, so that there always is one.
func patience(ctx context.Context, t *task.Task) context.Context {
	if t.Ring != nil && t.Length() == task.None {
		return t.Untimed
	}
	return ctx
}

// smallGroup is an order that a search from both ends gets through in a moment.
const smallGroup = 1e8

// rescue makes a whole path out of one of some beginnings, by methods that cannot stall.
func (p *portfolio) rescue(ctx context.Context, ways []puzzle.Word) {
	t := p.strict
	if t == nil || t.Line != nil && t.Length() != task.None { // on a line they never beat a beam
		return
	}
	if t.Ring != nil && t.Length() == task.None && t.Visit.StateLimit(t.Untimed) <= smallGroup {
		_ = bfs.Search(t.Untimed, t) // it only fails by cancellation or for memory, and then there is no path to report
		return
	}
	relative := t.Relative(false)
	var path puzzle.Word
	found := false
	if t.Ring == nil {
		task.Share(ctx, 0.85, func(ctx context.Context) {
			table, _, err := factor.ObtainTable(ctx, t, false)
			if err != nil {
				return
			}
			if path, found = table.Spell(ctx, t.Start, t.Goal, ways, max(len(ways), 32)); !found {
				path, found = table.Spell(ctx, relative.Start, relative.Goal, ways, len(ways))
			}
		})
	}
	if !found && t.Length() == task.None {
		rest, err := factor.ByThreeCycles(patience(ctx, t), relative, puzzle.Perm(relative.Pair.Start).Then(t.Puzzle.Perm(ways[0])))
		path, found = shorten.Algebraic(t.Graph, slices.Concat(ways[0], rest)), err == nil
	}
	if found {
		offerFactorised(ctx, relative, path)
	}
}

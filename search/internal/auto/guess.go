package auto

import (
	"context"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/factor"
	"github.com/cayleyd/cayleyd/search/internal/pattern"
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

// guessers take turns. The last, a beam, gains most from more time, so the others have a small share.
type guessers []guesser

func (all guessers) Sketch(ctx context.Context) {
	for _, g := range all {
		g.Sketch(ctx)
	}
}

func (all guessers) Improve(ctx context.Context) {
	for i, g := range all {
		share := 0.25
		if i == len(all)-1 {
			share = 1
		}
		task.Share(ctx, share, g.Improve)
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
		all = append(all, factoriser{p})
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

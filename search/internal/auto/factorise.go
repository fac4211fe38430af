package auto

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/bfs"
	"github.com/cayleyd/cayleyd/search/internal/factor"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A factoriser builds paths out of stored words.
type factoriser struct{ *portfolio }

func (f factoriser) Sketch(ctx context.Context) { f.rescue(ctx, []puzzle.Word{nil}) }

// Improve inserts macros, and if that has not paid in part of the time, spells from the table.
func (f factoriser) Improve(ctx context.Context) {
	t := f.strict
	if t.Outcome().Strategy == task.Beam {
		return // a beam that finishes is far ahead
	}
	if t.Outcome().Strategy != task.Insert {
		task.Share(ctx, 0.4, f.insertWidely)
	}
	if t.Outcome().Strategy == task.Insert {
		f.insertWidely(ctx)
	} else {
		f.spellWidely(ctx)
	}
}

// An inserter is all that can be tried while the group is unknown.
type inserter struct{ *portfolio }

func (i inserter) Sketch(ctx context.Context)  { i.insert(ctx, []puzzle.Word{nil}) }
func (i inserter) Improve(ctx context.Context) { i.insertWidely(ctx) }

// widen runs ever wider passes on each thread, from as many random first moves, while there is time.
// newPass is called once on each thread.
func (p *portfolio) widen(ctx context.Context, least int, bytesEach int64, newPass func(*rand.Rand) func(ways []puzzle.Word)) {
	t := p.t
	kernel.Parallel(t.Threads, t.Threads, func(_, _ int) {
		rng, lease := t.Rand(uint64(time.Now().UnixNano())), t.Memory.Lease()
		defer lease.Release()
		for width, pass := least, newPass(rng); !t.Enough(ctx) && lease.Resize(bytesEach*int64(width)); {
			started, ways := time.Now(), make([]puzzle.Word, width)
			for i := range ways {
				ways[i] = t.Puzzle.RandomWord(rng.IntN(8), rng)
			}
			pass(ways)
			fit := 0.8 * task.Left(ctx).Seconds() / time.Since(started).Seconds()
			width = max(least, min(int(float64(width)*min(fit, 16)), int(lease.Limit()/int64(4*t.Threads)/bytesEach)))
		}
	})
}

func (p *portfolio) spellWidely(ctx context.Context) {
	t := p.strict
	table, _, err := factor.ObtainTable(ctx, t, false)
	if err != nil {
		return
	}
	relative := t.Relative(false)
	p.widen(ctx, 16, table.SpellBytes(1), func(*rand.Rand) func([]puzzle.Word) {
		return func(ways []puzzle.Word) {
			if path, found := table.Spell(ctx, t.Start, t.Goal, ways, len(ways)); found {
				offerFactorised(ctx, relative, path)
			}
		}
	})
}

func (p *portfolio) insertWidely(ctx context.Context) {
	if macros := p.macros(ctx); macros != nil {
		p.widen(ctx, 1, int64(p.t.Degree())*1024, func(rng *rand.Rand) func([]puzzle.Word) { return p.insertion(ctx, macros, rng) })
	}
}

// insert makes one pass, with an effort to match the number of ways.
func (p *portfolio) insert(ctx context.Context, ways []puzzle.Word) {
	if macros := p.macros(ctx); macros != nil {
		p.insertion(ctx, macros, p.t.Rand(2))(ways)
	}
}

func (p *portfolio) insertion(ctx context.Context, macros *factor.Macros, rng *rand.Rand) func(ways []puzzle.Word) {
	mender := factor.NewInserter(p.t, macros, rng)
	return func(ways []puzzle.Word) {
		if path, found := mender.Mend(ctx, ways, len(ways)); found {
			p.t.Offer(path, task.Insert)
		}
	}
}

// macros returns those that can be had in a part of the time, or nil.
func (p *portfolio) macros(ctx context.Context) (macros *factor.Macros) {
	task.Share(ctx, 0.5, func(ctx context.Context) { macros, _, _ = factor.ObtainMacros(ctx, p.t, false) })
	return macros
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
	if t.Ring == nil && t.Line == nil {
		if task.Share(ctx, 0.6, func(ctx context.Context) { p.insert(ctx, ways) }); t.Outcome().Strategy == task.Insert {
			return
		}
	}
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

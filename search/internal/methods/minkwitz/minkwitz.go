// Package minkwitz spells any element of a group from a stabiliser chain of short words, after Minkwitz (1998).
//
// The table has a word that brings each possible token to point 1, then for each token a word that brings
// it to point 2 and leaves point 1 alone, and so on. A path is one word from each level. Building the
// table takes from milliseconds to minutes, and a path then takes microseconds. Its paths are several
// times the shortest, so it only wins where there are no macros, as on puzzles without inverse moves.
// But it always finishes, so it stands behind the searches that may not.
//
//	minkwitz.go   the method
//	table.go      the table, and how its words are found and shortened
//	obtain.go     building and storing it
//	spell.go      the beam that chooses a word from each level
package minkwitz

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/beam"
	"github.com/cayleyd/cayleyd/search/internal/method"
	"github.com/cayleyd/cayleyd/search/internal/shorten"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// Method is factorisation by a Minkwitz table.
var Method = method.Method{
	Name:     "minkwitz",
	Strategy: task.Factor,
	Applies:  applies,
	Builds: []method.Build{
		{Name: "a stabiliser chain of words", Run: method.Obtaining(obtain)},
		{Name: "shorter words for the stabiliser chain", Run: polish, Cost: 20 * time.Second},
	},
	Refine:    refine,
	NewFinder: func(t *task.Task) method.Finder { return finder{t} },
	Role:      method.Finisher,
}

const (
	// The table has up to n² words of n points each.
	maxPoints = 700
	// On a larger ring that turns both ways, the table takes far longer than sorting by 3-cycles.
	maxRing = 16
	// Where labels repeat, each level has several words that fit. Find chooses among them by a beam of
	// quickWidth, and Improve by multiples of widthUnit.
	quickWidth, widthUnit = 32, 16
)

func applies(t *task.Task) bool {
	largeRing := t.Ring() != nil && !t.Ring().OneWay && t.Degree() > maxRing
	return t.Reachable() && t.Degree() <= maxPoints && !largeRing
}

type finder struct{ t *task.Task }

func (f finder) Find(ctx context.Context, openings []puzzle.Word) error {
	table, err := obtain(ctx, f.t)
	if err != nil {
		return err
	}
	strict := f.t.Strict(ctx)
	exact := strict.Spelling(strict.Elements[0])
	path, found := table.spell(ctx, strict.Start, strict.Goal(), openings, max(len(openings), quickWidth))
	if !found { // every choice ran into a wrong parity, which one known element cannot
		path, found = table.spell(ctx, exact.Start, exact.Goal(), openings, len(openings))
	}
	if found {
		shorten.Offer(ctx, exact, path)
	}
	return nil
}

func (f finder) Improve(ctx context.Context) error {
	table, err := obtain(ctx, f.t)
	if err != nil {
		return err
	}
	strict := f.t.Strict(ctx)
	exact := strict.Spelling(strict.Elements[0])
	pass := func(openings []puzzle.Word) {
		if path, found := table.spell(ctx, strict.Start, strict.Goal(), openings, len(openings)); found {
			shorten.Offer(ctx, exact, path)
		}
	}
	beam.Repeat(ctx, strict, widthUnit, table.spellBytes(), func(*rand.Rand) func([]puzzle.Word) { return pass })
	return nil
}

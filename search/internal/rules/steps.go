package rules

import (
	"runtime"
	"sync"
	"weak"

	"github.com/cayleyd/cayleyd/puzzle"
)

// built has a weak pointer to each puzzle of steps, under its origin. The engine's cache holds such a puzzle and
// pays for it. For as long as it does, the next query finds it here, and does not build another.
var built sync.Map

type origin struct {
	moves  puzzle.Fingerprint
	names  string
	metric Metric
}

func stepsOf(p *puzzle.Puzzle, metric Metric, c counting) (*puzzle.Puzzle, error) {
	names := []byte(p.Name())
	for _, move := range p.Moves() {
		names = append(append(names, 0), move.Name...)
	}
	from := origin{p.Fingerprint(), string(names), metric}
	if held, ok := built.Load(from); ok {
		if steps := held.(weak.Pointer[puzzle.Puzzle]).Value(); steps != nil {
			return steps, nil
		}
	}
	steps, err := puzzle.New(c.definition())
	if err != nil {
		return nil, err
	}
	pointer := weak.Make(steps)
	built.Store(from, pointer)
	runtime.AddCleanup(steps, func(from origin) { built.CompareAndDelete(from, pointer) }, from)
	return steps, nil
}

// Package measure times the compute operations on devices.
package measure

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
)

// A Bus counts the bytes that have gone to and from a device.
type Bus interface{ Transferred() int64 }

// A Subject is a device, with the CPU code that it is to use.
type Subject struct {
	Name   string
	Device kernel.Device
	Set    kernel.InstructionSet
}

// An operation returns the number of states, or pairs, that it worked on.
type operation struct {
	name string
	run  func(context.Context, kernel.Device) (int, error)
}

// operations have the sizes of a round of ICI with the paper's settings, and of its choice of hubs.
func operations(p *puzzle.Puzzle, set kernel.InstructionSet) []operation {
	const cycles, length, laps, hubs = 100, 25, 100, 500
	l, rng := kernel.NewLayout(p.Degree(), set), rand.New(rand.NewPCG(1, 1))
	var moves kernel.Rows
	for _, move := range p.Moves() {
		moves = append(moves, l.Pack(move.Perm)...)
	}
	states := l.Make(max(cycles*length+1, (4<<20)/l.Stride()))
	l.Trace(states, l.Identity(), moves, p.RandomWord(l.Count(states), rng))
	e := kernel.Expansion{Metric: kernel.Manhattan, Target: l.Identity()}
	for i := range cycles {
		lap := l.Span(states, i*length, (i+1)*length)
		e.Cycles = append(e.Cycles, kernel.Cycle{Seed: l.Identity(), Whole: l.Row(states, (i+1)*length), Offsets: lap, Laps: max(1, laps*32/max(32, l.Stride()))})
	}
	word := p.RandomWord(length, rng)
	closest := func(metric kernel.Metric) func(context.Context, kernel.Device) (int, error) {
		return func(ctx context.Context, d kernel.Device) (int, error) {
			_, err := d.Closest(ctx, l, metric, l.Span(states, 0, hubs), l.Span(states, hubs, 2*hubs))
			return hubs * hubs, err
		}
	}
	return []operation{
		{"cycle expansion", func(ctx context.Context, d kernel.Device) (count int, err error) {
			err = d.Expand(ctx, l, e, func(c kernel.Chunk) { count += len(c.Hashes) })
			return count, err
		}},
		{"word on a batch", func(ctx context.Context, d kernel.Device) (int, error) {
			_, err := d.Apply(ctx, l, moves, word, states)
			return l.Count(states), err
		}},
		{"closest pair, manhattan", closest(kernel.Manhattan)},
		{"closest pair, breakpoint", closest(kernel.Breakpoint)},
	}
}

// rate runs an operation once to warm up, then for a while.
func rate(ctx context.Context, op operation, d kernel.Device, span time.Duration) (m api.Measurement, err error) {
	transferred := func() int64 {
		if bus, ok := d.(Bus); ok {
			return bus.Transferred()
		}
		return 0
	}
	_, err = op.run(ctx, d)
	started, before, total := time.Now(), transferred(), 0
	for err == nil && (total == 0 || time.Since(started) < span) {
		var count int
		count, err = op.run(ctx, d)
		total += count
	}
	return api.Measurement{Operation: op.name, PerSecond: float64(total) / time.Since(started).Seconds(), BusBytes: float64(transferred()-before) / float64(total)}, err
}

// All times each operation on each subject.
func All(ctx context.Context, p *puzzle.Puzzle, subjects []Subject) ([]api.Measurement, error) {
	var all []api.Measurement
	for i := range operations(p, "") {
		for _, s := range subjects {
			m, err := rate(ctx, operations(p, s.Set)[i], s.Device, 300*time.Millisecond)
			if err != nil {
				return nil, err
			}
			m.Device = s.Name
			all = append(all, m)
		}
	}
	return all, nil
}

// Speed returns a device's rate of cycle expansion on TopSpin(20,4) as a multiple of the CPU's.
func Speed(ctx context.Context, device, cpu kernel.Device) (float64, error) {
	const span = 50 * time.Millisecond
	p, err := puzzle.Builtin("topspin:20,4", 0)
	if err != nil {
		return 0, err
	}
	expansion := operations(p, "")[0]
	base, err := rate(ctx, expansion, cpu, span)
	if err != nil {
		return 0, err
	}
	mine, err := rate(ctx, expansion, device, span)
	return mine.PerSecond / base.PerSecond, err
}

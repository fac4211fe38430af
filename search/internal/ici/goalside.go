package ici

import (
	"bytes"
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/states"
)

// meetGoalSide intersects this round's forward cycles with the stored goal side.
//
// Where all labels differ, the graph looks the same from every state. So the stored states are
// carried to the backward seed, which is where the forward end is heading: the cycles are
// relabelled so that this seed is the identity. With repeated labels they only serve the goal itself.
func (s *search) meetGoalSide(ctx context.Context) ([]meeting, error) {
	x, around := s.forward.expansion(s.Goal()), s.backward.root
	x.Metric = kernel.Manhattan // the cheapest, since only hashes are needed
	switch {
	case s.Target.IsIdentity():
		around = s.backward.seeds[0]
		relabel := s.Pack(puzzle.Perm(s.Unpack(nil, around.state)).Inverse())
		for i, c := range x.Cycles {
			x.Cycles[i].Seed = slices.Clone(c.Seed)
			s.Compose(x.Cycles[i].Seed, relabel, c.Seed)
		}
	case !bytes.Equal(around.state, s.Goal()):
		return nil, nil
	}

	var (
		meetings []meeting
		hits     []int
		probe    states.Probe
	)
	ball := s.Store.Ball()
	trail := s.Store.Trail
	scratch := s.Make(4)
	err := s.Device.Expand(ctx, s.Layout, x, func(chunk kernel.Chunk) {
		if len(meetings) >= s.PTR {
			return
		}
		hits = trail.Sift(ball.Sift(hits[:0], chunk.Hashes), chunk.Hashes)
		for _, i := range hits {
			state := s.State(scratch, x.Cycles[chunk.Cycle], chunk.First+i)
			path, found := ball.Find(&probe, state)
			if !found {
				answer, onTrail := trail.Find(state)
				path, found = answer.Path, onTrail && s.Store.Leads(state, answer.Path)
			}
			if found && len(meetings) < s.PTR {
				meetings = append(meetings,
					meeting{states.Entry{Cycle: s.forward.cycles[chunk.Cycle], Index: chunk.First + i}, around.entry, path})
			}
		}
	})
	return meetings, err
}

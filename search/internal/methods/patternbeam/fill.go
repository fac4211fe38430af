package patternbeam

import (
	"context"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/clock"
)

// fill builds the tables that have no distances yet.
func (t *tables) fill(ctx context.Context, threads int) error {
	kernel.Parallel(threads, len(t.all), func(_, i int) {
		if each := t.all[i]; each.distances == nil && ctx.Err() == nil {
			each.distances = t.search(ctx, each)
		}
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	t.finish()
	return nil
}

// finish gives the patterns their distances, and sets the prices of those.
func (t *tables) finish() {
	farthest := uint8(0)
	for i := range t.patterns {
		t.patterns[i].distances = t.patterns[i].table.distances
	}
	for _, each := range t.all[:min(1, len(t.all))] {
		for _, distance := range each.distances {
			farthest = max(farthest, distance+1) // unknown wraps to 0
		}
	}
	// Where any few pieces are only a few moves from home, most patterns look alike, and squaring brings
	// out the differences. That was measured on globes and cubes; on wreaths, with their long ways, it is worse.
	for distance := range t.price {
		t.price[distance] = uint8(distance)
		if farthest <= shortWays {
			t.price[distance] = uint8(min(255, distance*distance))
		}
	}
}

// shortWays is the most moves that a pattern needs on the puzzles where squaring helps.
const shortWays = 14

// unknown is the distance of placements that cannot get home, and one past the greatest that is stored.
const unknown = 255

// search is a breadth-first search backwards from all placements with every piece at home.
//
// Its states are the indexes of the table, which it needs no hashing to tell apart. Five tokens of TopSpin(20,4)
// take it 0.13 s of one core, where states.Layers takes 0.67 s and 140 MB.
func (t *tables) search(ctx context.Context, each *table) []uint8 {
	distances := budget.Table[uint8](each.size)
	for i := range distances {
		distances[i] = unknown
	}
	// before[i][rank] has, for each move, the part of the index for where piece i was before it.
	before := make([][][]uint32, len(each.pieces))
	queue := []uint32{0}
	stride := 1
	for i, p := range each.pieces {
		for _, point := range p.orbit {
			parts := make([]uint32, len(t.g.Active))
			for j, m := range t.g.Active {
				parts[j] = uint32(int(t.rank[t.g.Perm(m)[point]]) * stride)
			}
			before[i] = append(before[i], parts)
		}
		var homes []uint32
		for _, index := range queue {
			for _, home := range p.homes {
				homes = append(homes, index+uint32(home*stride))
			}
		}
		queue, stride = homes, stride*len(p.orbit)
	}
	for _, index := range queue {
		distances[index] = 0
	}
	queue = slices.Grow(queue, each.size-len(queue))
	const checkEntries = 1024
	neighbours := make([]uint32, len(t.g.Active))
	for head := 0; head < len(queue) && len(queue) < each.size; head++ {
		if head%checkEntries == 0 && clock.Spend(ctx, stepWork*checkEntries*(2+len(t.g.Active))) {
			break
		}
		rest, next := queue[head], min(unknown-1, distances[queue[head]]+1)
		clear(neighbours)
		for _, places := range before {
			for j, part := range places[rest%uint32(len(places))][:len(neighbours)] {
				neighbours[j] += part
			}
			rest /= uint32(len(places))
		}
		for _, index := range neighbours {
			if distances[index] == unknown {
				distances[index] = next
				queue = append(queue, index)
			}
		}
	}
	return distances
}

// Package pattern estimates how far a state is from a goal by many small pattern tables, summed.
//
// Each table has the exact number of moves that a few pieces need to get home. The sum counts moves
// many times over, so it is an estimate and never a bound, but it falls steadily as a puzzle comes together.
package pattern

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// MaxPoints is the size of the largest puzzle that has pattern tables.
const MaxPoints = 255

const maxPieces = 5

// Tables are the pattern tables of one goal. A token is named by its place in the goal.
type Tables struct {
	// Limit is the most entries that one table was allowed.
	Limit int

	g        *graph.Graph
	patterns []pattern
	tables   []*table
	price    [256]uint8 // of each distance
	rank     [256]uint8 // each point's place in its orbit
}

// A pattern's entry is at Σ rank(position of token i)·strides[i]. Unused tokens have stride 0.
type pattern struct {
	distances []uint8
	tokens    [maxPieces]uint8
	strides   [maxPieces]uint32
	table     *table
}

// A table serves all patterns whose pieces are, one by one, interchangeable.
type table struct {
	pieces    []piece
	size      int
	distances []uint8
}

// A piece is followed by its first point. homes are the places in its orbit where its colours fit the goal.
type piece struct {
	token uint16
	orbit []uint16
	homes []int
}

// Bytes returns the tables' memory.
func (t *Tables) Bytes() (bytes int64) {
	for _, each := range t.tables {
		bytes += int64(each.size)
	}
	return bytes
}

// Len returns the number of patterns.
func (t *Tables) Len() int { return len(t.patterns) }

// Estimate sums the tables. where has the position of each token.
func (t *Tables) Estimate(where kernel.Rows) (sum int32) {
	var ranks [256]uint8
	for token, position := range where[:t.g.Degree()] {
		ranks[token] = t.rank[position]
	}
	for i := range t.patterns {
		p := &t.patterns[i]
		sum += int32(t.price[p.distances[uint32(ranks[p.tokens[0]])+uint32(ranks[p.tokens[1]])*p.strides[1]+uint32(ranks[p.tokens[2]])*p.strides[2]+
			uint32(ranks[p.tokens[3]])*p.strides[3]+uint32(ranks[p.tokens[4]])*p.strides[4]]])
	}
	return sum
}

// Each piece starts perPiece patterns, up to mostPatterns. noise makes them differ.
const perPiece, mostPatterns, noise = 2, 160, 0.1

// plan chooses the patterns, without filling their tables. The choice is fixed for a goal and a limit.
//
// A pattern grows from one piece by those that the moves most often take along with it: a table of
// neighbours rewards putting them together, wherever they are.
func plan(g *graph.Graph, goal puzzle.Colouring, limit int) *Tables {
	t, pieces := &Tables{Limit: limit, g: g}, piecesOf(g, goal)
	for _, orbit := range g.Puzzle.Orbits() {
		for rank, point := range orbit {
			t.rank[point] = uint8(rank)
		}
	}
	apart := separations(g, pieces)
	rng, tables, chosen := rand.New(rand.NewPCG(6, 6)), map[string]*table{}, map[string]bool{}
	for i := 0; i < perPiece*len(pieces)*3 && len(t.patterns) < min(perPiece*len(pieces), max(len(pieces), mostPatterns)); i++ {
		members, size := []int{i % len(pieces)}, len(pieces[i%len(pieces)].orbit)
		for len(members) < maxPieces {
			next, least := -1, 0.0
			for j := range pieces {
				cost := noise * rng.Float64() * float64(1+i/len(pieces))
				for _, member := range members {
					cost += apart[member][j] / float64(len(members))
				}
				if !slices.Contains(members, j) && size*len(pieces[j].orbit) <= limit && (next < 0 || cost < least) {
					next, least = j, cost
				}
			}
			if next < 0 {
				break
			}
			members, size = append(members, next), size*len(pieces[next].orbit)
		}
		if slices.Sort(members); !chosen[fmt.Sprint(members)] {
			chosen[fmt.Sprint(members)] = true
			t.add(pieces, members, tables)
		}
	}
	return t
}

func (t *Tables) add(pieces []piece, members []int, tables map[string]*table) {
	var group []piece
	for _, member := range members {
		group = append(group, pieces[member])
	}
	slices.SortStableFunc(group, func(a, b piece) int {
		return cmp.Or(cmp.Compare(a.orbit[0], b.orbit[0]), slices.Compare(a.homes, b.homes))
	})
	p, size, kind := pattern{}, 1, ""
	for i, each := range group {
		p.tokens[i], p.strides[i], size, kind = uint8(each.token), uint32(size), size*len(each.orbit), kind+fmt.Sprint(each.orbit[0], each.homes)
	}
	if tables[kind] == nil {
		tables[kind] = &table{pieces: group, size: size}
		t.tables = append(t.tables, tables[kind])
	}
	p.table = tables[kind]
	t.patterns = append(t.patterns, p)
}

// piecesOf leaves out pieces that are at home everywhere.
func piecesOf(g *graph.Graph, goal puzzle.Colouring) (pieces []piece) {
	for _, whole := range g.Pieces() {
		if p := (piece{whole.Points[0], whole.Orbit, whole.Matches(goal, goal)}); len(p.homes) < len(p.orbit) {
			pieces = append(pieces, p)
		}
	}
	return pieces
}

// separations returns, for two pieces at home, the share of the moves of either that leave the other behind.
func separations(g *graph.Graph, pieces []piece) [][]float64 {
	apart := make([][]float64, len(pieces))
	for i, a := range pieces {
		for _, b := range pieces {
			one, either := 0, 0
			for _, m := range g.Active {
				movesA, movesB := g.Perm(m)[a.token] != a.token, g.Perm(m)[b.token] != b.token
				if movesA || movesB {
					either++
				}
				if movesA != movesB {
					one++
				}
			}
			apart[i] = append(apart[i], float64(one)/float64(either))
		}
	}
	return apart
}

// fill builds the tables that have no distances yet.
func (t *Tables) fill(ctx context.Context, threads int) error {
	kernel.Parallel(threads, len(t.tables), func(_, i int) {
		if each := t.tables[i]; each.distances == nil && ctx.Err() == nil {
			each.distances = t.search(ctx, each)
		}
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	farthest := uint8(0)
	for i := range t.patterns {
		t.patterns[i].distances = t.patterns[i].table.distances
	}
	for _, each := range t.tables[:min(1, len(t.tables))] {
		for _, distance := range each.distances {
			farthest = max(farthest, distance+1) // unknown wraps to 0
		}
	}
	// Where any few pieces are only a few moves from home, most patterns look alike, and squaring brings
	// out the differences. That was measured on globes and cubes; on wreaths, with their long ways, it is worse.
	for distance := range t.price {
		if t.price[distance] = uint8(distance); farthest <= shortWays {
			t.price[distance] = uint8(min(255, distance*distance))
		}
	}
	return nil
}

const shortWays = 14

// unknown is the distance of placements that cannot get home, and one past the greatest that is stored.
const unknown = 255

// search is a breadth-first search backwards from all placements with every piece at home.
func (t *Tables) search(ctx context.Context, each *table) []uint8 {
	distances := budget.Table[uint8](each.size)
	for i := range distances {
		distances[i] = unknown
	}
	// before[i][rank] has, for each move, the part of the index for where piece i was before it.
	before, queue, stride := make([][][]uint32, len(each.pieces)), []uint32{0}, 1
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
	queue, neighbours := slices.Grow(queue, each.size-len(queue)), make([]uint32, len(t.g.Active))
	for head := 0; head < len(queue) && len(queue) < each.size && (head%4096 != 0 || ctx.Err() == nil); head++ {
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
				distances[index], queue = next, append(queue, index)
			}
		}
	}
	return distances
}

package graph

import (
	"iter"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
)

// This file finds the order of a line's points from its moves alone. A move that cuts a line in few
// places takes nearly every pair of neighbours to another such pair. So once a few points are in a
// row, the moves vote on who comes next. The result is a guess, which findLine then checks.

const (
	// votersPerPoint times the number of points is how many moves vote. Those that move the fewest
	// points are taken: they say most about neighbours, and reversals of 100 have thousands of others.
	votersPerPoint = 4
	// The first three of a row are looked for among seedPoints points, near each of seedMoves moves.
	seedPoints, seedMoves = 6, 3
)

// A voter is a move with the points that it moves.
type voter struct {
	perm    puzzle.Perm
	support []uint16
}

// lineOrder returns the order of the points under which the moves make the fewest cuts, of those that
// it can find. The user's own order wins a full tie.
func (g *Graph) lineOrder() puzzle.Perm {
	voters := g.movesBySupport()[:min(len(g.Active), votersPerPoint*g.Degree())]
	best := puzzle.Identity(g.Degree())
	fewest := countCuts(voters, best)
	if fewest <= len(voters) {
		return best // one cut each cannot be beaten
	}
	// Once two seeds have grown into the best order, further ones are unlikely to find a better.
	const enough = 2
	agreeing := 0
	for i := 0; i < min(len(voters), seedMoves) && agreeing < enough; i++ {
		for order := range growRows(voters, voters[i].support[0]) {
			if slices.Equal(order, best) {
				agreeing++
				if best.IsIdentity() {
					return best // the moves confirm the user's order
				}
				continue
			}
			cuts := countCuts(voters, order)
			if cuts < fewest || cuts == fewest && countSpans(voters, order) < countSpans(voters, best) {
				best, fewest = order, cuts
				agreeing = 1
			}
		}
	}
	return best
}

// growRows yields the row that grows from each seed near a point, in both directions.
func growRows(voters []voter, near uint16) iter.Seq[puzzle.Perm] {
	return func(yield func(puzzle.Perm) bool) {
		for _, seed := range seeds(voters, near) {
			order := growRow(voters, seed)
			if order == nil {
				continue
			}
			backwards := slices.Clone(order)
			slices.Reverse(backwards)
			if !yield(order) || !yield(backwards) {
				return
			}
		}
	}
}

// countSpans adds up how far apart the points of each move lie. It tells a swap of two neighbours from a
// reversal of three, which has as many cuts.
func countSpans(voters []voter, order puzzle.Perm) (spans int) {
	rank := order.Inverse()
	for _, v := range voters {
		ranks := rank.Then(v.support)[:len(v.support)]
		spans += int(slices.Max(ranks) - slices.Min(ranks))
	}
	return spans
}

func neighbours(rank puzzle.Perm, a, b uint16) bool {
	return rank[a]+1 == rank[b] || rank[b]+1 == rank[a]
}

// movesBySupport returns the active moves, those that move the fewest points first.
func (g *Graph) movesBySupport() []voter {
	voters := make([]voter, len(g.Active))
	for i, m := range g.Active {
		voters[i] = voter{g.Perm(m), slices.Concat(g.Perm(m).Cycles()...)}
	}
	slices.SortStableFunc(voters, func(a, b voter) int { return len(a.support) - len(b.support) })
	return voters
}

// countCuts adds up the neighbours that each move parts. A fixed token lies beyond the last point.
// One lies before the first too, unless every move parts it, as a pancake flip would.
func countCuts(voters []voter, order puzzle.Perm) (cuts int) {
	rank := order.Inverse()
	first, last := order[0], order[len(order)-1]
	atFirst := 0
	for _, v := range voters {
		for i, point := range order[1:] {
			if !neighbours(rank, v.perm[order[i]], v.perm[point]) {
				cuts++
			}
		}
		if v.perm[last] != last {
			cuts++
		}
		if v.perm[first] != first {
			atFirst++
		}
	}
	if atFirst < len(voters) {
		cuts += atFirst
	}
	return cuts
}

// seeds returns each row of three out of the points that the smallest moves link to one. Rows that follow
// the user's numbering come first.
func seeds(voters []voter, near uint16) (rows [][3]uint16) {
	points := []uint16{near}
	for i := 0; i < len(points) && len(points) < seedPoints; i++ {
		for _, v := range voters {
			if next := v.perm[points[i]]; len(points) < seedPoints && !slices.Contains(points, next) {
				points = append(points, next)
			}
		}
	}
	for _, middle := range points {
		for _, a := range points {
			for _, b := range points {
				if a < b && a != middle && b != middle {
					rows = append(rows, [3]uint16{a, middle, b})
				}
			}
		}
	}
	unusual := func(row [3]uint16) int {
		if row[0]+1 == row[1] && row[1]+1 == row[2] {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(rows, func(a, b [3]uint16) int { return unusual(a) - unusual(b) })
	return rows
}

// A row is a line that is being grown from the middle.
type row struct {
	voters []voter
	points []uint16
	placed []bool
	// votes counts, for each pair of points, the moves that take known neighbours there.
	votes [][]uint16
}

// growRow extends three points to an order of all, or returns nil.
func growRow(voters []voter, seed [3]uint16) puzzle.Perm {
	n := len(voters[0].perm)
	r := row{voters: voters, points: seed[:], placed: make([]bool, n)}
	r.votes = slices.Collect(slices.Chunk(make([]uint16, n*n), n))
	r.join(seed[0], seed[1])
	r.join(seed[1], seed[2])
	for len(r.points) < n {
		end := r.points[len(r.points)-1]
		next, support := r.next(end)
		if other, otherSupport := r.next(r.points[0]); otherSupport > support {
			slices.Reverse(r.points)
			end = r.points[len(r.points)-1]
			next, support = other, otherSupport
		}
		if support == 0 {
			return nil
		}
		r.points = append(r.points, next)
		r.join(end, next)
	}
	return r.points
}

func (r *row) join(a, b uint16) {
	r.placed[a], r.placed[b] = true, true
	for _, v := range r.voters {
		r.votes[v.perm[a]][v.perm[b]]++
		r.votes[v.perm[b]][v.perm[a]]++
	}
}

// next returns the point that best continues the row at one end, and the support for it, 0 for none.
// That is the point with most votes. Among equals it is where the smallest move leads from the end, which
// is all that adjacent swaps tell.
func (r *row) next(end uint16) (point uint16, support int) {
	consider := func(other uint16, nearness int) {
		own := int(r.votes[end][other])*(len(r.voters)+1) + nearness
		if !r.placed[other] && own > support {
			point, support = other, own
		}
	}
	for other := range r.placed {
		consider(uint16(other), 0)
	}
	for i, v := range r.voters {
		consider(v.perm[end], len(r.voters)-i)
	}
	return point, support
}

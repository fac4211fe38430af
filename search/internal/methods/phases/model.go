package phases

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/cayleyd/cayleyd/internal/group"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A byte must hold each point, and a word of 64 bits each set of steps.
const maxPoints, maxSteps = 255, 64

// A stepSet has a bit for each step. It also names the subgroup that those steps generate.
type stepSet uint64

func only(s int) stepSet { return 1 << s }

func (set stepSet) has(s int) bool { return set&only(s) != 0 }

func (set stepSet) within(other stepSet) bool { return set&^other == 0 }

func (set stepSet) each() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := uint64(set); rest != 0; rest &= rest - 1 {
			if !yield(bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}

// A step is a power of a move, such as R, R2 or R' on a cube. The powers of one move make up an axis.
type step struct {
	// word spells it in the puzzle's moves. Its length is the step's cost.
	word    puzzle.Word
	inverse int
	// axis has the steps of its axis, powers its own powers, and commuting the steps of axes that commute with it.
	axis, powers, commuting stepSet
}

// A labelling says which pieces count as alike. Telling more of them apart is always sound. It makes paths
// longer, but may be the only way to a chain whose phases can see their goals.
type labelling int

const (
	asGiven       labelling = iota // pieces with the same labels are alike
	plainAlike                     // only pieces of one point can be alike, such as a cube's centres
	allDifferent                   // no two pieces are alike
	numLabellings                  // counts the above
)

// A model is a puzzle as this package sees it. Of orbits that always move together it keeps one, so the 96
// stickers of the 4×4×4 become 72 points. A state is an element x of the group, which puts the piece whose
// home is x[p] at point p. It is solved when every point has its own label.
type model struct {
	*kernel.Layout
	// leaders has a piece of each orbit, and points the puzzle's own number for each point.
	leaders []graph.Piece
	points  []uint16
	steps   []step
	// rows has the permutation of each step.
	rows kernel.Rows
	all  stepSet

	labelling labelling
	// labels maps each point to the first that is alike. A point is loose if any other is.
	labels kernel.Rows
	loose  []bool
	// base is the order of the points in stabiliser chains.
	base       []byte
	symmetries []symmetry
	// parity is 2 if the lengths of all solutions of a state are even, or all odd. Otherwise it is 1.
	parity int
}

// orbitLeaders returns one piece for each orbit that the model keeps.
func orbitLeaders(g *graph.Graph) (leaders []graph.Piece, points int) {
	for _, piece := range g.Pieces() {
		if len(leaders) == 0 || leaders[len(leaders)-1].Orbit[0] != piece.Orbit[0] {
			leaders = append(leaders, piece)
			points += len(piece.Orbit)
		}
	}
	return leaders, points
}

// findSteps returns the steps with their permutations, axis by axis, or nothing if they are too many.
// Every move must have an inverse.
func findSteps(g *graph.Graph) (steps []step, perms []puzzle.Perm) {
	byOrder := slices.Clone(g.Active)
	slices.SortStableFunc(byOrder, func(a, b puzzle.Move) int { return g.Perm(b).Order().Cmp(g.Perm(a).Order()) })
	find := func(perm puzzle.Perm) int {
		return slices.IndexFunc(perms, func(other puzzle.Perm) bool { return slices.Equal(perm, other) })
	}
	for _, m := range byOrder {
		if find(g.Perm(m)) >= 0 {
			continue
		}
		var axis stepSet
		for power := g.Perm(m); !power.IsIdentity(); power = power.Then(g.Perm(m)) {
			if find(power) >= 0 {
				continue
			}
			if len(perms) == maxSteps {
				return nil, nil
			}
			axis |= only(len(perms))
			perms = append(perms, power)
		}
		for range axis.each() {
			steps = append(steps, step{axis: axis})
		}
	}

	var queue []int
	for _, m := range g.Active {
		queue = append(queue, find(g.Perm(m)))
		steps[find(g.Perm(m))].word = puzzle.Word{m}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, m := range g.Active {
			next := find(perms[queue[0]].Then(g.Perm(m)))
			if next >= 0 && steps[next].word == nil {
				steps[next].word = append(slices.Clone(steps[queue[0]].word), m)
				queue = append(queue, next)
			}
		}
	}
	for s, perm := range perms {
		steps[s].inverse = find(perm.Inverse())
		for power := perm; !power.IsIdentity(); power = power.Then(perm) {
			steps[s].powers |= only(find(power))
		}
	}
	return steps, perms
}

// newModel needs a puzzle that the method applies to.
func newModel(g *graph.Graph, goal puzzle.Colouring, how labelling) *model {
	leaders, count := orbitLeaders(g)
	// Pieces that can turn in place come first in the base, since they constrain the pieces paired with them.
	turns := func(p graph.Piece) int {
		return len(slices.DeleteFunc(slices.Clone(p.Points), func(q uint16) bool { return !slices.Contains(p.Orbit, q) }))
	}
	slices.SortStableFunc(leaders, func(a, b graph.Piece) int { return turns(b) - turns(a) })

	m := &model{Layout: g.WithDegree(count), leaders: leaders, labelling: how, loose: make([]bool, count)}
	for _, piece := range leaders {
		m.points = append(m.points, piece.Orbit...)
	}
	m.labels = m.labelsFor(goal)
	for p, first := range m.labels[:count] {
		if int(first) != p {
			m.loose[p], m.loose[first] = true, true
		}
		m.base = append(m.base, byte(p))
	}
	slices.SortStableFunc(m.base, m.compareInBase)

	var perms []puzzle.Perm
	m.steps, perms = findSteps(g)
	for s, perm := range perms {
		m.rows = append(m.rows, m.element(perm)...)
		m.all |= only(s)
	}
	m.findCommuting()
	m.symmetries = findSymmetries(m)
	m.parity = m.findParity()
	return m
}

// findParity adds two points that each move swaps. If the pieces that are not loose show whether they have been
// swapped, the group is no larger for it.
func (m *model) findParity() int {
	n := m.Degree()
	if n+2 > maxPoints {
		return 1
	}
	orbit, hasLoose := m.orbits(m.all, false), make([]bool, n)
	for p, loose := range m.loose {
		hasLoose[orbit[p]] = hasLoose[orbit[p]] || loose
	}
	logOrder := func(swapping bool) float64 {
		wider := &model{Layout: m.WithDegree(n + 2)}
		wider.base = wider.Identity()[:n+2]
		for s := range m.steps {
			row := wider.Identity()
			for p := range n {
				if !hasLoose[orbit[p]] {
					row[p] = m.row(s)[p]
				}
			}
			if swapping && m.cost(s)%2 == 1 {
				row[n], row[n+1] = row[n+1], row[n]
			}
			wider.rows = append(wider.rows, row...)
		}
		return newStabilisers(wider).generate(m.all).logOrder()
	}
	if logOrder(true) > logOrder(false)+math.Ln2/2 {
		return 1
	}
	return 2
}

// labelsFor maps each point to the first whose piece looks the same in a goal.
func (m *model) labelsFor(goal puzzle.Colouring) kernel.Rows {
	labels := m.Identity()
	p := 0
	for _, piece := range m.leaders {
		mayBeAlike := m.labelling == asGiven || m.labelling == plainAlike && len(piece.Points) == 1
		firstWith := map[string]int{}
		for _, places := range piece.Places {
			var colours []uint16
			for _, place := range places {
				colours = append(colours, goal[place])
			}
			if first, seen := firstWith[fmt.Sprint(colours)]; !seen {
				firstWith[fmt.Sprint(colours)] = p
			} else if mayBeAlike {
				labels[p] = byte(first)
			}
			p++
		}
	}
	return labels
}

// compareInBase puts loose points last, and alike ones together. Then a sift rarely regrets a choice among them.
func (m *model) compareInBase(p, q byte) int {
	switch {
	case m.loose[p] == m.loose[q]:
		return cmp.Compare(m.labels[p], m.labels[q])
	case m.loose[p]:
		return 1
	}
	return -1
}

func (m *model) findCommuting() {
	for s := range m.steps {
		a := m.row(m.generator(s))
		for other := range (m.all &^ m.steps[s].axis).each() {
			b := m.row(m.generator(other))
			if slices.Equal(m.product(a, b), m.product(b, a)) {
				m.steps[s].commuting |= only(other)
			}
		}
	}
}

// generator returns the first step of a step's axis, whose powers the others are.
func (m *model) generator(s int) int { return bits.TrailingZeros64(uint64(m.steps[s].axis)) }

func (m *model) row(s int) kernel.Rows { return m.Row(m.rows, s) }

func (m *model) rowsOf(steps stepSet) (rows [][]byte) {
	for s := range steps.each() {
		rows = append(rows, m.row(s))
	}
	return rows
}

func (m *model) cost(s int) int { return len(m.steps[s].word) }

// element restricts a permutation of the puzzle's points to the model's.
func (m *model) element(perm puzzle.Perm) kernel.Rows {
	row := m.Identity()
	for p, point := range m.points {
		row[p] = byte(slices.Index(m.points, perm[point]))
	}
	return row
}

// product returns "a, then b" in a new row.
func (m *model) product(a, b kernel.Rows) kernel.Rows {
	row := m.Make(1)
	m.Compose(row, a, b)
	return row
}

// orbits maps each point to the first of its orbit under some steps. With joinAlike, points that are alike
// count as one orbit too.
func (m *model) orbits(steps stepSet, joinAlike bool) kernel.Rows {
	rows := m.rowsOf(steps)
	if joinAlike {
		rows = append(rows, m.labels)
	}
	first := m.Identity()
	copy(first, group.Orbits(m.Degree(), rows))
	return first
}

// follower returns what tells whether some steps keep two points together.
func (m *model) follower(steps stepSet) *group.Follower[byte] {
	return group.NewFollower(m.Degree(), m.rowsOf(steps))
}

// reversible reports whether some steps keep every loose point's label. A path in their group may then be
// found for the inverse state, and read backwards.
func (m *model) reversible(steps stepSet) bool {
	for s := range steps.each() {
		for p, loose := range m.loose {
			if loose && m.labels[m.row(s)[p]] != m.labels[p] {
				return false
			}
		}
	}
	return true
}

package plot

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
)

// This file recognises a cube whose points are numbered in any way.
//
// The quarter turns fall into three axes, since only parallel ones commute. Take one point of an orbit, and
// guess its sticker in the model. Each turn that moves the point must then be the layer of its axis through that
// sticker, one way round or the other. That places the point's images, and theirs, until the orbit is placed or
// a contradiction shows. The orbits are placed one after another, and the whole is checked at the end.

// A quarter is one of the puzzle's moves of order 4. Of a move and its inverse only the first is one.
type quarter struct {
	puzzle.Generator
	class int // of parallel turns, from 0 to 2
}

// A layerTurn is a quarter turn of the model.
type layerTurn struct {
	axis, layer int
	backward    bool
}

// A guess is a part of a match: a sticker for some points, and a turn of the model for some quarters.
type guess struct {
	stickers map[uint16]int
	turns    map[int]layerTurn
}

// A matcher tries one model, with one axis for each class.
type matcher struct {
	*model
	quarters []quarter
	movers   [][]int // by point, the quarters that move it
	axes     [3]int
	goal     puzzle.Colouring

	placed   []int // by point, its sticker
	taken    []bool
	turns    map[int]layerTurn
	features map[feature]bool
}

// A feature is a colour, or a run of as many points as a face has, that lies on a face. The fewer there are,
// the more the goal looks like a solved cube. That decides which way round the stickers of a corner go.
type feature struct{ colour, run, face int }

func matchCube(p *puzzle.Puzzle, goal puzzle.Colouring) *net {
	quarters := findQuarters(p)
	if quarters == nil {
		return nil
	}
	movers := make([][]int, p.Degree())
	for i, q := range quarters {
		for point, from := range q.Perm {
			if int(from) != point {
				movers[point] = append(movers[point], i)
			}
		}
	}
	orbits := outsideFirst(p, quarters, movers)
	for _, size := range []int{len(quarters)/3 + 1, len(quarters) / 3} { // one layer of an axis may have no move
		m := matcher{quarters: quarters, movers: movers, goal: goal}
		if 6*size*size-len(faces) > p.Degree() {
			continue
		}
		if m.model = newModel(size); m.model == nil {
			continue
		}
		if found := m.byNames(orbits); found != nil {
			return found
		}
		if found := m.byNumbers(orbits); found != nil {
			return found
		}
	}
	return nil
}

// outsideFirst orders the orbits by how much the turns that move them move in all: corners, edges, centres.
// Centres alone fit the model in ways that the edges would not.
func outsideFirst(p *puzzle.Puzzle, quarters []quarter, movers [][]int) [][]uint16 {
	moved := make([]int, len(quarters))
	for _, q := range slices.Concat(movers...) {
		moved[q]++
	}
	weight := func(orbit []uint16) (sum int) {
		for _, q := range movers[orbit[0]] {
			sum += moved[q]
		}
		return sum
	}
	return slices.SortedStableFunc(slices.Values(p.Orbits()), func(a, b []uint16) int { return weight(b) - weight(a) })
}

// findQuarters returns nil unless there are three classes of equally many.
func findQuarters(p *puzzle.Puzzle) (quarters []quarter) {
	var classes [][]puzzle.Perm
	for _, m := range p.DistinctMoves() {
		move := p.Moves()[m]
		half := move.Perm.Then(move.Perm)
		if inverse, has := p.Inverse(m); has && inverse < m || half.IsIdentity() || !half.Then(half).IsIdentity() {
			continue
		}
		class := slices.IndexFunc(classes, func(class []puzzle.Perm) bool {
			return slices.Equal(class[0].Then(move.Perm), move.Perm.Then(class[0]))
		})
		if class < 0 {
			class = len(classes)
			classes = append(classes, nil)
		}
		if class == 3 {
			return nil
		}
		classes[class] = append(classes[class], move.Perm)
		quarters = append(quarters, quarter{move, class})
	}
	if len(classes) < 3 || len(classes[0]) != len(classes[1]) || len(classes[0]) != len(classes[2]) {
		return nil
	}
	return quarters
}

// cubersName ends in a name such as R, 2R or R'. GAP's files put M_ before it.
var cubersName = regexp.MustCompile(`(?:^|_)([1-9]\d?)?([` + faces + `])('?)$`)

// byNames holds the cube so that U is on top and F in front, if its turns have such names and fit them.
func (m *matcher) byNames(orbits [][]uint16) *net {
	for _, backward := range []bool{false, true} { // a file may have each turn the other way round
		turns := map[int]layerTurn{}
		for i, q := range m.quarters {
			parts := cubersName.FindStringSubmatch(q.Name)
			if parts == nil {
				return nil
			}
			depth, _ := strconv.Atoi(cmp.Or(parts[1], "1"))
			if depth > m.size {
				return nil
			}
			face := strings.Index(faces, parts[2])
			turn := layerTurn{faceAxes[face], depth - 1, backward != (parts[3] != "")}
			if face >= 3 {
				turn.layer, turn.backward = m.size-depth, !turn.backward
			}
			turns[i] = turn
		}
		if found := m.match(orbits, turns); found != nil {
			return found
		}
	}
	return nil
}

// byNumbers tries each way to give the classes their axes, and keeps the one that numbers most points as the
// model does. A file that numbers its first face row by row thus has it on top, and is not seen in a mirror.
func (m *matcher) byNumbers(orbits [][]uint16) (best *net) {
	most := -1
	for _, m.axes = range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		found := m.match(orbits, map[int]layerTurn{})
		if found == nil {
			return nil // the other ways are the same cube, turned or mirrored
		}
		same := 0
		for point, sticker := range found.stickers {
			if point == sticker {
				same++
			}
		}
		if same > most {
			best, most = found, same
		}
	}
	return best
}

// match places all orbits, given some of the turns.
func (m *matcher) match(orbits [][]uint16, turns map[int]layerTurn) *net {
	m.placed, m.taken = make([]int, len(m.movers)), make([]bool, len(m.layers))
	m.turns, m.features = turns, map[feature]bool{}
	for _, orbit := range orbits {
		best, ok := m.bestGuess(slices.Min(orbit))
		if !ok {
			return nil
		}
		maps.Copy(m.turns, best.turns)
		maps.Copy(m.features, m.newFeatures(best))
		for point, sticker := range best.stickers {
			m.placed[point] = sticker
			m.taken[sticker] = true
		}
	}
	if !m.holds() {
		return nil
	}
	return &net{m.model, m.placed}
}

// bestGuess places the orbit of a point so that it adds the fewest features.
func (m *matcher) bestGuess(point uint16) (best guess, ok bool) {
	fewest := 0
	for i := range m.layers {
		sticker := (int(point) + i) % len(m.layers) // a tie goes to the point's own number
		if m.taken[sticker] || !m.couldLie(point, sticker, m.turns) {
			continue
		}
		g, fits := m.spread(guess{map[uint16]int{point: sticker}, map[int]layerTurn{}}, []uint16{point})
		if !fits {
			continue
		}
		if added := len(m.newFeatures(g)); !ok || added < fewest {
			best = g
			fewest = added
			ok = true
		}
		if fewest == 0 {
			break
		}
	}
	return best, ok
}

// couldLie reports whether a sticker is in the layer of each of the turns that moves a point, and is moved by no other.
func (m *matcher) couldLie(point uint16, sticker int, turns map[int]layerTurn) bool {
	for _, q := range m.movers[point] {
		if turn, known := turns[q]; known && m.layers[sticker][turn.axis] != turn.layer {
			return false
		}
	}
	for q, turn := range turns {
		if m.image(turn, sticker) != sticker && !slices.Contains(m.movers[point], q) {
			return false
		}
	}
	return true
}

// spread follows the turns from the points in the queue, and reports whether the guess can be completed.
func (m *matcher) spread(g guess, queue []uint16) (guess, bool) {
	for ; len(queue) > 0; queue = queue[1:] {
		point := queue[0]
		sticker := g.stickers[point]
		for _, q := range m.movers[point] {
			turn, known := m.turns[q]
			if !known {
				turn, known = g.turns[q]
			}
			if !known {
				return m.chooseTurn(g, queue, q)
			}
			next, image := m.quarters[q].Perm[point], m.image(turn, sticker)
			earlier, seen := g.stickers[next]
			if m.layers[sticker][turn.axis] != turn.layer || m.taken[image] || seen && earlier != image {
				return g, false
			}
			if !seen {
				g.stickers[next] = image
				queue = append(queue, next)
			}
		}
	}
	for point, sticker := range g.stickers { // the edges can follow the corners, but fewer turns move each
		if !m.couldLie(point, sticker, m.turns) || !m.couldLie(point, sticker, g.turns) {
			return g, false
		}
	}
	return g, true
}

// chooseTurn tries both directions for a quarter that moves the first point of the queue.
func (m *matcher) chooseTurn(g guess, queue []uint16, q int) (guess, bool) {
	axis := m.axes[m.quarters[q].class]
	layer := m.layers[g.stickers[queue[0]]][axis]
	for _, turns := range []map[int]layerTurn{m.turns, g.turns} {
		for _, turn := range turns {
			if turn.axis == axis && turn.layer == layer {
				return g, false
			}
		}
	}
	for _, backward := range []bool{false, true} {
		tried := guess{maps.Clone(g.stickers), maps.Clone(g.turns)}
		tried.turns[q] = layerTurn{axis, layer, backward}
		if done, fits := m.spread(tried, slices.Clone(queue)); fits {
			return done, true
		}
	}
	return g, false
}

// image is the entry of a turn's permutation for a sticker.
func (m *model) image(turn layerTurn, sticker int) int {
	forward := m.turns[turn.axis][turn.layer]
	if turn.backward {
		return int(forward[forward[forward[sticker]]])
	}
	return int(forward[sticker])
}

func (m *matcher) newFeatures(g guess) map[feature]bool {
	added := map[feature]bool{}
	for point, sticker := range g.stickers {
		face := m.face(sticker)
		for _, f := range []feature{{int(m.goal[point]), -1, face}, {-1, m.face(int(point)), face}} {
			if !m.features[f] {
				added[f] = true
			}
		}
	}
	return added
}

// holds checks a whole match: each quarter acts as its turn does, and each sticker but a centre has one point.
func (m *matcher) holds() bool {
	points := make([]int, len(m.layers))
	for point, sticker := range m.placed {
		points[sticker]++
		for q, turn := range m.turns {
			if m.placed[m.quarters[q].Perm[point]] != m.image(turn, sticker) {
				return false
			}
		}
	}
	for sticker, count := range points {
		if count != 1 && !m.isCentre(sticker) {
			return false
		}
	}
	return true
}

package phases

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/graph"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/rules"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

var must = methodtest.Must[*puzzle.Puzzle]

// cube returns a cube on which each layer turns, with a colour for each face.
func cube(side int, layers func(layer int) bool) (*puzzle.Puzzle, puzzle.Colouring) {
	// A sticker is the point at the middle of it, in coordinates from -side to side.
	var stickers [][3]int
	var goal puzzle.Colouring
	for face := range 6 {
		for i := range side * side {
			var at [3]int
			at[face%3] = side * (1 - face/3*2)
			at[(face+1)%3], at[(face+2)%3] = 2*(i/side)-side+1, 2*(i%side)-side+1
			stickers = append(stickers, at)
			goal = append(goal, uint16(face))
		}
	}
	def := puzzle.Definition{Name: "cube"}
	for axis := range 3 {
		for layer := range side {
			if !layers(layer) {
				continue
			}
			turn := puzzle.Identity(len(stickers))
			for i, at := range stickers {
				if min(side-1, max(0, (at[axis]+side-1)/2)) == layer {
					at[(axis+1)%3], at[(axis+2)%3] = at[(axis+2)%3], -at[(axis+1)%3]
					turn[i] = uint16(slices.Index(stickers, at))
				}
			}
			name := string(rune('x'+axis)) + string(rune('0'+layer))
			def.Moves = append(def.Moves, puzzle.Generator{Name: name, Perm: turn})
			def.Moves = append(def.Moves, puzzle.Generator{Name: name + "'", Perm: turn.Inverse()})
		}
	}
	return must(puzzle.New(def)), goal
}

func rubiks() (*puzzle.Puzzle, puzzle.Colouring) {
	return cube(3, func(layer int) bool { return layer != 1 })
}

func revenge() (*puzzle.Puzzle, puzzle.Colouring) { return cube(4, func(int) bool { return true }) }

func modelOf(p *puzzle.Puzzle, goal puzzle.Colouring) *model {
	return newModel(graph.New(p, ""), goal, asGiven)
}

// stepsOf returns the powers of words such as "x0" and "y2.y2".
func stepsOf(p *puzzle.Puzzle, m *model, words string) (steps stepSet) {
	for _, word := range strings.Fields(words) {
		row := m.element(p.Perm(methodtest.Must(p.Word(strings.Split(word, ".")))))
		for s := range m.steps {
			if bytes.Equal(row, m.row(s)) {
				steps |= m.steps[s].powers
			}
		}
	}
	return steps
}

const domino = "x0 x2 y0.y0 y2.y2 z0.z0 z2.z2"

func scrambled(p *puzzle.Puzzle, goal puzzle.Colouring, seed uint64) methodtest.Case {
	element := p.Perm(p.RandomWord(500+int(seed), rand.New(rand.NewPCG(seed, 0))))
	return methodtest.Between(p, puzzle.Perm(goal).Then(element), goal)
}

func TestGroupsHaveTheOrdersOfTheDeterministicChain(t *testing.T) {
	p, goal := revenge()
	m := modelOf(p, goal)
	g := newStabilisers(m)
	rng := rand.New(rand.NewPCG(1, 1))
	for range 12 {
		steps := stepSet(rng.Uint64()&rng.Uint64()&rng.Uint64())&m.all | 1
		var def puzzle.Definition
		for s := range steps.each() {
			def.Moves = append(def.Moves, puzzle.Generator{Name: strings.Repeat("m", s+1), Perm: p.Perm(m.steps[s].word)})
		}
		order, _ := new(big.Float).SetInt(methodtest.Must(must(puzzle.New(def)).Order(t.Context()))).Float64()
		if got := g.generate(steps).logOrder(); math.Abs(got-math.Log(order)) > 1e-6 {
			t.Errorf("the steps %x generate %g elements, not %g", steps, order, math.Exp(got))
		}
	}
}

func TestWhatIsReadFromACube(t *testing.T) {
	p, goal := rubiks()
	m := modelOf(p, goal)
	if views := len(m.views(m.all, stepsOf(p, m, domino))); len(m.symmetries) != 48 || views != 3 {
		t.Errorf("it has %d symmetries, and %d views of Kociemba's subgroup", len(m.symmetries), views)
	}
	halfTurns := modelOf(methodtest.Must(rules.New(p, rules.HalfTurn, false)).Steps, goal)
	if m.parity != 2 || halfTurns.parity != 1 {
		t.Errorf("lengths go in steps of %d quarter turns and %d half turns", m.parity, halfTurns.parity)
	}
	// These growth rates are published with the cube's diameter.
	for m, want := range map[*model]float64{m: 9.37, halfTurns: 13.35} {
		if got := math.Exp(m.countWords(m.all).finalGrowth()); math.Abs(got-want) > 0.01 {
			t.Errorf("words grow by %.3f, not %.2f", got, want)
		}
	}
}

// outlineOf measures a phase as a planner does.
func outlineOf(l *lattice, from, into stepSet) outline {
	groups := [2]*stabilisers{newStabilisers(l.model), newStabilisers(l.model)}
	o := option{from: &node{subgroup: l.describe(groups[0], from)}, into: &node{subgroup: l.describe(groups[0], into)}}
	o.image, o.views = o.into.steps, 1
	measured := o.outline()
	measured.sight = l.look(groups, &measured)
	return measured
}

func TestKeysThatDoAndDoNotFixTheCoset(t *testing.T) {
	p, goal := rubiks()
	l := newLattice(modelOf(p, goal))
	first := outlineOf(l, l.all, stepsOf(p, l.model, domino))
	if math.Round(first.index) != 2217093120 || !first.exact() {
		t.Errorf("Kociemba's first phase is %+v", first)
	}
	// Two faces reach only a sixth of the orders of their corners, and no orbit shows which.
	twoFaces := outlineOf(l, stepsOf(p, l.model, "x0 y0 z0"), stepsOf(p, l.model, "x0 y0"))
	if twoFaces.excess < 4 || twoFaces.excess > 9 {
		t.Errorf("the phase into two faces has %.1f cosets to a key, not 6", twoFaces.excess)
	}

	// Face turns keep a large cube's edges in pairs. Without mates, billions of cosets would share a key.
	p, goal = revenge()
	l = newLattice(modelOf(p, goal))
	faces := "x0 x3 y0 y3 z0 z3"
	pairing := outlineOf(l, stepsOf(p, l.model, faces+" x1.x1 x2.x2 y1.y1 y2.y2 z1.z1 z2.z2"), stepsOf(p, l.model, faces))
	if pairing.excess > 10 {
		t.Errorf("pairing the edges has %g cosets to a key", pairing.excess)
	}
}

func TestKociembasChainIsFoundInHalfTurns(t *testing.T) {
	p, goal := rubiks()
	disguised := scrambled(methodtest.Must(rules.New(p, rules.HalfTurn, false)).Steps, goal, 1).Disguised(1)
	l := newLattice(modelOf(disguised.Puzzle, disguised.Target.Goal))
	l.explore(t.Context(), 4, 2)
	outlines := newPlanner(t.Context(), l, small.full.brief()).plan(t.Context())
	if len(outlines) != 2 || math.Round(outlines[1].index) != 19508428800 {
		t.Errorf("the chain is %+v", outlines)
	}
}

// solve makes one pass with so much work, and replays its path.
func solve(t *testing.T, c methodtest.Case, through *chain, work float64, threads int) puzzle.Word {
	t.Helper()
	job, _ := c.Task(t)
	var best puzzle.Word
	p := &pass{chain: through, threads: threads, memory: job.Memory, work: work}
	p.offer = func(found solution) {
		if best = found.moves; !c.SolvedBy(best) {
			t.Errorf("a path of %d moves misses the goal", len(best))
		}
	}
	p.toBeat.Store(unlimited)
	if _, err := p.run(t.Context(), through.startsOf(job)); err != nil || best == nil {
		t.Fatalf("no path: %v", err)
	}
	return best
}

func chainThrough(t *testing.T, p *puzzle.Puzzle, m *model, subgroups ...string) *chain {
	l := newLattice(m)
	var outlines []outline
	from := m.all
	for _, words := range append(subgroups, "") {
		outlines = append(outlines, outlineOf(l, from, stepsOf(p, m, words)))
		from = outlines[len(outlines)-1].subgroup
	}
	c := newChain(m, outlines, 1<<20)
	if err := c.fill(t.Context(), 2, nil); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestMoreWorkGivesShorterPathsOnEveryInstructionSet(t *testing.T) {
	p, goal := rubiks()
	for _, set := range kernel.InstructionSets() {
		c := chainThrough(t, p, newModel(graph.New(p, set), goal, asGiven), "x0 y0 z0", "x0 y0")
		var little, much int
		for seed := range uint64(4) {
			little += len(solve(t, scrambled(p, goal, seed), c, c.leastWork(), 1))
			much += len(solve(t, scrambled(p, goal, seed), c, 2e6, 3))
		}
		if much >= little || much > 4*30 {
			t.Errorf("%s: four paths have %d moves after little work, and %d after much", set, little, much)
		}
	}
}

func TestASinglePhaseFindsShortestPaths(t *testing.T) {
	p, goal := cube(2, func(layer int) bool { return layer == 0 })
	c := chainThrough(t, p, modelOf(p, goal))
	for seed := range uint64(4) {
		state := scrambled(p, goal, seed)
		if got, want := len(solve(t, state, c, 1e8, 2)), state.Distance(); got != want {
			t.Errorf("a state at distance %d took %d moves", want, got)
		}
	}
}

func TestALargeCubeWithColoursInDisguise(t *testing.T) {
	p, goal := revenge()
	c := scrambled(p, goal, 1).Disguised(1)
	if path := c.Find(t, Method); len(path) > 90 {
		t.Errorf("the first path has %d moves", len(path))
	}
}

func TestEveryLabellingIsSound(t *testing.T) {
	p, goal := cube(2, func(int) bool { return true })
	for i := range goal {
		goal[i] %= 2 // corners are alike, and some look the same when twisted
	}
	c := scrambled(p, goal, 1)
	job, _ := c.Task(t)
	for how := range numLabellings {
		solve(t, c, chainThrough(t, p, newModel(job.Graph, c.Target.Goal, how)), 1e5, 2)
	}
}

// shelves is an archive in memory, for tables that are written whole.
type shelves struct {
	knowledge.Archive
	records sync.Map
}

func (s *shelves) Replace(_ context.Context, shelf knowledge.Shelf, _ string, _ int64, all knowledge.Records) error {
	var records [][2][]byte
	for key, value := range all {
		records = append(records, [2][]byte{slices.Clone(key), slices.Clone(value)})
	}
	s.records.Store(shelf, records)
	return nil
}

func (s *shelves) Scan(shelf knowledge.Shelf, visit func(key, value []byte) bool) error {
	stored, _ := s.records.Load(shelf)
	records, _ := stored.([][2][]byte)
	for i := 0; i < len(records) && visit(records[i][0], records[i][1]); i++ { //nolint:revive // all is in the condition
	}
	return nil
}

func TestPreparedChainsAreStored(t *testing.T) {
	defer func(a, b tier) { *small, *large = a, b }(*small, *large)
	archive := &shelves{Archive: methodtest.NewCache(nil).Archive}
	p, goal := rubiks()
	c := scrambled(p, goal, 1)
	open := func() (*task.Task, *task.Best) {
		c.Cache = methodtest.NewCache(archive)
		job, best := c.Task(t)
		return job.Strict(t.Context()), best
	}

	job, _ := open()
	small.modest = size{breadth: 1, words: 1 << 18, work: 3e5}
	large.modest = size{breadth: 1, words: 1 << 19, work: 6e5}
	small.full = size{breadth: 2, words: 1 << 19, work: 3e5, roundWork: 1e6}
	large.full = size{breadth: 2, words: 1 << 20, work: 6e5, roundWork: 1e6}
	for _, build := range Method.Builds {
		if err := build.Run(t.Context(), job); err != nil {
			t.Fatal(err)
		}
	}
	built := methodtest.Must(large.modestOrBetter(t.Context(), job)).chain
	if err := c.Cache.Open(p).Flush(t.Context()); err != nil {
		t.Fatal(err)
	}

	job, best := open()
	loaded := methodtest.Must(large.modestOrBetter(t.Context(), job)).chain
	if loaded == built || loaded.bias != built.bias || !slices.EqualFunc(loaded.blocks(), built.blocks(), bytes.Equal) {
		t.Error("the stored chain differs from the one that was built")
	}
	_ = Method.NewFinder(job).Find(t.Context(), nil)
	if account := best.Outcome().Account; account == nil || len(account.Phases) < 2 {
		t.Errorf("after prepare, the account is %+v", account)
	}

	job, _ = open()
	c.Cache.Ledger.SetLimit(12 << 20)
	smaller := methodtest.Must(large.modestOrBetter(t.Context(), job)).chain
	if smaller.words >= built.words || len(smaller.phases) != len(built.phases) {
		t.Errorf("under a smaller budget it has %d words of %d", smaller.words, built.words)
	}
	c.Cache = nil
	solve(t, c, smaller, 1e5, 2)
}

func TestASmallPuzzleIsLeftToOthers(t *testing.T) {
	job, _ := methodtest.Random("cube:2", 1).Task(t)
	if err := Method.NewFinder(job).Find(t.Context(), nil); !errors.Is(err, errNoChain) {
		t.Errorf("got %v", err)
	}
}

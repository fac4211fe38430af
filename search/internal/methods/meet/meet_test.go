package meet

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
	"github.com/cayleyd/cayleyd/search/internal/methodtest"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

func cacheFor(set kernel.InstructionSet) *knowledge.Cache {
	ledger := new(budget.Ledger)
	ledger.SetLimit(1 << 30)
	return knowledge.New(ledger, nil, set, slog.New(slog.DiscardHandler))
}

func proverFor(t *testing.T, c methodtest.Case) *prover {
	work, _ := c.Task(t)
	p := newProver(work)
	p.tables = methodtest.Must(obtainTables(t.Context(), work))
	return p
}

// spheres lists a small group by distance, with no code of the search.
func spheres(p *puzzle.Puzzle) (all [][]puzzle.Perm) {
	layer := []puzzle.Perm{puzzle.Identity(p.Degree())}
	seen := map[string]bool{fmt.Sprint(layer[0]): true}
	for len(layer) > 0 {
		all = append(all, layer)
		var next []puzzle.Perm
		for _, element := range layer {
			for _, move := range p.Moves() {
				if child := element.Then(move.Perm); !seen[fmt.Sprint(child)] {
					seen[fmt.Sprint(child)] = true
					next = append(next, child)
				}
			}
		}
		layer = next
	}
	return all
}

func search(t *testing.T, p *prover, chosen plan, bound int) puzzle.Word {
	defer p.Close()
	return methodtest.Must(p.run(t.Context(), p.newPass(chosen), bound))
}

// addSketches gives a puzzle frames with sketches, as if its first three pieces were calm.
func addSketches(p *prover) {
	if !p.frames[len(p.frames)-1].sketched() {
		p.frames = append(p.frames, calm{p.t.Pieces()[:3], 2}.frames(p.t.Graph)...)
	}
}

// Whatever the plan, a pass finds a path if the distance is one that it covers, and none if it is greater.
func TestEveryPlanAgreesWithExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	names := []string{"topspin:8,4", "topspin:7,4", "lrx:7", "lx:6", "pancake:7", "burnt-pancake:4", "reversals:6"}
	for _, name := range names {
		group := methodtest.Random(name, 0).Disguised(1).Puzzle
		all := spheres(group)
		for _, set := range kernel.InstructionSets() {
			cache := cacheFor(set)
			for distance, sphere := range all {
				for trial := 0; trial < 4 && distance >= 2; trial++ {
					element := sphere[rng.IntN(len(sphere))]
					c := methodtest.Between(group, element.Inverse(), puzzle.Identity(group.Degree()))
					c.Cache = cache
					p := proverFor(t, c)
					addSketches(p)
					chosen := plan{Length: max(2, distance-1+rng.IntN(3)), Frame: rng.IntN(len(p.frames))}
					within := min(distance, chosen.Length)
					chosen.GoalDepth = min(within-1, max(1, within/2-1+rng.IntN(3)))
					chosen.Inner = 1 + rng.IntN(min(chosen.GoalDepth, within-chosen.GoalDepth))
					path := search(t, p, chosen, rng.IntN(within+1))
					right := path != nil && len(path) <= chosen.Length && c.SolvedBy(path)
					if right != (distance <= chosen.Length) || path != nil && !right {
						t.Fatalf("%s on %s, at a distance of %d: %+v gives %v", set, c, distance, chosen, path)
					}
				}
			}
		}
	}
}

// A scramble that keeps to one side of the ring leaves many sketches alike.
func TestCalmFramesFindTheDistanceOnARing(t *testing.T) {
	cache := cacheFor(kernel.InstructionSets()[0])
	for seed := range uint64(6) {
		c := methodtest.Scrambled("topspin:18,4", 36, seed)
		c.Cache = cache
		distance, p := c.Distance(), proverFor(t, c)
		if !p.frames[len(p.frames)-1].sketched() {
			t.Fatal("a ring has no calm pieces")
		}
		for index, f := range p.frames {
			// A pass takes time for each class and outer word, so among a million classes those are mostly short.
			outer := 3
			if f.classes > 1e6 && seed > 0 {
				outer = 1
			}
			for length := distance - 1; length <= distance && f.sketched(); length++ {
				chosen := plan{Length: length, GoalDepth: length / 2, Inner: max(1, length/2-outer), Frame: index}
				if path := search(t, p, chosen, 0); (path != nil) != (length == distance) {
					t.Errorf("%s, at a distance of %d: %+v gives %v", c, distance, chosen, path)
				}
			}
		}
	}
}

// A path is planted through an element of each class, among more words than the language lists.
func TestAPathIsFoundThroughEveryClass(t *testing.T) {
	for i, test := range []struct {
		name string
		plan plan
	}{
		{"topspin:20,4", plan{Length: 26, GoalDepth: 13, Inner: 10, Frame: 1}},
		{"topspin:20,4", plan{Length: 28, GoalDepth: 14, Inner: 11, Frame: 4}}, // of calm pieces
		{"cube:2", plan{Length: 8, GoalDepth: 4, Inner: 3, Frame: 1}},
	} {
		sets := kernel.InstructionSets()
		cache := cacheFor(sets[(len(sets)+i-1)%len(sets)])
		group := methodtest.Random(test.name, 0).Puzzle
		identity := puzzle.Identity(group.Degree())
		probe := methodtest.Between(group, group.Moves()[0].Perm, identity)
		probe.Cache = cache
		shared := proverFor(t, probe)
		f, words := shared.frames[test.plan.Frame], shared.forward
		halves := map[int]puzzle.Word{}
		for first := range words.alphabet() {
			words.walk(shared.t.Identity(), first, test.plan.GoalDepth, func(e kernel.Rows, c code, _ uint8) bool {
				halves[f.class(e)] = movesOf(shared.t, words.spell(nil, c, test.plan.GoalDepth))
				return true
			})
		}
		if len(halves) < f.classes/5 {
			t.Fatalf("%s: only %d of %d classes are reached", test.name, len(halves), f.classes)
		}
		for class, half := range halves {
			other := halves[(class*7+1)%f.classes]
			if other == nil {
				other = half
			}
			// From this start, other leads to the element of half.
			element := group.Perm(half).Then(group.Perm(other).Inverse())
			p := *shared
			p.starts = []start{{element, [2]bool{true, true}}}
			path := search(t, &p, test.plan, test.plan.Length)
			if path == nil || !element.Then(group.Perm(path)).IsIdentity() {
				t.Fatalf("%s: the path through class %d is lost", test.name, class)
			}
		}
	}
}

func TestTheLanguageHasFewRepeats(t *testing.T) {
	p := proverFor(t, methodtest.Random("topspin:20,4", 1))
	_ = p.t.Store.Grow(t.Context(), 40<<20, 2, func(int64) {})
	states := float64(p.t.Store.Ball().Growth[20])
	if words := p.forward.sphere(20); words < states || words > 1.1*states {
		t.Errorf("%.0f words for %.0f states", words, states)
	}
}

// All of these agree on the class and the key, so only the comparison in full tells them apart.
func TestEqualKeysAreNotTakenForEqualElements(t *testing.T) {
	c := methodtest.Random("topspin:40,4", 1)
	p := proverFor(t, c)
	f := p.frames[0]
	var unseen []int
	for point := range c.Puzzle.Degree() {
		if pieceWith(f.pieces, uint16(point)) < 0 && !slices.Contains(f.key.points[:], uint8(point)) {
			unseen = append(unseen, point)
		}
	}
	element := puzzle.Identity(c.Puzzle.Degree())
	a, b := unseen[0], unseen[len(unseen)/2]
	element[a], element[b] = element[b], element[a]
	p.starts = []start{{element, [2]bool{true, true}}}
	if path := search(t, p, plan{Length: 20, GoalDepth: 10, Inner: 7, Frame: 0}, 0); path != nil {
		t.Errorf("a swap across the ring is said to take %d moves", len(path))
	}
}

func TestQuarterTurnsHaveAParity(t *testing.T) {
	for name, fixed := range map[string]bool{"cube:2": true, "topspin:12,4": false, "lrx:8": true, "lrx:9": false} {
		c := methodtest.Scrambled(name, 7, 1)
		work, _ := c.Task(t)
		allows := newParity(work.Graph).allows(c.Puzzle.Perm(c.Puzzle.RandomWord(7, work.Rand(1))))
		if want := [2]bool{!fixed, true}; allows != want {
			t.Errorf("%s: a word of 7 moves allows %v, want %v", name, allows, want)
		}
	}
}

// Other machines do every other share, and the prover the rest.
func TestASpreadPassLosesNoShare(t *testing.T) {
	c := methodtest.Random("topspin:13,4", 1)
	distance := c.Distance()
	for length := distance - 1; length <= distance; length++ {
		p, worker := proverFor(t, c), proverFor(t, c)
		asked := 0
		p.t.Spread = func(ctx context.Context, shares []task.Share, take func(int, puzzle.Word) bool) error {
			for i := 0; i < len(shares) && take(i, methodtest.Must(worker.SearchShare(ctx, shares[i]))); i += 2 {
				asked++
			}
			return nil
		}
		chosen, _ := p.planner().best(length)
		progress := p.newPass(chosen).resume()
		path := methodtest.Must(progress.spread(t.Context(), length, progress.clear))
		if path == nil {
			if left := len(progress.left()); left == 0 || left > progress.parts-asked*sharedParts/2 {
				t.Errorf("%d of %d parts are left after %d shares", left, progress.parts, asked)
			}
			methodtest.Must(0, progress.makeSides(t.Context(), p.tables, length, p.lease))
			path = progress.search(t.Context(), progress.left(), 0, progress.clear)
		}
		if found := path != nil && c.SolvedBy(path); found != (length == distance) {
			t.Errorf("asked about %d of %d moves, it has %v", length, distance, path)
		}
	}
}

func TestAShareForAnotherStateIsRefused(t *testing.T) {
	p, stranger := proverFor(t, methodtest.Random("topspin:13,4", 1)), proverFor(t, methodtest.Random("topspin:13,4", 2))
	p.t.Spread = func(ctx context.Context, shares []task.Share, _ func(int, puzzle.Word) bool) error {
		_, err := stranger.SearchShare(ctx, shares[0])
		return err
	}
	chosen, _ := p.planner().best(30)
	if _, err := p.newPass(chosen).resume().spread(t.Context(), 30, nil); !errors.Is(err, errForeignShare) {
		t.Errorf("got %v", err)
	}
}

// A ballast is a table of any size.
type ballast int64

func (b ballast) Bytes() int64 { return int64(b) }

func TestOnlyOtherLargeTablesMakeRoom(t *testing.T) {
	p := proverFor(t, methodtest.Random("topspin:13,4", 1))
	owner := p.t.Store.Puzzle()
	large, small := knowledge.TableKey[ballast]{Name: "large"}, knowledge.TableKey[ballast]{Name: "small"}
	for key, size := range map[knowledge.TableKey[ballast]]ballast{large: 200 << 20, small: 1 << 20} {
		if err := key.Change(
			t.Context(),
			owner,
			func(ballast, *budget.Lease) (ballast, error) { return size, nil },
		); err != nil {
			t.Fatal(err)
		}
	}
	if large.MakeRoom(owner) {
		t.Error("a table made room for itself")
	}
	before := owner.Cache().Ledger.Used()
	if !tablesKey.MakeRoom(owner) || before-owner.Cache().Ledger.Used() != 200<<20 {
		t.Errorf("%d bytes were freed", before-owner.Cache().Ledger.Used())
	}
	_, largeIsHeld := large.Held(owner)
	_, smallIsHeld := small.Held(owner)
	if largeIsHeld || !smallIsHeld {
		t.Errorf("the large table is held: %t, the small one: %t", largeIsHeld, smallIsHeld)
	}
}

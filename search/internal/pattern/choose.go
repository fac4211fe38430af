package pattern

import (
	"context"
	"math"
	"slices"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/rules"
)

// Up to maxListed choices are all searched. Most of them are soon ruled out by the best path so far.
const maxListed = 200

// Unlimited is the Choices.Bound of choices that leave out no way to match the pattern.
const Unlimited = math.MaxInt32

// Choices are ordinary problems, each of whose solutions matches a pattern.
type Choices struct {
	Pairs []puzzle.Pair
	// Bound is proved for the paths that match the pattern, but solve none of the pairs.
	Bound int
}

// Choose restates a pattern as ordinary problems: one for each choice of the tokens that go to the named
// points. If there are too many, it picks some that look near. known is a path in the puzzle's own moves,
// or nil; if it matches the pattern, it solves one of the problems.
//
// Mostly there is just one choice, since the moves allow no other. The cross of a cube names one of the four
// red edge stickers, and only one of them is on a piece with a white one.
func (p Pattern) Choose(ctx context.Context, game *rules.Game, known puzzle.Word) (Choices, error) {
	if !p.IsOpen() {
		return Choices{[]puzzle.Pair{p.Pair}, Unlimited}, nil
	}
	if game.Own.Unlisted() != nil { // there are no moves to choose by, so one state stands for all that match
		return Choices{[]puzzle.Pair{p.Pair}, 0}, nil
	}
	masks, err := game.Orientations(p.Mask)
	if err != nil {
		return Choices{}, err
	}
	byColour := p.classes(make([]int32, len(p.Mask)))
	if countChoices(byColour) == 1 {
		return p.all(byColour), nil
	}

	var generators []puzzle.Perm
	for _, move := range game.Own.Moves() {
		generators = append(generators, move.Perm)
	}
	if len(masks) > 1 {
		for _, rotation := range game.Own.Rotations() {
			generators = append(generators, rotation.Perm)
		}
	}
	classes := p.classes(orbits(generators))
	p.dropMisfits(classes, generators)
	switch count := countChoices(classes); {
	case count == 0: // no choice is reachable, and the search of any one will say why
		return Choices{[]puzzle.Pair{p.pairFor(p.choiceNear(byColour, nil))}, Unlimited}, nil
	case count <= maxListed:
		return p.all(classes), nil
	}
	return p.sample(ctx, game, masks, classes, known), nil
}

// A class is the named points of one colour in one orbit, with the tokens that can go there.
type class struct {
	points []int
	tokens []int // by their points in the start
}

func (p Pattern) classes(orbitOf []int32) []*class {
	type key struct {
		orbit  int32
		colour uint16
	}
	var classes []*class
	byKey := map[key]*class{}
	for point, colour := range p.Mask {
		if colour == anyColour {
			continue
		}
		k := key{orbitOf[point], colour}
		if byKey[k] == nil {
			byKey[k] = &class{}
			classes = append(classes, byKey[k])
		}
		byKey[k].points = append(byKey[k].points, point)
	}
	for token, colour := range p.Start {
		if c := byKey[key{orbitOf[token], colour}]; c != nil {
			c.tokens = append(c.tokens, token)
		}
	}
	return classes
}

// countChoices multiplies binomial coefficients. It stops counting past maxListed.
func countChoices(classes []*class) int {
	count := 1
	for _, c := range classes {
		have, need := len(c.tokens), len(c.points)
		if have < need {
			return 0
		}
		ways := 1
		for i := 0; i < min(need, have-need) && ways <= maxListed; i++ {
			ways = ways * (have - i) / (i + 1)
		}
		count = min(count*ways, maxListed+1)
	}
	return count
}

// all lists every choice.
func (p Pattern) all(classes []*class) Choices {
	choices := Choices{Bound: Unlimited}
	chosen := make(choice, len(p.Start))
	var pick func(tokens []int, need int, rest []*class)
	pick = func(tokens []int, need int, rest []*class) {
		switch {
		case need == 0 && len(rest) == 0:
			choices.Pairs = append(choices.Pairs, p.pairFor(chosen))
		case need == 0:
			pick(rest[0].tokens, len(rest[0].points), rest[1:])
		default:
			for i := 0; i+need <= len(tokens); i++ {
				chosen[tokens[i]] = true
				pick(tokens[i+1:], need-1, rest)
				chosen[tokens[i]] = false
			}
		}
	}
	pick(nil, 0, classes)
	return choices
}

// choiceNear takes the preferred tokens of each class first.
func (p Pattern) choiceNear(classes []*class, preferred []int) choice {
	isPreferred := make([]bool, len(p.Start))
	for _, token := range preferred {
		isPreferred[token] = true
	}
	chosen := make(choice, len(p.Start))
	for _, c := range classes {
		first := slices.DeleteFunc(slices.Clone(c.tokens), func(token int) bool { return !isPreferred[token] })
		others := slices.DeleteFunc(slices.Clone(c.tokens), func(token int) bool { return isPreferred[token] })
		for _, token := range append(first, others...)[:len(c.points)] {
			chosen[token] = true
		}
	}
	return chosen
}

// components numbers the connected parts of a graph in which each node has an edge for each generator.
func components(nodes int, generators []puzzle.Perm, follow func(node int, by puzzle.Perm) int) []int32 {
	part := make([]int32, nodes)
	for root := range part {
		if part[root] != 0 {
			continue
		}
		part[root] = int32(root + 1)
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for _, generator := range generators {
				if next := follow(queue[0], generator); part[next] == 0 {
					part[next] = part[root]
					queue = append(queue, next)
				}
			}
		}
	}
	return part
}

func orbits(generators []puzzle.Perm) []int32 {
	return components(len(generators[0]), generators, func(point int, by puzzle.Perm) int { return int(by[point]) })
}

// maxPairSteps bounds the pairs of points times the generators, so that dropMisfits takes some milliseconds.
const maxPairSteps = 1 << 23

// dropMisfits removes the tokens that cannot go to any point of their class. Two tokens can only go to two
// points together if both pairs lie in one orbit of the group on pairs. So for each other named point, a token
// needs a partner of that point's colour that stands to it in the same way.
func (p Pattern) dropMisfits(classes []*class, generators []puzzle.Perm) {
	n := len(p.Start)
	if n*n*len(generators) > maxPairSteps {
		return
	}
	orbital := components(n*n, generators, func(pair int, by puzzle.Perm) int {
		return int(by[pair/n])*n + int(by[pair%n])
	})
	type partner struct {
		orbital int32
		colour  uint16
	}
	for _, c := range classes {
		c.tokens = slices.DeleteFunc(c.tokens, func(token int) bool {
			has := map[partner]bool{}
			for other, colour := range p.Start {
				has[partner{orbital[token*n+other], colour}] = true
			}
			fits := func(point int) bool {
				for other, colour := range p.Mask {
					if colour != anyColour && !has[partner{orbital[point*n+other], colour}] {
						return false
					}
				}
				return true
			}
			return !slices.ContainsFunc(c.points, fits)
		})
	}
}

package definitions

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/cayleyd/cayleyd/puzzle"
)

// readKPuzzle reads a definition of cubing.js, also in the spelling of its older versions:
//
//	{"orbits": [{"orbitName": "P", "numPieces": 3, "numOrientations": 2}],
//	 "defaultPattern": {"P": {"pieces": [0, 1, 2], "orientation": [0, 0, 0]}},
//	 "moves": {"M": {"P": {"permutation": [1, 2, 0], "orientationDelta": [0, 0, 1]}}},
//	 "derivedMoves": {"N": "M2"}}
func readKPuzzle(root *yaml.Node) (*piecePuzzle, error) {
	p := new(piecePuzzle)
	err := checkKeys(root, "name", "orbits", "defaultPattern", "moves", "derivedMoves",
		"startStateData", "startPieces", "experimentalDerivedMoves", "experimentalPuzzleDescription", "$schema", "svg")
	if err != nil {
		return nil, err
	}
	if name := valueOf(root, "name"); name != nil {
		p.name = name.Value
	}
	if err := p.readOrbits(valueOf(root, "orbits")); err != nil {
		return nil, err
	}
	pattern := valueOf(root, "defaultPattern", "startStateData", "startPieces")
	if pattern == nil {
		return nil, puzzle.Invalid("the KPuzzle has no key defaultPattern")
	}
	if p.solved, err = p.readPlacements(pattern, p.unmoved()); err != nil {
		return nil, err
	}

	isMove := map[string]bool{}
	for name, value := range entries(valueOf(root, "moves")) {
		placements, err := p.readPlacements(value, p.unmoved())
		if err == nil {
			err = p.addMove(name.Value, name.Line, placements)
		}
		if err != nil {
			return nil, err
		}
		isMove[name.Value] = true
	}
	for name, word := range entries(valueOf(root, "derivedMoves", "experimentalDerivedMoves")) {
		if word.Kind != yaml.ScalarNode {
			return nil, puzzle.Invalid("line %d: the derived move %s should be a word", name.Line, name.Value)
		}
		if !isMove[name.Value] { // cubing.js looks among the moves first
			p.moves = append(p.moves, pieceMove{name: name.Value, line: name.Line, word: word.Value})
		}
	}
	return p, nil
}

// readOrbits takes a list of orbits, or the older map from their names.
func (p *piecePuzzle) readOrbits(orbits *yaml.Node) error {
	for name, orbit := range entries(orbits) {
		if err := p.readOrbit(name, orbit); err != nil {
			return err
		}
	}
	if orbits.Kind == yaml.SequenceNode {
		for _, orbit := range orbits.Content {
			if err := p.readOrbit(valueOf(orbit, "orbitName"), orbit); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *piecePuzzle) readOrbit(name, orbit *yaml.Node) error {
	pieces := numberOf(valueOf(orbit, "numPieces"))
	orientations := numberOf(valueOf(orbit, "numOrientations", "orientations"))
	if name == nil || pieces < 1 || orientations < 1 {
		return puzzle.Invalid("line %d: an orbit needs an orbitName, and numPieces and numOrientations of at least 1",
			orbit.Line)
	}
	if err := p.addSet(name.Value, pieces, orientations); err != nil {
		return puzzle.Invalid("line %d: %w", orbit.Line, err)
	}
	return nil
}

// numberOf returns a node's value, or 0 if it has no number.
func numberOf(node *yaml.Node) int {
	if node == nil {
		return 0
	}
	number, _ := wholeNumber(node.Value)
	return number
}

// readPlacements reads a pattern or a move, and replaces the placement of each orbit that it lists.
func (p *piecePuzzle) readPlacements(node *yaml.Node, placements []placement) (_ []placement, err error) {
	if node.Kind != yaml.MappingNode {
		return nil, puzzle.Invalid("line %d: expected the name of each orbit with its pieces", node.Line)
	}
	var stray *yaml.Node
	listed := map[int]bool{}
	for name, value := range entries(node) {
		i := p.setIndex(name.Value)
		if i < 0 {
			if name.Value != "$schema" {
				stray = name
			}
			continue
		}
		if listed[i] {
			return nil, puzzle.Invalid("line %d: %s is given twice", name.Line, name.Value)
		}
		listed[i] = true
		err = checkKeys(value, "pieces", "permutation", "orientation", "orientationDelta", "orientationMod")
		if err != nil {
			return nil, err
		}
		if placements[i], err = p.sets[i].readPlacement(value); err != nil {
			return nil, puzzle.Invalid("line %d: %w", name.Line, err)
		}
	}
	// People derive a smaller puzzle by deleting an orbit from the list, and leave it in the moves. But if
	// a listed orbit is missing here, the stray name is more likely its misspelling.
	if stray != nil && len(listed) < len(p.sets) {
		return nil, puzzle.Invalid("line %d: the puzzle has no orbit %.40q", stray.Line, stray.Value)
	}
	return placements, nil
}

func (s pieceSet) readPlacement(node *yaml.Node) (p placement, err error) {
	if p.pieces, err = s.readList(node, "pieces", "permutation"); err != nil {
		return p, err
	}
	if p.twists, err = s.readList(node, "orientation", "orientationDelta"); err != nil {
		return p, err
	}
	if p.periods, err = s.readList(node, "orientationMod"); err != nil {
		return p, err
	}
	if p.pieces == nil {
		return p, puzzle.Invalid("%s has no pieces or permutation", s.name)
	}
	if p.twists == nil {
		p.twists = make([]int, s.pieces)
	}
	if most := slices.Max(p.twists); most >= s.orientations {
		return p, s.badTwist(most)
	}
	for _, period := range p.periods {
		if period > 0 && s.orientations%period != 0 {
			return p, puzzle.Invalid("%s has the orientationMod %d, which does not divide its %d orientations",
				s.name, period, s.orientations)
		}
	}
	return p, nil
}

// readList returns the numbers under one of the keys, one for each place, or nil if there is no such key.
func (s pieceSet) readList(node *yaml.Node, keys ...string) ([]int, error) {
	list := valueOf(node, keys...)
	if list == nil {
		return nil, nil
	}
	numbers, err := points(list)
	if err != nil {
		return nil, puzzle.Invalid("%s of %s: %w", keys[0], s.name, err)
	}
	if len(numbers) != s.pieces {
		return nil, puzzle.Invalid("%s has %d pieces, but a list of %d", s.name, s.pieces, len(numbers))
	}
	return numbers, nil
}

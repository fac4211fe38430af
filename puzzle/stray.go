package puzzle

import (
	"context"
	"slices"
	"strconv"
	"strings"
)

// A state that has a label too often has a wrong one somewhere, but the count does not say where. On a
// twisty puzzle the pieces do: the wrong sticker is on a piece that the right one would mend.

// maxBlameSteps bounds the search for pieces, which only improves a message.
const maxBlameSteps = 1 << 22

// suspects returns the positions at which a label of start could stand in place of one that is missing.
func (p *Puzzle) suspects(start, goal State, stray, missing Label) (positions []int) {
	for i, label := range start {
		if label == stray {
			positions = append(positions, i)
		}
	}
	if len(positions) == 1 || p.signed {
		return positions
	}
	generators := make([]Perm, len(p.def.Moves))
	for i, move := range p.def.Moves {
		generators[i] = move.Perm
	}
	kinds, _ := findPieces(&meter{ctx: context.Background(), budget: maxBlameSteps}, generators, p.Degree())
	onPiece := make([]bool, len(start))
	var mending []int
	for _, kind := range kinds {
		mending = append(mending, kind.mendedBy(start, goal, stray, missing)...)
		for _, point := range kind.points() {
			onPiece[point] = true
		}
	}
	if mending != nil {
		return slices.Compact(slices.Sorted(slices.Values(mending)))
	}
	if centres := slices.DeleteFunc(slices.Clone(positions), func(i int) bool { return onPiece[i] }); len(centres) > 0 {
		return centres
	}
	return positions
}

// mendedBy returns the points at which one label in place of another turns a piece that start has too
// often into one that it lacks.
func (k pieceKind) mendedBy(start, goal State, stray, missing Label) (points []int) {
	look := func(at pose, s State) (labels [cornerStickers]Label) {
		for sticker, point := range at[:k.stickers] {
			labels[sticker] = s[point]
		}
		return labels
	}
	surplus := map[[cornerStickers]Label]int{}
	for _, at := range k.poses {
		surplus[look(at, start)]++
		surplus[look(at, goal)]--
	}
	for _, at := range k.poses {
		piece := look(at, start)
		for sticker, point := range at[:k.stickers] {
			mended := piece
			mended[sticker] = missing
			if piece[sticker] == stray && surplus[piece] > 0 && surplus[mended] < 0 {
				points = append(points, int(point))
			}
		}
	}
	return points
}

// eitherOf words positions, which count from 0, as "2, 5 or 9".
func eitherOf(positions []int) string {
	const shown = 12
	var numbers []string
	for _, position := range positions {
		numbers = append(numbers, strconv.Itoa(position+1))
	}
	last := len(numbers) - 1
	switch {
	case last == 0:
		return numbers[0]
	case last > shown:
		return strings.Join(numbers[:shown], ", ") + ", … or " + numbers[last]
	}
	return strings.Join(numbers[:last], ", ") + " or " + numbers[last]
}

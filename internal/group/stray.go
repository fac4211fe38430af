package group

import (
	"context"
	"slices"
)

// A state that has a label too often has a wrong one somewhere, but the count does not say where. On a
// twisty puzzle the pieces do: the wrong sticker is on a piece that the right one would mend.

// maxBlameSteps bounds the search for pieces, which only improves a message.
const maxBlameSteps = 1 << 22

// Suspects returns those positions of a stray label at which it most likely stands in place of a missing one.
func Suspects[L comparable](g *Group, start, goal []L, positions []int, missing L) []int {
	kinds, _ := g.cornersAndEdges(&meter{ctx: context.Background(), budget: maxBlameSteps}) // none, if over budget
	onPiece := make([]bool, len(start))
	var mending []int
	for _, kind := range kinds {
		mending = append(mending, mendedBy(kind, start, goal, start[positions[0]], missing)...)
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
func mendedBy[L comparable](k pieceKind, start, goal []L, stray, missing L) (points []int) {
	look := func(at pose, s []L) (labels [cornerStickers]L) {
		for sticker, point := range at[:k.stickers] {
			labels[sticker] = s[point]
		}
		return labels
	}
	surplus := map[[cornerStickers]L]int{}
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

package group

import (
	"cmp"
	"slices"
)

// A twisty puzzle is known by its pieces. Three stickers make a corner, and two an edge.

// A pose is the points of a corner or an edge, in a form that a map can use. An edge uses two.
type pose [cornerStickers]uint16

// A pieceKind is a kind of corner or of edge.
type pieceKind struct {
	stickers int
	poses    []pose
}

const (
	edgeStickers   = 2
	cornerStickers = 3
	// maxPoses is well past what a twisty puzzle has. On a long ring, the search for pieces would be slow.
	maxPoses = 1000
)

// cornersAndEdges returns the kinds of corner, then of edge. A puzzle with no corner has none.
func (g *Group) cornersAndEdges(work *meter) ([]pieceKind, error) {
	orbits := slices.DeleteFunc(slices.Clone(g.orbits), func(orbit []uint16) bool { return len(orbit) > maxPoses })
	all, err := findKinds(work, g.degree, g.generators, orbits)
	if err != nil {
		return nil, err
	}
	var kinds []pieceKind
	for _, poses := range all {
		k := pieceKind{stickers: len(poses[0]), poses: make([]pose, len(poses))}
		if k.stickers != edgeStickers && k.stickers != cornerStickers {
			continue
		}
		for i, points := range poses {
			copy(k.poses[i][:], points)
		}
		if k.turnsInPlace() < len(poses) { // one that stays in its place is a centre or a tip
			kinds = append(kinds, k)
		}
	}
	slices.SortFunc(kinds, func(a, b pieceKind) int {
		return cmp.Or(b.stickers-a.stickers, b.turnsInPlace()-a.turnsInPlace(), cmp.Compare(a.poses[0][0], b.poses[0][0]))
	})
	if len(kinds) == 0 || kinds[0].stickers != cornerStickers {
		return nil, nil
	}
	return kinds, nil
}

func (k pieceKind) name() string {
	if k.stickers == cornerStickers {
		return "corner"
	}
	return "edge"
}

// sorted returns the same for all poses in one place.
func (k pieceKind) sorted(at pose) pose {
	slices.Sort(at[:k.stickers])
	return at
}

// turnsInPlace counts the poses in one place: 3 for a cube's corner, 2 for its edge, and 1 for the
// wing of a larger cube, which no move can flip.
func (k pieceKind) turnsInPlace() (count int) {
	for _, at := range k.poses {
		if k.sorted(at) == k.sorted(k.poses[0]) {
			count++
		}
	}
	return count
}

func (k pieceKind) points() []uint16 {
	var points []uint16
	for _, at := range k.poses {
		points = append(points, at[:k.stickers]...)
	}
	slices.Sort(points)
	return slices.Compact(points)
}

// colours returns what a colouring shows on a piece, in the order of its pose.
func (k pieceKind) colours(at pose, c []uint16) (colours pose) {
	for sticker, point := range at[:k.stickers] {
		colours[sticker] = c[point]
	}
	return colours
}

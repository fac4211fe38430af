package catalogue

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/limits"
	"github.com/cayleyd/cayleyd/internal/perm"
)

// A vector has x to the right, y up and z to the front.
type vector [3]int

func (v vector) dot(w vector) int { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

func (v vector) plus(scale int, w vector) vector {
	return vector{v[0] + scale*w[0], v[1] + scale*w[1], v[2] + scale*w[2]}
}

// turned rotates v a quarter turn clockwise, as seen from the tip of a unit axis.
func (v vector) turned(axis vector) vector {
	cross := vector{v[1]*axis[2] - v[2]*axis[1], v[2]*axis[0] - v[0]*axis[2], v[0]*axis[1] - v[1]*axis[0]}
	return cross.plus(v.dot(axis), axis)
}

// cubeFaces is the usual facelet order: each face row by row, as it lies in the unfolded cross.
var cubeFaces = []struct {
	name             string
	out, right, down vector
}{
	{"U", vector{0, 1, 0}, vector{1, 0, 0}, vector{0, 0, 1}},
	{"R", vector{1, 0, 0}, vector{0, 0, -1}, vector{0, -1, 0}},
	{"F", vector{0, 0, 1}, vector{1, 0, 0}, vector{0, -1, 0}},
	{"D", vector{0, -1, 0}, vector{1, 0, 0}, vector{0, 0, -1}},
	{"L", vector{-1, 0, 0}, vector{0, 0, 1}, vector{0, -1, 0}},
	{"B", vector{0, 0, -1}, vector{-1, 0, 0}, vector{0, -1, 0}},
}

func cubeSize(stickers int) int { return int(math.Round(math.Sqrt(float64(stickers) / 6))) }

// A cubeAxis has a rotation of the whole cube, which turns as its face does, and a slice between
// the two faces, which turns as sliceLike does.
type cubeAxis struct{ rotation, face, opposite, slice, sliceLike string }

var cubeAxes = []cubeAxis{{"x", "R", "L", "M", "L"}, {"y", "U", "D", "E", "D"}, {"z", "F", "B", "S", "F"}}

// cubeStickers places each sticker in space, at doubled coordinates, which are whole numbers for every size.
type cubeStickers struct {
	size  int
	at    []vector
	index map[vector]uint16
}

func newCubeStickers(size int) cubeStickers {
	c := cubeStickers{size: size, index: map[vector]uint16{}}
	for _, face := range cubeFaces {
		centre := vector{}.plus(size, face.out)
		for i := range size * size {
			row, column := i/size, i%size
			at := centre.plus(2*column-size+1, face.right).plus(2*row-size+1, face.down)
			c.index[at] = uint16(len(c.at))
			c.at = append(c.at, at)
		}
	}
	return c
}

// turn returns a clockwise quarter turn of the layers first to last, counted from 1 at the face that looks out.
func (c cubeStickers) turn(out vector, first, last int) []uint16 {
	p := perm.Identity(len(c.at))
	for from, at := range c.at {
		// The stickers of the two faces on the axis lie just outside the first and the last layer.
		height := max(1-c.size, min(at.dot(out), c.size-1))
		layer := (c.size + 1 - height) / 2
		if first <= layer && layer <= last {
			p[c.index[at.turned(out)]] = uint16(from)
		}
	}
	return p
}

// layerName names a layer by its depth from a face: R, 2R, 3R and so on.
func layerName(face string, layer int) string {
	if layer == 1 {
		return face
	}
	return strconv.Itoa(layer) + face
}

// cube has a quarter turn each way of every layer but a middle one, so that centres stay put.
func cube(size int) (def Definition, err error) {
	if size < 2 {
		return def, errors.New("a cube needs N ≥ 2")
	}
	if err := limits.CheckSize(6*size*size, 12*(size/2)); err != nil {
		return def, err
	}
	stickers := newCubeStickers(size)
	out := map[string]vector{}
	for _, face := range cubeFaces {
		out[face.name] = face.out
		def.Goal = append(def.Goal, slices.Repeat([]string{face.name}, size*size)...)
	}
	for layer := 1; layer <= size/2; layer++ {
		for _, face := range cubeFaces {
			name, turn := layerName(face.name, layer), stickers.turn(face.out, layer, layer)
			def.Moves = append(def.Moves, Move{name, turn}, Move{name + "'", perm.Inverse(turn)})
		}
	}
	for _, axis := range cubeAxes {
		def.Rotations = append(def.Rotations, Move{axis.rotation, stickers.turn(out[axis.face], 1, size)})
	}
	def.Aliases = cubeAliases(size)
	return def, nil
}

// A cubeSide is a face, from which layers are counted.
type cubeSide struct {
	size           int
	face, opposite string
	rotation       string // of the whole cube, clockwise as seen from the face
}

// layers spells a clockwise turn of the layers first to last. No move turns the middle layer of an
// odd cube, so there the whole cube turns and the other layers turn back.
func (s cubeSide) layers(first, last int) string {
	middle := (s.size + 1) / 2
	turnsMiddle := s.size%2 == 1 && first <= middle && middle <= last
	var names []string
	if turnsMiddle {
		names = append(names, s.rotation)
	}
	for layer := 1; layer <= s.size; layer++ {
		if inside := first <= layer && layer <= last; inside == turnsMiddle {
			continue
		}
		name, clockwise := layerName(s.face, layer), !turnsMiddle
		if layer > s.size/2 {
			name, clockwise = layerName(s.opposite, s.size+1-layer), turnsMiddle
		}
		if !clockwise {
			name += "'"
		}
		names = append(names, name)
	}
	return strings.Join(names, " ")
}

// cubeAliases gives the rest of the cubers' notation, as in the WCA's rules and SiGN: wide turns
// (Rw, r, 3Rw, 2-3Rw), layers past the middle (3R), slices (M, m) and rotations named by a face (Rv).
func cubeAliases(size int) map[string]string {
	aliases := map[string]string{}
	for _, axis := range cubeAxes {
		for _, side := range []cubeSide{
			{size, axis.face, axis.opposite, axis.rotation},
			{size, axis.opposite, axis.face, axis.rotation + "'"},
		} {
			side.addAliases(aliases)
			if side.face != axis.sliceLike || size < 3 {
				continue
			}
			aliases[strings.ToLower(axis.slice)] = side.layers(2, size-1)
			if size%2 == 1 {
				aliases[axis.slice] = side.layers(size/2+1, size/2+1)
			}
		}
	}
	return aliases
}

func (s cubeSide) addAliases(aliases map[string]string) {
	wide := func(prefix string, first, last int) {
		word := s.layers(first, last)
		aliases[prefix+s.face+"w"] = word
		aliases[prefix+strings.ToLower(s.face)] = word
	}
	aliases[s.face+"v"] = s.rotation
	wide("", 1, 2)
	for last := 2; last <= s.size; last++ {
		if last > s.size/2 {
			aliases[layerName(s.face, last)] = s.layers(last, last)
		}
		wide(strconv.Itoa(last), 1, last)
		for first := 1; first < last; first++ {
			wide(fmt.Sprintf("%d-%d", first, last), first, last)
		}
	}
}

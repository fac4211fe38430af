package puzzle

import (
	"math"
	"strconv"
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

// cube has a quarter turn each way of every layer but a middle one, so that centres stay put.
func cube(size int) (def Definition, err error) {
	if size < 2 {
		return def, Invalid("a cube needs N ≥ 2")
	}
	if err := CheckSize(6*size*size, 12*(size/2)); err != nil {
		return def, err
	}
	var stickers []vector // at doubled coordinates, which are whole numbers for every size
	index := map[vector]uint16{}
	for _, face := range cubeFaces {
		for i := range size * size {
			at := vector{}.plus(size, face.out).plus(2*(i%size)-size+1, face.right).plus(2*(i/size)-size+1, face.down)
			index[at] = uint16(len(stickers))
			stickers = append(stickers, at)
			def.Goal = append(def.Goal, Label(face.name))
		}
	}
	for layer := range size / 2 {
		for _, face := range cubeFaces {
			p := Identity(len(stickers))
			for from, at := range stickers {
				if min(at.dot(face.out), size-1) == size-1-2*layer {
					p[index[at.turned(face.out)]] = uint16(from)
				}
			}
			name := face.name
			if layer > 0 {
				name = strconv.Itoa(layer+1) + name
			}
			def.Moves = append(def.Moves, Generator{name, p}, Generator{name + "'", p.Inverse()})
		}
	}
	return def, nil
}

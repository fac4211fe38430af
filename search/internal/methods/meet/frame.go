package meet

import (
	"math/rand/v2"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/search/internal/graph"
)

// A frame says which points of an element are looked at. What lies at a few of them is the element's
// class, and what lies at eight others is its key. If the class's pieces are calm, what lies at the other
// calm ones is its sketch.
type frame struct {
	// pieces give the class. It has a digit for each: the rank, in its orbit, of what lies at its first point.
	pieces []graph.Piece
	// terms[j][value] is what piece j adds to a class's number.
	terms       [][256]int32
	classes     int
	key, sketch view
	// merged is about the number of words that share a class and a sketch. It is 1 if there are no sketches.
	merged float64
	// symmetries take the first few pieces to each other, and so their digits to others. The identity is
	// the first. Those digits make a number below symmetricClasses.
	symmetries       []frameSymmetry
	symmetricClasses int
}

func (f *frame) sketched() bool { return f.merged > 1 }

// A view is up to eight points, at which an element is read as one number.
type view struct {
	// points repeat if there are fewer.
	points [8]uint8
	// space estimates how many different numbers a class has.
	space float64
}

// freePlaces is about the share of a piece's places that the pieces before it leave free.
const freePlaces = 0.6

func newView(pieces []graph.Piece) view {
	v := view{space: 1}
	pieces = evenlySpaced(pieces, min(len(pieces), len(v.points)))
	for i, piece := range pieces {
		for repeat := i; repeat < len(v.points); repeat += len(pieces) {
			v.points[repeat] = uint8(piece.Points[0])
		}
		v.space *= freePlaces * float64(len(piece.Orbit))
	}
	return v
}

func (v *view) of(element kernel.Rows) (number uint64) {
	for i, point := range v.points {
		number |= uint64(element[point]) << (8 * i)
	}
	return number
}

// A frameSymmetry takes point slots[j] of piece sources[j] to the first point of piece j.
type frameSymmetry struct {
	graph.Symmetry
	sources, slots []int
}

const (
	// A class has at most mostPieces digits, and a frame at most mostClasses classes.
	mostPieces, mostClasses = 6, 1 << 21
	// So many sets of pieces are drawn, in search of one that many symmetries keep.
	frameTrials = 200
)

// newFrames returns a frame for each number of pieces from 1, and then those of calm pieces. They are the
// same on every run.
func newFrames(g *graph.Graph, l *language, order float64) []*frame {
	frames := framesAmong(g, g.Pieces())
	for _, f := range frames {
		f.key = newView(without(g.Pieces(), f.pieces))
	}
	if found, ok := findCalm(g, l, order); ok {
		frames = append(frames, found.frames(g)...)
	}
	return frames
}

// frames returns those whose class and sketch are the calm pieces.
func (c calm) frames(g *graph.Graph) (frames []*frame) {
	for _, f := range framesAmong(g, c.pieces) {
		others := without(c.pieces, f.pieces)
		if len(others) == 0 || len(others) > len(f.sketch.points) {
			continue
		}
		f.sketch = newView(others)
		f.key = newView(without(g.Pieces(), c.pieces))
		f.merged = c.merged
		frames = append(frames, f)
	}
	return frames
}

// framesAmong picks, for each number of pieces, those that the most symmetries keep.
func framesAmong(g *graph.Graph, pieces []graph.Piece) (frames []*frame) {
	rng := rand.New(rand.NewPCG(1, 1))
	for count := 1; count <= min(mostPieces, len(pieces)); count++ {
		best := newFrame(g, evenlySpaced(pieces, count))
		for trial := 0; trial < frameTrials && len(best.symmetries) < len(g.Symmetries()); trial++ {
			chosen := drawSymmetric(g, pieces, count, rng)
			if len(chosen) == count && len(keeping(g, chosen)) > len(best.symmetries) {
				best = newFrame(g, chosen)
			}
		}
		if count > 1 && len(frames[count-2].symmetries) > len(best.symmetries) {
			best = frames[count-2].subdivided(g, without(pieces, frames[count-2].pieces)[0])
		}
		if best.classes > mostClasses {
			break
		}
		frames = append(frames, best)
	}
	return frames
}

func without(pieces, others []graph.Piece) []graph.Piece {
	return slices.DeleteFunc(slices.Clone(pieces), func(p graph.Piece) bool { return pieceWith(others, p.Points[0]) >= 0 })
}

// evenlySpaced picks pieces that lie far apart in the list, since those tend to move independently.
func evenlySpaced(pieces []graph.Piece, count int) (chosen []graph.Piece) {
	for i := range count {
		chosen = append(chosen, pieces[i*len(pieces)/count])
	}
	return chosen
}

// pieceWith returns the index of the piece that has a point, or -1.
func pieceWith(pieces []graph.Piece, point uint16) int {
	return slices.IndexFunc(pieces, func(p graph.Piece) bool { return slices.Contains(p.Points, point) })
}

// drawSymmetric collects whole orbits of pieces under two random symmetries, until it has at least count.
func drawSymmetric(g *graph.Graph, all []graph.Piece, count int, rng *rand.Rand) (chosen []graph.Piece) {
	symmetries := g.Symmetries()
	drawn := [2]graph.Symmetry{symmetries[rng.IntN(len(symmetries))], symmetries[rng.IntN(len(symmetries))]}
	add := func(point uint16) {
		if i := pieceWith(all, point); i >= 0 && pieceWith(chosen, point) < 0 {
			chosen = append(chosen, all[i])
		}
	}
	for closed := 0; len(chosen) < count; {
		add(all[rng.IntN(len(all))].Points[0])
		for ; closed < len(chosen) && len(chosen) <= count; closed++ {
			add(drawn[0].Points[chosen[closed].Points[0]])
			add(drawn[1].Points[chosen[closed].Points[0]])
		}
	}
	return chosen
}

// keeping returns the symmetries that take some pieces to each other.
func keeping(g *graph.Graph, pieces []graph.Piece) (kept []frameSymmetry) {
	for _, symmetry := range g.Symmetries() {
		s := frameSymmetry{Symmetry: symmetry}
		for _, piece := range pieces {
			point := uint16(slices.Index(s.Points, piece.Points[0]))
			source := pieceWith(pieces, point)
			if source < 0 {
				break
			}
			s.sources = append(s.sources, source)
			s.slots = append(s.slots, slices.Index(pieces[source].Points, point))
		}
		if len(s.sources) == len(pieces) {
			kept = append(kept, s)
		}
	}
	return kept
}

func newFrame(g *graph.Graph, pieces []graph.Piece) *frame {
	f := &frame{pieces: pieces, terms: make([][256]int32, len(pieces)), classes: 1, merged: 1}
	f.symmetries = keeping(g, pieces)
	for j, piece := range pieces {
		for rank, value := range piece.Orbit {
			f.terms[j][value] = int32(rank * min(f.classes, mostClasses))
		}
		f.classes *= len(piece.Orbit)
	}
	f.symmetricClasses = f.classes
	return f
}

// subdivided returns a frame with one more piece and the same symmetries, which need not keep that piece.
func (f *frame) subdivided(g *graph.Graph, piece graph.Piece) *frame {
	finer := newFrame(g, append(slices.Clone(f.pieces), piece))
	finer.symmetries, finer.symmetricClasses = f.symmetries, f.symmetricClasses
	return finer
}

// class returns the number of an element's class.
func (f *frame) class(element kernel.Rows) (class int) {
	for j := range f.pieces {
		class += int(f.terms[j][element[f.pieces[j].Points[0]]])
	}
	return class
}

// ranks returns the digits of a class.
func (f *frame) ranks(class int) (ranks [mostPieces]int) {
	for j, piece := range f.pieces {
		ranks[j], class = class%len(piece.Orbit), class/len(piece.Orbit)
	}
	return ranks
}

// possible reports whether no two of a class's pieces share a place.
func (f *frame) possible(class int) bool {
	var taken [256]bool
	ranks := f.ranks(class)
	for j, piece := range f.pieces {
		for _, place := range piece.Places[ranks[j]] {
			if taken[place] {
				return false
			}
			taken[place] = true
		}
	}
	return true
}

// least returns the lowest class that a symmetry takes a class to.
func (f *frame) least(class int) int {
	ranks := f.ranks(class)
	for _, s := range f.symmetries[1:] {
		image := 0
		for j, source := range s.sources {
			value := f.pieces[source].Places[ranks[source]][s.slots[j]]
			image += int(f.terms[j][s.Points[value]])
		}
		class = min(class, image)
	}
	return class
}

// needed reports whether a class must be searched. It need not if a symmetry takes it to one that is,
// since the symmetric copy of a path through it is then found there.
func (f *frame) needed(class int) bool {
	if !f.possible(class) {
		return false
	}
	class %= f.symmetricClasses
	least := f.least(class)
	return least == class || f.least(least) != least
}

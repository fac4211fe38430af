package catalogue

import (
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/internal/perm"
)

// The megaminx's points are the stickers of its corners and then of its edges. A piece is written as the
// faces of its stickers, anticlockwise. The order is CayleyPy's, so that its states and paths carry over.
const (
	megaminxFaces  = "U D F B L DR BL FR BR FL R DL"
	megaminxPieces = `
		U-L-F   U-BL-L  U-F-R  FL-F-L  L-DL-FL DL-L-BL U-BR-BL U-R-BR BL-B-DL B-BL-BR
		FR-R-F  F-FL-FR D-FL-DL D-DL-B DR-BR-R BR-DR-B R-FR-DR D-B-DR D-FR-FL D-DR-FR
		U-F   U-L   F-R   F-FL FL-L  BL-L  U-BR  U-BL U-R  F-L  DL-L DL-BL BR-BL FR-F FL-FR
		DL-FL FL-D  DL-D  DL-B BL-B  DR-R  DR-BR BR-R B-BR FR-R B-D  DR-B  FR-D  DR-D DR-FR`
)

// A sticker is a piece's faces, starting with the one that it lies on.
type sticker []string

func (s sticker) key() string { return strings.Join(s, "-") }

func megaminx() (Definition, error) {
	var stickers []sticker
	point := map[string]uint16{}
	for piece := range strings.FieldsSeq(megaminxPieces) {
		faces := strings.Split(piece, "-")
		for i := range faces {
			s := sticker(slices.Concat(faces[i:], faces[:i]))
			point[s.key()] = uint16(len(stickers))
			stickers = append(stickers, s)
		}
	}
	def := Definition{Aliases: map[string]string{}}
	for face := range strings.FieldsSeq(megaminxFaces) {
		// A turn carries each neighbour of the face to the next one, and the face's corners say which that is.
		next := map[string]string{face: face}
		for _, s := range stickers {
			if isCorner := len(s) == 3; isCorner && s[0] == face {
				next[s[1]] = s[2]
			}
		}
		turn := perm.Identity(len(stickers))
		for from, s := range stickers {
			if !slices.Contains(s, face) {
				continue
			}
			var to sticker
			for _, on := range s {
				to = append(to, next[on])
			}
			turn[point[to.key()]] = uint16(from)
		}
		def.Moves = append(def.Moves, withInverse(face, turn)...)
		def.Aliases["M_"+face] = face
		def.Aliases["M_"+face+"_inv"] = "-" + face
	}
	return def, nil
}

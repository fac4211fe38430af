package catalogue

var GraphFamilies = graphFamilies

// LayerTurn turns some layers of a cube of so many stickers, counted from a face.
func LayerTurn(stickers int, face string, first, last int) []uint16 {
	for _, f := range cubeFaces {
		if f.name == face {
			return newCubeStickers(cubeSize(stickers)).turn(f.out, first, last)
		}
	}
	return nil
}

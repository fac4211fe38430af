package plot

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"

	"git.sr.ht/~sbinet/gg"
	svg "github.com/ajstarks/svgo/float"
	"golang.org/x/image/font/gofont/goregular"
)

// A canvas is what a still is drawn on, with y running down. These two libraries are used directly
// because a charting library above them would add several milliseconds to every start of the program.
type canvas interface {
	line(points []xy, colour color.NRGBA, width float64)
	disc(centre xy, radius float64, colour color.NRGBA)
	box(corner, size xy, rounding float64, colour color.NRGBA)
	// write anchors text at its left, middle or right for an anchor of 0, 0.5 or 1.
	write(at xy, anchor float64, text string, size float64, colour color.NRGBA)
	finish(w io.Writer) error
}

type xy = [2]float64

// A letter of the usual size is about letterWidth wide.
const fontSize, letterWidth = 13, 7.2

// The colours are those of page.html.
var (
	inkColour    = color.NRGBA{0x0b, 0x0f, 0x1a, 0xff}
	faintColour  = color.NRGBA{0x7f, 0x8a, 0xa3, 0xff}
	gapColour    = color.NRGBA{0x3a, 0x47, 0x67, 0xff}
	windowColour = color.NRGBA{0x6e, 0x30, 0x44, 0xff}
	panelColour  = color.NRGBA{0x14, 0x1a, 0x29, 0xff}
	globeColour  = color.NRGBA{0x1b, 0x24, 0x3b, 0xff}
	textColour   = color.NRGBA{0xaa, 0xb4, 0xcb, 0xff}
	gridColour   = color.NRGBA{0x2a, 0x34, 0x4d, 0xff}
	pathColour   = color.NRGBA{0xff, 0x5d, 0x6c, 0xff}
	white        = color.NRGBA{0xff, 0xff, 0xff, 0xff}
	seriesColour = [2]color.NRGBA{{0x5c, 0xc8, 0xff, 0xff}, {0xff, 0xc8, 0x57, 0xff}}
)

func hueColour(hue float64, alpha uint8) color.NRGBA {
	channel := func(offset float64) uint8 {
		k := math.Mod(offset+6*(hue+0.55), 6)
		return uint8(242 - 133*max(0, min(k, 4-k, 1)))
	}
	return color.NRGBA{channel(5), channel(3), channel(1), alpha}
}

type svgCanvas struct {
	*svg.SVG
	out *bytes.Buffer
}

func newSVG(size xy) canvas {
	out := new(bytes.Buffer)
	c := svgCanvas{svg.New(out), out}
	c.Decimals = 1
	c.Startview(size[0], size[1], 0, 0, size[0], size[1])
	return c
}

func css(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x%02x", c.R, c.G, c.B, c.A) }

func (c svgCanvas) line(points []xy, colour color.NRGBA, width float64) {
	var xs, ys []float64
	for _, p := range points {
		xs = append(xs, p[0])
		ys = append(ys, p[1])
	}
	c.Polyline(xs, ys,
		fmt.Sprintf("fill:none;stroke:%s;stroke-width:%g;stroke-linejoin:round;stroke-linecap:round", css(colour), width))
}

func (c svgCanvas) disc(centre xy, radius float64, colour color.NRGBA) {
	c.Circle(centre[0], centre[1], radius, "fill:"+css(colour))
}

func (c svgCanvas) box(corner, size xy, rounding float64, colour color.NRGBA) {
	c.Roundrect(corner[0], corner[1], size[0], size[1], rounding, rounding, "fill:"+css(colour))
}

func (c svgCanvas) write(at xy, anchor float64, text string, size float64, colour color.NRGBA) {
	side := []string{"start", "middle", "end"}[int(2*anchor)]
	c.Text(at[0], at[1]+size/3, text,
		fmt.Sprintf("font:%.1fpx sans-serif;fill:%s;text-anchor:%s", size, css(colour), side))
}

func (c svgCanvas) finish(w io.Writer) error {
	c.End()
	_, err := c.out.WriteTo(w)
	return err
}

// pngCanvas draws at twice the size, for sharp lines.
type pngCanvas struct {
	*gg.Context
	textSize float64
	err      error
}

const pngScale = 2

func newPNG(size xy) canvas {
	return &pngCanvas{Context: gg.NewContext(int(pngScale*size[0]), int(pngScale*size[1]))}
}

func (c *pngCanvas) line(points []xy, colour color.NRGBA, width float64) {
	for _, p := range points {
		c.LineTo(pngScale*p[0], pngScale*p[1])
	}
	c.SetColor(colour)
	c.SetLineWidth(pngScale * width)
	c.Stroke()
}

func (c *pngCanvas) disc(centre xy, radius float64, colour color.NRGBA) {
	c.DrawCircle(pngScale*centre[0], pngScale*centre[1], pngScale*radius)
	c.SetColor(colour)
	c.Fill()
}

func (c *pngCanvas) box(corner, size xy, rounding float64, colour color.NRGBA) {
	c.DrawRoundedRectangle(pngScale*corner[0], pngScale*corner[1], pngScale*size[0], pngScale*size[1], pngScale*rounding)
	c.SetColor(colour)
	c.Fill()
}

func (c *pngCanvas) write(at xy, anchor float64, text string, size float64, colour color.NRGBA) {
	if size != c.textSize && c.err == nil {
		c.textSize = size
		c.err = c.LoadFontFaceFromBytes(goregular.TTF, pngScale*size)
	}
	c.SetColor(colour)
	c.DrawStringAnchored(text, pngScale*at[0], pngScale*at[1], anchor, 0.3)
}

func (c *pngCanvas) finish(w io.Writer) error {
	if c.err != nil {
		return c.err
	}
	return c.EncodePNG(w)
}

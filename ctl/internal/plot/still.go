package plot

import (
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/cayleyd/cayleyd/search"
)

// The colours are those of page.html.
var (
	panelColour  = color.NRGBA{0x14, 0x1a, 0x29, 0xff}
	textColour   = color.NRGBA{0xaa, 0xb4, 0xcb, 0xff}
	gridColour   = color.NRGBA{0x2a, 0x34, 0x4d, 0xff}
	pathColour   = color.NRGBA{0xff, 0x5d, 0x6c, 0xff}
	seriesColour = [2]color.NRGBA{{0x5c, 0xc8, 0xff, 0xff}, {0xff, 0xc8, 0x57, 0xff}}
)

func hueColour(hue float64, alpha uint8) color.NRGBA {
	c := color.NRGBAModel.Convert(palette.HSVA{H: math.Mod(hue+0.55, 1), S: 0.55, V: 0.95, A: 1}).(color.NRGBA)
	c.A = alpha
	return c
}

func (s *Scene) writeStill(w io.Writer, view View, form string, titled bool) error {
	p := gonum.New()
	p.BackgroundColor = panelColour
	width, height := vg.Points(480), vg.Points(190)
	if titled {
		p.Title.Text = strings.Join(append([]string{s.Title + " · " + s.Subtitle, s.heading(view)}, s.Notes...), "\n")
		width, height = vg.Points(800), vg.Points(560)
	}
	for _, style := range []*text.Style{&p.Title.TextStyle, &p.Legend.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label} {
		style.Color, style.Font.Variant, style.Font.Size = textColour, "Sans", 8+height/125
	}
	for _, axis := range []*gonum.Axis{&p.X, &p.Y} {
		axis.Color, axis.Tick.Color, axis.Tick.Marker = gridColour, gridColour, wholeTicks{}
	}
	switch view {
	case sphereView:
		p.HideAxes()
		p.Add(sphere(s.curves))
	case pathView:
		s.film.draw(p)
	case progressView:
		s.chart.draw(p)
	case treesView:
		drawTrees(p, s.trees)
	}
	canvas, err := draw.NewFormattedCanvas(width, height, form)
	if err != nil {
		return err
	}
	area := draw.New(canvas)
	area.SetColor(panelColour)
	area.Fill(area.Path())
	p.Draw(draw.Crop(area, 8, -14, 6, -8))
	_, err = canvas.WriteTo(w)
	return err
}

// wholeTicks marks round numbers, never finer than 1 on an axis that spans several.
type wholeTicks struct{}

func (wholeTicks) Ticks(least, most float64) (ticks []gonum.Tick) {
	span := max(most-least, 1e-3)
	step := math.Pow(10, math.Floor(math.Log10(span/3)))
	for _, factor := range []float64{2, 2.5, 2} {
		if span/step > 8 {
			step *= factor
		}
	}
	if span >= 1 {
		step = max(1, step)
	}
	for i := math.Ceil(least / step); i*step <= most; i++ {
		ticks = append(ticks, gonum.Tick{Value: i * step, Label: strconv.FormatFloat(i*step, 'f', -1, 32)})
	}
	return ticks
}

func xys(points [][2]float64) plotter.XYs {
	converted := make(plotter.XYs, len(points))
	for i, p := range points {
		converted[i] = plotter.XY{X: p[0], Y: p[1]}
	}
	return converted
}

func (c *chart) draw(p *gonum.Plot) {
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, gridColour
	p.Add(grid)
	for i, s := range c.series {
		if len(s.points) == 0 {
			continue
		}
		line := &plotter.Line{XYs: xys(s.points), LineStyle: draw.LineStyle{Color: seriesColour[i], Width: 1.5}}
		if c.steps {
			line.StepStyle = plotter.PostStep
		}
		if p.Add(line); len(s.points) < 100 {
			p.Add(&plotter.Scatter{XYs: line.XYs, GlyphStyle: draw.GlyphStyle{Color: seriesColour[i], Radius: 2, Shape: draw.CircleGlyph{}}})
		}
		if len(c.series) > 1 {
			p.Legend.Add(s.name, line)
		}
	}
	p.X.Label.Text, p.Y.Label.Text, p.Legend.Top = c.x, c.y, true
	if c.log {
		p.Y.Scale, p.Y.Tick.Marker = gonum.LogScale{}, gonum.LogTicks{Prec: -1}
	} else {
		p.Y.Min, p.Y.Max = 0, p.Y.Max*1.3+1 // room for the legend
	}
}

// draw shows the whole path at once: a column per state, in the tokens' colours.
func (f *film) draw(p *gonum.Plot) {
	n := len(f.Labels)
	picture := image.NewNRGBA(image.Rect(0, 0, 1400, 900)) // enlarged here, since a viewer would blur it
	colours := make([]color.NRGBA, n)
	for token, hue := range f.Hues {
		colours[token] = hueColour(0.85*hue, 0xff)
	}
	size := picture.Rect.Max
	for x := range size.X {
		for y := range size.Y {
			picture.SetNRGBA(x, y, colours[f.Frames[x*len(f.Frames)/size.X].Tokens[(size.Y-1-y)*n/size.Y]])
		}
	}
	p.Add(plotter.NewImage(picture, -0.5, 0.5, float64(f.Frames[len(f.Frames)-1].Step)+0.5, float64(n)+0.5))
	for _, w := range f.Waypoints {
		p.Add(&plotter.Line{XYs: xys([][2]float64{{float64(w.Step), 0.5}, {float64(w.Step), float64(n) + 0.5}}), LineStyle: draw.LineStyle{Color: color.White, Width: 1}})
	}
	p.X.Label.Text, p.Y.Label.Text = "step", "position"
}

// drawTrees gives each tree a band, with a node's level across and its place on the level down.
func drawTrees(p *gonum.Plot, trees []search.Tree) {
	for _, tree := range trees {
		end := endIndex(tree.End)
		places := treeLayout(tree)
		edge := func(node int, style draw.LineStyle) *plotter.Line {
			ends := [][2]float64{places[tree.Parents[node-1]], places[node]}
			ends[0][1], ends[1][1] = ends[0][1]-1.1*float64(end), ends[1][1]-1.1*float64(end)
			return &plotter.Line{XYs: xys(ends), LineStyle: style}
		}
		faint := draw.LineStyle{Color: seriesColour[end], Width: 0.35}
		for node := 1; node < len(places); node += 1 + len(places)/maxTreeEdges {
			p.Add(edge(node, faint))
		}
		for node := tree.Hub; node > 0; node = int(tree.Parents[node-1]) {
			p.Add(edge(node, draw.LineStyle{Color: pathColour, Width: 1.6}))
		}
		p.Legend.Add("from the "+string(tree.End), &plotter.Line{LineStyle: draw.LineStyle{Color: seriesColour[end], Width: 1.5}})
	}
	p.Legend.Add("way to the hub", &plotter.Line{LineStyle: draw.LineStyle{Color: pathColour, Width: 1.5}})
	p.X.Label.Text, p.X.Min, p.X.Max, p.Y.Min, p.Y.Max, p.Legend.Top = "level", 0, max(1, p.X.Max)*1.27, -1.1, 1, true
	p.HideY()
}

const maxTreeEdges = 10_000

// treeLayout keeps children in their parents' order, so that no edges cross.
func treeLayout(tree search.Tree) [][2]float64 {
	places, levels := make([][2]float64, len(tree.Parents)+1), [][]int{{0}}
	for i, parent := range tree.Parents {
		level := int(places[parent][0]) + 1
		if level == len(levels) {
			levels = append(levels, nil)
		}
		places[i+1][0], levels[level] = float64(level), append(levels[level], i+1)
	}
	for _, nodes := range levels {
		slices.SortStableFunc(nodes, func(a, b int) int {
			return int(math.Round(1e6 * (places[tree.Parents[a-1]][1] - places[tree.Parents[b-1]][1])))
		})
		for i, node := range nodes {
			places[node][1] = (float64(i) + 0.5) / float64(len(nodes))
		}
	}
	return places
}

// A sphere draws curves on a globe, seen from above the middle of where walks can lie.
type sphere []curve

// tilt is also the page's first view.
const tilt = 0.72

func (s sphere) Plot(c draw.Canvas, _ *gonum.Plot) {
	radius := min(c.Size().X, c.Size().Y) / 2
	project := func(v [3]float64) (vg.Point, bool) {
		up, depth := v[1]*math.Cos(tilt)-v[2]*math.Sin(tilt), v[1]*math.Sin(tilt)+v[2]*math.Cos(tilt)
		return c.Center().Add(vg.Point{X: radius * vg.Length(v[0]), Y: radius * vg.Length(up)}), depth >= 0
	}
	stroke := func(style draw.LineStyle, count int, at func(i int) [3]float64) {
		lines := [][]vg.Point{nil}
		for i := range count {
			if point, front := project(at(i)); front {
				lines[len(lines)-1] = append(lines[len(lines)-1], point)
			} else if lines[len(lines)-1] != nil {
				lines = append(lines, nil)
			}
		}
		c.StrokeLines(style, lines...)
	}
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.NRGBA{0x1b, 0x24, 0x3b, 0xff}, Radius: radius, Shape: draw.CircleGlyph{}}, c.Center())
	on := func(theta, phi float64) [3]float64 {
		return [3]float64{math.Sin(theta) * math.Cos(phi), math.Sin(theta) * math.Sin(phi), math.Cos(theta)}
	}
	for line := range 12 {
		fixed, grid := float64(line)*math.Pi/12, draw.LineStyle{Color: gridColour, Width: 0.6}
		stroke(grid, 121, func(i int) [3]float64 { return on(fixed, float64(i)*math.Pi/60) })
		stroke(grid, 121, func(i int) [3]float64 { return on(float64(i)*math.Pi/60, fixed) })
	}
	for _, each := range s {
		style := map[role]draw.LineStyle{
			cycleRole: {Color: hueColour(each.Hue, 0x90), Width: 0.7}, bridgeRole: {Color: color.White, Width: 0.8}, pathRole: {Color: pathColour, Width: 2},
		}[each.Role]
		stroke(style, len(each.Points), func(i int) [3]float64 { return each.Points[i].xyz() })
		for _, p := range each.Points {
			if at, _ := project(p.xyz()); each.Role == bridgeRole {
				c.DrawGlyphNoClip(draw.GlyphStyle{Color: style.Color, Radius: 2.5, Shape: draw.CircleGlyph{}}, at)
			}
		}
	}
}

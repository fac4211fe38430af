// Package plot draws jobs: as one self-contained page, as a still, or as points in CSV.
//
// A Scene is built first. It has only the views that mean something for its job, such as the celestial sphere
// for a search by cycles, and each form is made from those.
package plot

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// A View names one picture of a scene.
type View string

const (
	pathView     View = "path"
	progressView View = "progress"
	legsView     View = "legs"
	rowsView     View = "rows"
	gainsView    View = "gains"
	growthView   View = "growth"
	sphereView   View = "sphere"
	roundsView   View = "rounds"
	treesView    View = "trees"
)

// Views lists the views.
func Views() []View {
	return []View{pathView, progressView, legsView, rowsView, gainsView, growthView, sphereView, roundsView, treesView}
}

// A picture can be drawn as a still, and written as the records of a CSV file, with the header first.
type picture interface {
	draw(p *panel)
	records() [][]string
}

// An exhibit is a picture in its place in a scene.
type exhibit struct {
	picture
	view  View
	title string
	notes []string // on what was sampled or left out
}

// A Scene is all that can be drawn of one job, cycle or growth.
type Scene struct {
	Title, Subtitle string

	exhibits []exhibit // the first is the default
}

func (s *Scene) add(view View, title string, p picture, notes ...string) {
	s.exhibits = append(s.exhibits, exhibit{p, view, title, notes})
}

// OfGrowth draws the states per distance.
func OfGrowth(name string, g search.Growth) *Scene {
	s := &Scene{Title: name, Subtitle: fmt.Sprintf("%d states", g.States)}
	var notes []string
	switch {
	case g.WholeGraph:
		s.Subtitle += fmt.Sprintf(", diameter %d", len(g.Growth)-1)
	case g.Complete:
		s.Subtitle += fmt.Sprintf(", eccentricity %d", len(g.Growth)-1)
	default:
		notes = append(notes, fmt.Sprintf("The count is incomplete: %s.", g.Reason))
	}
	counts := series{name: "states"}
	for distance, count := range g.Growth {
		counts.add(float64(distance), float64(count))
	}
	s.add(growthView, "Growth", &chart{x: "distance", y: "states", series: []series{counts}}, notes...)
	return s
}

// maxCycleSteps of a cycle are drawn.
const maxCycleSteps = 100_000

// OfCycle draws the cycle of a word, which has so many steps.
func OfCycle(p *puzzle.Puzzle, seed puzzle.State, word puzzle.Word, steps *big.Int) *Scene {
	s := &Scene{
		Title:    p.Name(),
		Subtitle: fmt.Sprintf("the cycle of %.80s: %s steps", strings.Join(p.Names(word), " "), steps),
	}
	laps := max(1, maxCycleSteps/len(word))
	if steps.Cmp(big.NewInt(int64(laps*len(word)))) > 0 {
		s.Subtitle += fmt.Sprintf(", of which %d laps are drawn", laps)
	} else {
		laps = int(steps.Int64()) / len(word)
	}
	path := slices.Repeat(word, laps)
	globe := &sphere{}
	globe.walk(p, curve{Role: pathRole, Name: "cycle"}, puzzle.Counts{}, path, len(path))
	s.addSphere(globe)
	s.addFilm(p, p, seed, path, nil)
	return s
}

func record(cells ...any) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = fmt.Sprint(cell)
	}
	return texts
}

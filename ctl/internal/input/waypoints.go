package input

import (
	"bytes"
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// A Route is what the flags say of a route, to find it or to verify it.
type Route struct {
	File             string
	AnyOrder, Return bool
}

// Read returns a checked request, without options, for the waypoints in the arguments or the file.
func (f *Route) Read(
	ctx context.Context, puzzles *Puzzle, args []string,
) (r api.RouteRequest, p *puzzle.Puzzle, err error) {
	switch {
	case (f.File == "") == (len(args) == 0):
		err = puzzle.Invalid("give the waypoints either as arguments, each in quotes, or with --file")
	case f.File == "":
		r, err = namedWaypoints(puzzles, args)
	default:
		r, err = ParseFile(f.File, func(file io.Reader) (api.RouteRequest, error) {
			return readWaypoints(ctx, puzzles, file)
		})
	}
	if err != nil {
		return r, nil, err
	}
	if strings.Join(r.Names, "") == "" {
		r.Names = nil
	}
	r.AnyOrder, r.Return = f.AnyOrder, f.Return
	if r.Puzzle, p, err = puzzles.One(len(r.Waypoints[0])); err != nil {
		return r, nil, err
	}
	return r, p, r.Route(p).Check()
}

// namePrefix is the "first half: " of "first half: 1 2 * *". No list of labels starts like that.
var namePrefix = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*([\pL\pN][^:,;"()\[\]{}\pC]*):\s`)
})

// namedWaypoints reads states that may each have a name before them.
func namedWaypoints(puzzles *Puzzle, texts []string) (r api.RouteRequest, err error) {
	states := slices.Clone(texts)
	r.Names = make([]string, len(texts))
	for i, text := range texts {
		if match := namePrefix().FindStringSubmatch(text); match != nil {
			r.Names[i] = strings.TrimSpace(match[1])
			states[i] = strings.TrimSpace(text[len(match[0]):])
		}
	}
	r.Waypoints, err = puzzles.States("waypoint", states)
	return r, err
}

// namedLines returns the lines of a file if they are states of one size, with a name before some of them, or
// if most of them have a name. Otherwise it is a table, perhaps under a title such as "Date: 3 May".
func namedLines(text []byte) (lines []string) {
	named := 0
	sizes := map[int]bool{}
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		lines = append(lines, line)
		prefix := namePrefix().FindString(line)
		if prefix != "" {
			named++
		}
		state, _ := puzzle.ParseState(line[len(prefix):]) // a bad one has size 0
		sizes[len(state)] = true
	}
	if named == 0 || len(sizes) > 1 && 2*named < len(lines) {
		return nil
	}
	return lines
}

// readWaypoints reads lines such as the arguments are, or a table, whose column name names the waypoints.
func readWaypoints(ctx context.Context, puzzles *Puzzle, file io.Reader) (api.RouteRequest, error) {
	text, err := format.ReadText(interruptible(ctx, file))
	if err != nil {
		return api.RouteRequest{}, err
	}
	if lines := namedLines(text); lines != nil {
		return namedWaypoints(puzzles, lines)
	}
	return tableOfWaypoints(ctx, puzzles, bytes.NewReader(text))
}

func tableOfWaypoints(ctx context.Context, puzzles *Puzzle, file io.Reader) (r api.RouteRequest, err error) {
	states, err := puzzles.Open(ctx, file)
	if err != nil {
		return r, err
	}
	defer states.Stop()
	states.GoalsGiven = true // each waypoint is the goal of the one before
	for row, err := range states.Rows {
		switch {
		case err != nil:
			return r, err
		case row.Err != nil:
			return r, puzzle.Invalid("line %d: %w", row.Line, row.Err)
		case len(r.Waypoints) == search.MaxWaypoints:
			return r, puzzle.Invalid("it has more than %d waypoints, which is the limit", search.MaxWaypoints)
		}
		name, isNamed := row.Cell("name")
		if !isNamed && strings.Trim(row.ID, "0123456789") != "" { // a number would only be confusing beside ours
			name = row.ID
		}
		r.Waypoints = append(r.Waypoints, row.State)
		r.Names = append(r.Names, strings.TrimSpace(name))
	}
	return r, nil
}

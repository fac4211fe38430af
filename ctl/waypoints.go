package ctl

import (
	"bytes"
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/puzzle/format"
	"github.com/cayleyd/cayleyd/search"
)

// routeFlags describe a route, to find it or to verify it.
type routeFlags struct {
	file             string
	anyOrder, closed bool
}

func (f *routeFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.file, "file", "", "`file` of waypoints, in any form that batch reads; - is standard input")
	flags.BoolVar(&f.anyOrder, "any-order", false, "the first waypoint comes first, and the rest in any order")
	flags.BoolVar(&f.closed, "return", false, "the route ends at the first waypoint")
}

// read returns a checked request, without options, for the waypoints in the arguments or the file.
func (f *routeFlags) read(
	ctx context.Context, table *tableFlags, puzzles *puzzleFlag, args []string,
) (r api.RouteRequest, p *puzzle.Puzzle, err error) {
	switch {
	case (f.file == "") == (len(args) == 0):
		err = puzzle.Invalid("give the waypoints either as arguments, each in quotes, or with --file")
	case f.file == "":
		r, err = namedWaypoints(puzzles, args)
	default:
		r, err = parseFile(f.file, func(file io.Reader) (api.RouteRequest, error) {
			return readWaypoints(ctx, table, puzzles, file)
		})
	}
	if err != nil {
		return r, nil, err
	}
	if strings.Join(r.Names, "") == "" {
		r.Names = nil
	}
	r.AnyOrder, r.Return = f.anyOrder, f.closed
	if r.Puzzle, p, err = puzzles.one(len(r.Waypoints[0])); err != nil {
		return r, nil, err
	}
	return r, p, r.Route(p).Check()
}

// namePrefix is the "first half: " of "first half: 1 2 * *". No list of labels starts like that.
var namePrefix = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*([\pL\pN][^:,;"()\[\]{}\pC]*):\s`)
})

// namedWaypoints reads states that may each have a name before them.
func namedWaypoints(puzzles *puzzleFlag, texts []string) (r api.RouteRequest, err error) {
	states := slices.Clone(texts)
	r.Names = make([]string, len(texts))
	for i, text := range texts {
		if match := namePrefix().FindStringSubmatch(text); match != nil {
			r.Names[i] = strings.TrimSpace(match[1])
			states[i] = strings.TrimSpace(text[len(match[0]):])
		}
	}
	r.Waypoints, err = puzzles.states("waypoint", states)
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
func readWaypoints(
	ctx context.Context, table *tableFlags, puzzles *puzzleFlag, file io.Reader,
) (api.RouteRequest, error) {
	text, err := format.ReadText(interruptible(ctx, file))
	if err != nil {
		return api.RouteRequest{}, err
	}
	if lines := namedLines(text); lines != nil {
		return namedWaypoints(puzzles, lines)
	}
	return tableOfWaypoints(ctx, table, puzzles, bytes.NewReader(text))
}

func tableOfWaypoints(
	ctx context.Context, table *tableFlags, puzzles *puzzleFlag, file io.Reader,
) (r api.RouteRequest, err error) {
	input, err := table.open(ctx, puzzles, file)
	if err != nil {
		return r, err
	}
	defer input.stop()
	input.goalsGiven = true // each waypoint is the goal of the one before
	for row, err := range input.rows {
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

// verifyRoute takes the last argument as the path.
func (f *verifyFlags) verifyRoute(ctx context.Context, args []string) (v verdict, err error) {
	last := len(args) - 1
	switch {
	case f.goals != nil || *f.wildcards > 0:
		return v, puzzle.Invalid("--to and --wildcards are not for a route, whose goals are its waypoints")
	case f.route.file == "-" && args[last] == "-":
		return v, puzzle.Invalid("the waypoints and the word cannot both come from standard input")
	}
	request, p, err := f.route.read(ctx, &f.table, &f.puzzle, args[:last])
	if err != nil {
		return v, err
	}
	text, err := textArgument(ctx, args[last:])
	if err != nil {
		return v, err
	}
	path, err := readWord(p, text)
	if err != nil {
		return v, err
	}
	visits, fault, err := f.rules.VerifyRoute(ctx, request.Route(p), path)
	if err != nil {
		return v, err
	}
	if fault != "" {
		return verdict{Faults: []string{fault}, Visits: visits}, nil
	}
	v.Length, v.Visits = len(path), visits
	v.Cost, err = f.rules.CostOf(p, path)
	return v, err
}

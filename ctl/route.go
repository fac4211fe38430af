package ctl

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) routeCommand() *cobra.Command {
	var (
		f       workFlags
		route   routeFlags
		table   tableFlags
		explain bool
		total   search.Duration
		output  string
	)
	cmd := &cobra.Command{
		Use:   "route -p PUZZLE STATE... | --file FILE",
		Short: "Find a path through waypoints",
		Long: `Find a path that visits each waypoint. --time is per leg. A leg that was solved before, in either
direction or between other states that differ in the same way, costs no search.

A waypoint after the first may leave places open with *, and the next leg starts from the state
reached. A name and a colon may stand before any waypoint.`,
		Example: `  cayleyctl route -p lrx "1 2 3 4 5" "5 4 3 2 1" "2 1 3 4 5"
  cayleyctl route -p lrx "5 3 1 6 4 2" "half: 1 2 3 * * *" "solved: 1 2 3 4 5 6" --explain
  cayleyctl route -p topspin:14,4 --file waypoints.txt --any-order --return`,
		RunE: func(cmd *cobra.Command, args []string) error {
			request, _, err := route.read(cmd.Context(), &table, &f.puzzle, args)
			if err != nil {
				return err
			}
			request.Options, request.TotalTime = f.options, total
			if f.detach && output != "" {
				return puzzle.Invalid("a detached route writes no file; `cayleyctl job watch` prints its path")
			}
			return a.route(cmd.Context(), request, f.detach, &routeOutput{app: a, path: output, explain: explain})
		},
	}
	cmd.Flags().SortFlags = false
	route.add(cmd)
	cmd.Flags().BoolVar(&explain, "explain", false, "list the legs with their lengths, bounds, states and moves")
	timeFlag(cmd.Flags(), &total, "total-time", "`budget` for all legs together; --time then limits each search")
	cmd.Flags().StringVarP(&output, "output", "o", "", "`file` for the path; with --total-time it has the best so far")
	table.add(cmd)
	f.puzzle.addNotation(cmd)
	f.addSearch(cmd)
	return cmd
}

func (a *app) route(ctx context.Context, request api.RouteRequest, detach bool, out *routeOutput) error {
	if err := checkWritable(out.path); err != nil {
		return err
	}
	client, err := a.connect(ctx)
	if err != nil {
		return err
	}
	if detach {
		return a.detach(ctx, client, request)
	}
	w := a.newWatcher(true)
	w.progress.metric = request.Metric
	written := 0 // the pass
	w.also = func(e api.Event) error {
		if e.Job == nil || !e.Job.Budget.PastFirstPaths() || e.Job.Budget.Pass == written || !canRewrite(out.path) {
			return nil
		}
		written = e.Job.Budget.Pass
		if sofar, ok := resultSoFar[api.RouteResult](ctx, client, e.Job.ID); ok {
			return out.write(sofar)
		}
		return nil
	}
	return await(ctx, w, func() (api.RouteResult, error) { return client.Route(ctx, request, w.observe) }, out.present)
}

// A routeOutput says how a route is shown.
type routeOutput struct {
	*app
	path    string
	explain bool
}

func (a *app) showRoute(r api.RouteResult) error { return (&routeOutput{app: a}).present(r) }

// write leaves a file as it is if there is no path to put in it.
func (o *routeOutput) write(r api.RouteResult) error {
	if !r.HasPath() && (!o.json || canRewrite(o.path)) {
		return nil
	}
	return writeTo(o.path, func(out *printer) error {
		if o.json {
			return writeJSON(out, r)
		}
		out.line("%s", strings.Join(r.Path, " "))
		return nil
	})
}

func (o *routeOutput) present(r api.RouteResult) error {
	warnIfUnsaved(r.Receipt)
	err := o.write(r)
	if o.explain {
		explainRoute(r)
	}
	if !o.explain && !o.json {
		for i, leg := range r.Legs {
			say("%s: %s", legTitle(r, i), summary(leg, ""))
		}
	}
	if saved := costOfLegs(r) - costOf(r.Result); !o.json && r.HasPath() && saved > 0 {
		say("Note: moves on both sides of a waypoint count together, so the whole costs %d less than its legs.", saved)
	}
	if !o.json {
		say("%s", summary(r.Result, r.Job))
	}
	return cmp.Or(err, exitFor(r.Status))
}

func costOfLegs(r api.RouteResult) (cost int) {
	for _, leg := range r.Legs {
		cost += costOf(leg)
	}
	return cost
}

// stopName returns the name of the waypoint that is reached after so many legs, or else its number.
func stopName(r api.RouteResult, legs int) string {
	waypoint := r.Order[legs%len(r.Order)]
	if r.Names != nil && r.Names[waypoint] != "" {
		return r.Names[waypoint]
	}
	return fmt.Sprint(waypoint + 1)
}

func legTitle(r api.RouteResult, i int) string {
	from, to := stopName(r, i), stopName(r, i+1)
	switch {
	case r.Names == nil || r.Names[r.Order[i]] == "":
		from = "waypoint " + from
	case r.Names[r.Order[(i+1)%len(r.Order)]] == "":
		to = "waypoint " + to
	}
	return from + " to " + to
}

// explainRoute writes a table of the legs to standard error.
func explainRoute(r api.RouteResult) {
	if len(r.Legs) == 0 {
		return
	}
	stateAfter := func(legs int) string {
		if r.States == nil {
			return ""
		}
		return r.States[legs].String()
	}
	unit := strings.ToUpper(stepName(r.Metric)) + "S"
	rows := []string{
		cells("LEG", "WAYPOINT", unit, "BOUND", "TOTAL", "STATE", "PATH"),
		cells("", stopName(r, 0), "", "", 0, stateAfter(0), "(start)"),
	}
	total := 0
	for i, leg := range r.Legs {
		total += costOf(leg)
		path := strings.Join(leg.Path, " ")
		if !leg.HasPath() {
			path = leg.Reason
		}
		cost, sum := numberIf(leg.HasPath(), costOf(leg)), numberIf(r.HasPath(), total)
		rows = append(rows, cells(i+1, stopName(r, i+1), cost, leg.LowerBound, sum, stateAfter(i+1), path))
	}
	out := &printer{Writer: bufio.NewWriter(os.Stderr)}
	out.table(rows...)
	_ = out.Flush() // there is nowhere to report it
}

package ctl

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/ctl/internal/follow"
	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

func (a *app) routeCommand() *cobra.Command {
	var (
		f       workFlags
		route   input.Route
		explain bool
		total   search.Duration
		path    string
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
			request, _, err := route.Read(cmd.Context(), &f.puzzle, args)
			if err != nil {
				return err
			}
			request.Options, request.TotalTime = f.options, total
			if f.detach && path != "" {
				return puzzle.Invalid("a detached route writes no file; `cayleyctl job watch` prints its path")
			}
			return a.route(cmd.Context(), request, f.detach, &routeOutput{app: a, path: path, explain: explain})
		},
	}
	addRoute(cmd, &route)
	cmd.Flags().BoolVar(&explain, "explain", false, "list the legs with their lengths, bounds, states and moves")
	timeFlag(cmd.Flags(), &total, "total-time", "`budget` for all legs together; --time then limits each search")
	cmd.Flags().StringVarP(&path, "output", "o", "", "`file` for the path; with --total-time it has the best so far")
	addTable(cmd, &f.puzzle)
	f.addSearch(cmd)
	return cmd
}

func (a *app) route(ctx context.Context, request api.RouteRequest, detach bool, out *routeOutput) error {
	if err := output.CheckWritable(out.path); err != nil {
		return err
	}
	client, err := a.finder.Connect(ctx)
	if err != nil {
		return err
	}
	if detach {
		return a.detach(ctx, client, request)
	}
	w := follow.Own(a.finder, request.Metric)
	written := 0 // the pass
	w.Also = func(e api.Event) error {
		if e.Job == nil || !e.Job.Budget.PastFirstPaths() || e.Job.Budget.Pass == written || !output.CanRewrite(out.path) {
			return nil
		}
		written = e.Job.Budget.Pass
		if sofar, ok := follow.ResultSoFar[api.RouteResult](ctx, client, e.Job.ID); ok {
			return out.write(sofar)
		}
		return nil
	}
	start := func(observe api.Observer) (api.RouteResult, error) { return client.Route(ctx, request, observe) }
	return follow.Await(ctx, w, start, out.present)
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
	if !r.HasPath() && (!o.json || output.CanRewrite(o.path)) {
		return nil
	}
	return output.To(o.path, func(out *output.Printer) error {
		if o.json {
			return out.JSON(r)
		}
		out.Line("%s", strings.Join(r.Path, " "))
		return nil
	})
}

func (o *routeOutput) present(r api.RouteResult) error {
	render.WarnIfUnsaved(r.Receipt)
	err := o.write(r)
	_ = output.Aside(func(out *output.Printer) { // there is nowhere to report its error
		if o.explain {
			render.LegTable(out, r)
		} else if !o.json {
			render.Legs(out, r)
		}
		if !o.json {
			render.RouteSummary(out, r)
		}
	})
	return cmp.Or(err, output.ExitFor(r.Status))
}

package ctl

import "github.com/cayleyd/cayleyd/internal/flaghelp"

// flagGroups are the headings in the help of a command with many flags. One that is not named here is a common one.
var flagGroups = []flaghelp.Group{
	{Title: "Flags", Names: []string{"puzzle", "to", "from", "random", "scramble", "file", "output", "format", "time"}},
	{Title: "What counts as a path", Names: []string{"moves", "metric", "any-rotation", "wildcards"}},
	{Title: "How states are read", Names: []string{"notation", "header", "no-header", "index", "no-index"}},
	{Title: "How to search", Names: []string{"strategy", "method", "effort", "seed", "no-cache"}},
	{Title: "Where it runs", Names: []string{"detach", "threads", "device", "cluster"}},
	{Title: "The paper's algorithm, with --strategy ici or hub", Names: []string{"paper"}, Prefix: "ici, hub: "},
	{Title: "Its highway trees, with --strategy hub", Prefix: "hub: "},
}

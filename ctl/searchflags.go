package ctl

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/combolib"
	"github.com/cayleyd/cayleyd/ctl/internal/input"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/search"
)

// workFlags are those of every command that starts a job. An option that is not given stays zero, so
// that its default is decided in one place, by package search.
type workFlags struct {
	puzzle  input.Puzzle
	options search.Options
	detach  bool
}

func (f *workFlags) work(p api.Puzzle) api.Work { return api.Work{Puzzle: p, Options: f.options} }

// addBasic adds the puzzle, --threads and --detach.
func (f *workFlags) addBasic(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	addPuzzle(cmd, &f.puzzle)
	cmd.Flags().Func("threads", "`number` of threads (default: all of the daemon's)", positive(&f.options.Threads))
	cmd.Flags().BoolVar(&f.detach, "detach", false, "print the job's id and leave it running, also across restarts")
}

func (f *workFlags) addCombos(cmd *cobra.Command) {
	choiceFlag(cmd, &f.options.Device, "device", "`device` that expands cycles: %s", search.DeviceAuto,
		search.DeviceCPU, search.DeviceVulkan)
	seedFlag(cmd.Flags(), &f.options.Seed)
	cmd.Flags().Func("combo-length", "`moves` in a combination (default 25)", positive(&f.options.ComboLength))
}

// addRules adds --metric and --any-rotation.
func addRules(cmd *cobra.Command, rules *search.Rules) {
	choiceFlag(
		cmd,
		&rules.Metric,
		"metric",
		"`metric` that says what counts as one step: %s (default moves)",
		search.Metrics()...)
	cmd.Flags().BoolVar(&rules.AnyRotation, "any-rotation", false,
		"accept the goal however the ring or the whole puzzle is turned")
}

func sortFlag(cmd *cobra.Command, into *[]combolib.Criterion, fallback string) {
	var words []string
	for _, criterion := range combolib.Criteria() {
		words = append(words, string(criterion))
	}
	cmd.Flags().Func(
		"sort-by",
		"`criteria` that rank combinations, parted by commas: "+strings.Join(words, ", ")+" (default "+fallback+")",
		func(text string) error {
			for name := range strings.SplitSeq(strings.ReplaceAll(text, "+", ","), ",") {
				*into = append(*into, combolib.Criterion(strings.TrimSpace(name)))
			}
			return combolib.CheckCriteria(*into)
		},
	)
	completeWith(cmd, "sort-by", words)
}

// addSearch adds all the search flags.
func (f *workFlags) addSearch(cmd *cobra.Command) {
	o, flags := &f.options, cmd.Flags()
	f.addBasic(cmd)
	choiceFlag(cmd, &o.Strategy, "strategy", "`strategy`: %s (default auto)", search.Strategies()...)
	timeFlag(flags, &o.Time, "time", "`limit` for one path (default 1s for auto and beam, or up to 10s for a poor "+
		"first path on a puzzle; 1m for the others)")
	timeFlag(flags, &o.Effort, "effort", "`limit` on counted work, about what one thread does in that time; "+
		"with --seed, --no-cache and --threads 1 the path is always the same")
	flags.StringVar(&o.Method, "method", "", "`name` of the one method that is to search (default: the best)")
	completeWith(cmd, "method", search.Methods())
	addRules(cmd, &o.Rules)
	flags.BoolVar(&o.NoCache, "no-cache", false, "read and write no stored knowledge")
	f.addCombos(cmd)
	addPaper(cmd, o)
}

// addPaper adds the flags of the paper's algorithm. The strategies before each one's help pick its heading.
func addPaper(cmd *cobra.Command, o *search.Options) {
	flags := cmd.Flags()
	flags.BoolVar(&o.Paper, "paper", false, "ici, hub: take the defaults from the paper's Table 2, without our additions")
	flags.Func("n-samples", "ici, hub: `number` of combinations sampled in a round (default 400)", positive(&o.NSamples))
	flags.Func("n-top", "ici, hub: `number` of those that are expanded (default 100)", positive(&o.NTop))
	flags.Func("max-iterations", "ici, hub: most `rounds` (default: until the time is up)", positive(&o.MaxIterations))
	sortFlag(cmd, &o.SortBy, "least_unique")
	for _, shared := range []string{"combo-length", "sort-by"} { // with the commands of the library
		cmd.Flag(shared).Usage = "ici, hub: " + cmd.Flag(shared).Usage
	}
	choiceFlag(cmd, &o.Distance, "distance",
		"ici, hub: `distance` for bridges: %s (default adjacency on rings, else manhattan)", "manhattan",
		"breakpoint", "adjacency", "celestial")
	flags.Func("potc", "ici, hub: `share` of cycle states that are kept (default 1)", func(text string) (err error) {
		if o.POTC, err = strconv.ParseFloat(text, 64); err != nil || !(o.POTC > 0 && o.POTC <= 1) {
			return errors.New("it must be above 0 and at most 1")
		}
		return nil
	})
	flags.Func("ptr", "ici, hub: `number` of intersections whose paths are compared (default 100)", positive(&o.PTR))
	switchFlag(flags, &o.OPD, "opd", "ici, hub: of earlier rounds, keep only the cycles that gave a bridge (default true)")
	flags.BoolVar(&o.ReuseCombos, "reuse-combos", false, "ici, hub: use the first round's combinations in every round")
	choiceFlag(cmd, &o.BridgeRule, "bridge-rule", "ici, hub: `rule` for choosing bridges: %s (default greedy)",
		"greedy", "random")
	flags.Func("skip-ends", "ici, hub: `states` at each end of a cycle that cannot be bridges (default 5)",
		natural(&o.SkipEnds))
	flags.Func("bridges", "ici, hub: `number` of bridges that each side expands in a round (default 1)",
		positive(&o.Bridges))
	flags.Func("restart-after",
		"ici, hub: `rounds` without progress before starting anew; 0 is never (default 12)", natural(&o.RestartAfter))
	switchFlag(flags, &o.GoalSide, "goal-side", "ici, hub: also intersect with the stored goal side (default true)")
	flags.BoolVar(&o.Guided, "guided", false,
		"ici, hub: prefer combinations that head for the other side on the celestial sphere")
	flags.Func("bfs-levels", "hub: `levels` of a highway tree (default 200)", positive(&o.BFSLevels))
	flags.Func("bfs-n-hubs", "hub: `states` of the highest degree kept on a level (default 7)", positive(&o.BFSNHubs))
	flags.Func("bfs-n-random", "hub: further random `states` kept on a level (default 3)", natural(&o.BFSNRandom))
	flags.Func("hop-depth", "ici, hub: `depth` of the shortener's hops (default 5)", positive(&o.HopDepth))
	flags.BoolVar(&o.NoShorten, "no-shorten", false, "ici, hub: return the raw path")
}

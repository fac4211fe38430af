// Package method is the interface between the portfolio and the ways to search.
//
// A method is one package under methods/, with one line in the table there. It says which tasks it
// applies to, builds its own tables, and knows of no other method. docs/methods.md goes through adding one.
package method

import (
	"context"
	"time"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/task"
)

// A Method finds paths, proves lower bounds, or both. It needs Applies, and at least one of NewFinder, Bound and
// NewProver.
type Method struct {
	// Name is shown to users, and keys the method's results in the stored record.
	Name string
	// Strategy is what a result names as the origin of this method's paths.
	Strategy task.Strategy
	Role     Role
	// Applies reads the moves and the target, and must be quick. It need not guess whether the method
	// will win: trials find that out.
	Applies func(t *task.Task) bool
	// Builds make the finder's tables, in this order. It cannot run without the first, and each further one should
	// make its paths shorter.
	Builds []Build
	// Refine goes on improving its tables, from where it last stopped, and returns shortly before ctx ends.
	Refine func(ctx context.Context, t *task.Task) error

	// Theory is asked before there is a task, so before Applies, and before any ball or group is built.
	Theory Theory

	// NewFinder starts a search without proof. It must be quick.
	NewFinder func(t *task.Task) Finder

	// Bound returns a proved lower bound that takes no search.
	Bound func(t *task.Task) int
	// NewProver starts an exhaustive search. It must be quick.
	NewProver func(t *task.Task) Prover
}

// A Role says when the portfolio turns to a method.
type Role int

const (
	// A Rival competes with the others for a query's time. Most methods are rivals.
	Rival Role = iota
	// A Finisher is a rival that can also start from another method's openings, and does not get stuck.
	Finisher
	// A LastResort finishes too, but with far longer paths. It has no trials, and is asked after the finishers.
	LastResort
	// A method that is OnRequest only runs when its Strategy is asked for, and then alone.
	OnRequest
)

// Finishes reports whether the method completes the paths of others.
func (m Method) Finishes() bool { return m.Role == Finisher || m.Role == LastResort }

// Origin returns the name under which the method's paths are offered.
func (m Method) Origin() task.Origin { return task.Origin{Method: m.Name, Strategy: m.Strategy} }

// A Build is one step in making a finder's tables.
type Build struct {
	// Name says what is built, in words for the user.
	Name string
	// Run returns nil once the tables are in memory. If ctx ends first, the next call goes on from there, and with
	// clock.Ended it only looks. A knowledge.TableKey's Obtain does all that.
	Run func(ctx context.Context, t *task.Task) error
	// Cost is about what it takes on two cores, if that is over a second. Unless it is the first, queries leave
	// such a build to study until they have been many or long.
	Cost time.Duration
}

// Obtaining makes a Build's Run of a function that returns tables.
func Obtaining[T any](obtain func(context.Context, *task.Task) (T, error)) func(context.Context, *task.Task) error {
	return func(ctx context.Context, t *task.Task) error {
		_, err := obtain(ctx, t)
		return err
	}
}

// A Finder offers paths to its task. Its calls come one at a time, and return when the task is Done.
// Each goes on from the one before. An error says that more time would not help, unless it is that of ctx.
type Finder interface {
	// Find looks for any path, with little effort. If the method Finishes, the path begins with one of
	// the openings. There is always at least one, which may be empty.
	Find(ctx context.Context, openings []puzzle.Word) error
	// Improve uses all of its time on the shortest path that it can find. Find has been called before.
	Improve(ctx context.Context) error
}

// NoOpening is the openings of a search from the start.
func NoOpening() []puzzle.Word { return []puzzle.Word{nil} }

// A Prover answers one question: is there a path of at most this length? The proof driver decides what
// to ask and when, and turns the answers into bounds. Asked about the bound itself, a prover must find the same
// path on any number of threads, since a seed has to repeat a search.
type Prover interface {
	// Cost estimates the time that Search takes for a length, if it finds no path.
	Cost(length int) time.Duration
	// Search returns an error if it was cut short, and may then be asked again.
	Search(ctx context.Context, q Question) (Answer, error)
	// Close gives back the prover's memory.
	Close()
}

// A BallProver is a Prover whose searches are quicker with a larger ball around the goal.
type BallProver interface {
	Prover
	UsesBall()
}

// A SpreadProver is a Prover that lets other machines help.
type SpreadProver interface {
	Prover
	// SearchShare does such a machine's part. It returns nil if the share has no path.
	SearchShare(ctx context.Context, share task.Share) (puzzle.Word, error)
}

// A Question asks for a path of at most Length moves. It is proved that none has fewer than Bound,
// which is at least 1.
type Question struct {
	Length, Bound int
	// Final is the length at which the driver expects to stop, or 0 if it does not expect to get there.
	// It tells a prover how much it is worth spending on tables.
	Final int
	// Repeatable means that the path must not depend on the clock.
	Repeatable bool
	// Proved takes the bounds that a long search proves on its way. It may be nil.
	Proved func(bound int)
}

// An Answer has a path, or a bound above the question's Length. It may have both.
type Answer struct {
	// Path is nil if there is none that is short enough.
	Path puzzle.Word
	// Bound is proved, and is task.None if the target is unreachable.
	Bound int
}

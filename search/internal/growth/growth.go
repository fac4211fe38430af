// Package growth counts the states at each distance from a start, breadth first.
//
//	var counter growth.Counter
//	result, err := counter.Count(ctx, growth.Request{Puzzle: known, Start: colours, Threads: 2, Memory: lease})
//
// Every count begins with hashed states, which cost memory and time only for what has been reached. That is
// the best there is for a small graph, and for the first layers of a huge one. Once a layer is a fair part
// of the whole graph, and if two bits for each state fit in memory, the count starts again on a bit array.
// That needs a numbering of the states, and there are two:
//
//	cosets        numbers the puzzle's own group, and moves thousands of states at once. It suits any
//	              group in which all but a few tokens can be told apart.
//	arrangements  numbers all ways to lay out the labels of each orbit, and moves one state at a time.
//	              It suits many repeated labels.
//
// The 3.6 million stacks of 10 pancakes take an array under 0.1 s of one core and 2 MB, and states.Layers 3.8 s and
// 183 MB. An array is saved now and then, and when its count is interrupted. The same count then goes on from there.
//
//	growth.go         a count, and its way through the representations
//	problem.go        a request in the form that all of them share
//	hashed.go         the search by hashed states, with packing.go for its keys and keyset.go for their sets
//	array.go          the choice of a numbering, and the search on its bit array
//	cosets*.go        the numbering by cosets, and its moves
//	arrangements.go   the numbering by arrangements
//	sweep.go          a count on an array, from its memory to its last save
//	checkpoint.go     saved arrays
//	counter.go        waiting for the memory of other counts
package growth

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search/internal/budget"
	"github.com/cayleyd/cayleyd/search/internal/knowledge"
)

// maxFarthest is the number of farthest states that a result lists.
const maxFarthest = 100

// A Request describes one count.
type Request struct {
	Puzzle *knowledge.Puzzle
	Start  puzzle.Colouring
	// Rotations take the start to the other states at distance 0. The moves need not generate them.
	Rotations []puzzle.Perm
	// MaxDepth is the last distance to count, if it is positive.
	MaxDepth int
	Threads  int
	// Memory must be the count's own. The caller releases it.
	Memory *budget.Lease
	// Report is told what the count is doing, and how far it is. The total is 0 if it is not known.
	Report func(phase string, count, total int64)
}

// A Result is a whole count or its first layers.
type Result struct {
	// Sizes has the number of states at each distance. Each is exact, and none is 0.
	Sizes    []int64
	Complete bool
	// Farthest has some states of the last layer, in sorted order, if the count is complete.
	Farthest []puzzle.Colouring
	// Resumed is the number of layers that came from a saved count.
	Resumed int
	// Resumable means that the unfinished count is being saved, or has been.
	Resumable bool
}

// A count is a request under way.
type count struct {
	Request
	problem *problem
	result  Result
}

// Count runs a request. If the error is the context's or budget.ErrMemory, the result has the layers so far.
func (counter *Counter) Count(ctx context.Context, r Request) (Result, error) {
	c := newCount(r)
	err := c.run(ctx, counter)
	return c.result, err
}

func newCount(r Request) *count {
	p := newProblem(r.Puzzle.Graph, r.Start, r.Rotations)
	return &count{Request: r, problem: p, result: Result{Sizes: []int64{int64(len(p.roots))}}}
}

// A search is a breadth-first search in some representation.
type search interface {
	// layers returns the number of states at each distance so far.
	layers() []int64
	// grow adds a layer, unless there is none to add.
	grow(ctx context.Context) (grew bool, err error)
	// frontier returns at most so many states of the last layer.
	frontier(most int) []puzzle.Colouring
}

// planFrom is the number of children in a layer from which it pays to look for a numbering.
const planFrom = 4096

// run tries the representations in turn. Each starts from the first layer, which is cheap beside what follows.
func (c *count) run(ctx context.Context, counter *Counter) error {
	outgrown := func(err error) bool { return errors.Is(err, errWide) || errors.Is(err, budget.ErrMemory) }
	if err := c.hash(ctx, planFrom); !outgrown(err) {
		return err
	}
	space := chooseSpace(ctx, c.problem, c.Memory.Limit())
	if space == nil {
		return c.hash(ctx, 0)
	}
	if arrayBytes(space) <= c.Memory.Limit() {
		if saved, found := newCheckpoint(c).header(); found {
			c.resume(saved.Sizes)
		} else if err := c.hash(ctx, worthAnArray(space)); !outgrown(err) {
			return err
		}
		if c.deepEnough() {
			return nil
		}
		if err := c.sweep(ctx, counter, space); !outgrown(err) {
			return err
		}
	}
	err := c.hash(ctx, 0)
	if errors.Is(err, budget.ErrMemory) {
		return fmt.Errorf("%w; a count of all states needs %s", err, humanize.IBytes(uint64(arrayBytes(space))))
	}
	return err
}

// errWide ends a hashed search that has grown as wide as it was allowed to.
var errWide = errors.New("the layer is too wide")

// hash counts by hashed states. If width is positive, it stops before a layer with more children than that.
func (c *count) hash(ctx context.Context, width int64) error {
	tooWide := func(states int64) bool { return width > 0 && states*int64(len(c.problem.moves)) > width }
	if tooWide(c.result.Sizes[0]) {
		return errWide
	}
	// Each shard adds to the cost of every layer, and a narrow graph may have a million layers.
	shards := maxShards
	if 0 < width && width <= planFrom {
		shards = 1
	}
	defer c.Memory.Release()
	h, err := newHashed(ctx, c, shards)
	for finished := false; err == nil && !finished; {
		if tooWide(h.sizes[len(h.sizes)-1]) && !c.deepEnough() {
			return errWide
		}
		finished, err = c.step(ctx, h)
	}
	return err
}

// step takes a search one layer on, and notes what is new in the result.
func (c *count) step(ctx context.Context, s search) (finished bool, err error) {
	c.note(s.layers())
	if c.deepEnough() {
		return true, nil
	}
	grew, err := s.grow(ctx)
	if err != nil {
		return false, err
	}
	c.note(s.layers())
	if !grew {
		c.result.Complete = true
		for _, state := range s.frontier(maxFarthest) {
			c.result.Farthest = append(c.result.Farthest, c.problem.restore(state))
		}
		slices.SortFunc(c.result.Farthest, slices.Compare)
	}
	return !grew, nil
}

// note keeps the longer list of layers, since a search that starts again is behind at first.
func (c *count) note(sizes []int64) {
	if c.MaxDepth > 0 && len(sizes) > c.MaxDepth {
		sizes = sizes[:c.MaxDepth+1]
	}
	if len(sizes) > len(c.result.Sizes) {
		c.result.Sizes = sizes
	}
}

// resume notes the layers of a saved count.
func (c *count) resume(sizes []int64) {
	c.note(sizes)
	c.result.Resumed = min(len(sizes), len(c.result.Sizes))
	c.result.Resumable = true
}

func (c *count) deepEnough() bool { return c.MaxDepth > 0 && len(c.result.Sizes) > c.MaxDepth }

func sum(sizes []int64) (total int64) {
	for _, size := range sizes {
		total += size
	}
	return total
}

package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cayleyd/cayleyd/search"
)

// A cell is a mean over the fixed states.
type cell struct {
	// length is +Inf if some state got no path.
	length float64
	// note says what the length took, or who found it.
	note string
	// details get a line of their own.
	details []string
	// estimate is the typical distance, if the build gives one, or else the proved bound.
	estimate float64
}

func meanOf(results []search.Result) (c cell) {
	for _, r := range results {
		c.length += float64(r.Length) / float64(len(results))
		c.estimate += float64(max(r.TypicalDistance, r.LowerBound)) / float64(len(results))
		if !r.HasPath() {
			c.length = math.Inf(1)
		}
	}
	return c
}

// A column is one way to meet a puzzle.
type column struct {
	name string
	// leadIn brings a new daemon to where the measured queries begin, and returns a note. A column without one
	// takes over the daemon of the column before it.
	leadIn  func(daemon) (string, error)
	measure func(daemon) (cell, error)
}

var oneSecond = []string{"--time", "1s"}

var allColumns = []column{
	{"first", nothing, daemon.firstQueries},
	{"tenth", nineQueries, meanWith(oneSecond...)},
	{"idle", idleMinutes, meanWith()},
	{"prepared", prepare, meanWith(oneSecond...)},
	{"methods", nil, daemon.bestMethod},
	{"effort", nothing, meanWith("--effort", "1s", "--seed", "1", "--no-cache", "--threads", "1")},
}

func nothing(daemon) (string, error) { return "", nil }

func meanWith(flags ...string) func(daemon) (cell, error) {
	return func(d daemon) (cell, error) { return d.mean(flags) }
}

func columnNames() (names []string) {
	for _, c := range allColumns {
		names = append(names, c.name)
	}
	return names
}

func chooseColumns(list string) (chosen []column, err error) {
	for name := range strings.SplitSeq(list, ",") {
		i := slices.Index(columnNames(), name)
		if i < 0 {
			return nil, fmt.Errorf("there is no column %q; there are %s", name, strings.Join(columnNames(), ", "))
		}
		if allColumns[i].leadIn == nil && (chosen == nil || chosen[len(chosen)-1].name != allColumns[i-1].name) {
			return nil, fmt.Errorf("the column %s must follow %s", name, allColumns[i-1].name)
		}
		chosen = append(chosen, allColumns[i])
	}
	return chosen, nil
}

// otherStates numbers those that are not measured.
const otherStates = 1000

func nineQueries(d daemon) (string, error) {
	for i := range 9 {
		if _, err := d.solve(otherStates+i, oneSecond...); err != nil {
			return "", err
		}
	}
	return "", nil
}

// idleMinutes ends early if the study is done.
func idleMinutes(d daemon) (string, error) {
	if _, err := d.solve(otherStates); err != nil {
		return "", err
	}
	started := time.Now()
	for time.Since(started) < 2*time.Minute {
		time.Sleep(time.Second)
		studies, err := d.studies()
		if err != nil || !slices.ContainsFunc(studies, func(s search.Study) bool { return !s.Done }) {
			return seconds(time.Since(started)), err
		}
	}
	return seconds(time.Since(started)), nil
}

func prepare(d daemon) (string, error) {
	started := time.Now()
	_, err := d.run("prepare", "-p", d.flag)
	return seconds(time.Since(started)), err
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.0fs", d.Seconds()) }

// measure returns a cell for each column.
func (b bench) measure(columns []column) (cells []cell, err error) {
	for len(cells) < len(columns) && err == nil {
		err = b.withDaemon(func(d daemon) error {
			note, err := columns[len(cells)].leadIn(d)
			if err != nil {
				return err
			}
			for i, c := range columns[len(cells):] {
				if i > 0 && c.leadIn != nil {
					break
				}
				measured, err := c.measure(d)
				if err != nil {
					return fmt.Errorf("%s: %w", c.name, err)
				}
				measured.note = cmp.Or(measured.note, note)
				cells = append(cells, measured)
			}
			return nil
		})
	}
	return cells, err
}

// firstQueries gives each state a daemon of its own.
func (d daemon) firstQueries() (cell, error) {
	b := d.bench
	results := make([]search.Result, b.states)
	longest := 0.0
	for i := range results {
		err := b.withDaemon(func(d daemon) (err error) {
			results[i], err = d.solve(i)
			return err
		})
		if err != nil {
			return cell{}, err
		}
		longest = max(longest, results[i].ElapsedMS)
	}
	measured := meanOf(results)
	measured.note = seconds(time.Duration(longest) * time.Millisecond)
	return measured, nil
}

func (d daemon) mean(flags []string) (_ cell, err error) {
	results := make([]search.Result, d.states)
	for i := range results {
		if results[i], err = d.solve(i, flags...); err != nil {
			return cell{}, err
		}
	}
	return meanOf(results), nil
}

// bestMethod runs each finder alone, but for those whose trials gave paths of twice the length.
func (d daemon) bestMethod() (cell, error) {
	best := cell{length: math.Inf(1)}
	names, err := d.finders()
	if err != nil {
		return best, err
	}
	var details []string
	for _, name := range names {
		alone := append([]string{"--method", name}, oneSecond...)
		own, err := d.mean(alone)
		if err != nil {
			return best, err
		}
		details = append(details, name+" "+lengthText(own.length))
		if own.length < best.length {
			best, best.note = own, name
		}
	}
	best.details = details
	if names == nil { // every path was proved, or nearly, so there were no trials
		best.length = 0
	}
	return best, nil
}

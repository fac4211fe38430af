// Command scoreboard measures the length of cayleyd's paths on about 30 puzzles, as a user meets them:
//
//	go run ./cmd/internal/scoreboard                       # all puzzles; about 45 minutes
//	go run ./cmd/internal/scoreboard -only 'topspin|cube'  # some of them
//	go run ./cmd/internal/scoreboard -beside ./other-ctl   # another build's cayleyctl as well
//	go run ./cmd/internal/scoreboard -only none my.gap     # your own definitions
//
// Each column starts a daemon on an empty state folder, and takes the mean over the same fixed states:
//
//	first      the very first query, with no --time
//	tenth      from the tenth query in a row, at --time 1s
//	idle       the second query, after the daemon has had two idle minutes
//	prepared   after prepare, at --time 1s
//	methods    the same with the best single --method, and below it each that came near in its trials
//	effort     at --effort 1s on one thread with no cache, which is the same on every run
//
// The last line has each column's geometric mean against the stored references.
//
//	main       the flags, and the loop over puzzles
//	puzzles    the puzzles and their states
//	columns    the measurements
//	daemon     running a build's cayleyctl
//	table      the output, and the stored references
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

type settings struct {
	program, beside string
	only, columns   string
	states          int
	update          bool
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.StringVar(&s.program, "program", "", "`cayleyctl` to measure (default: built from this source)")
	flag.StringVar(&s.beside, "beside", "", "another build's `cayleyctl`, to measure beside it")
	flag.StringVar(&s.only, "only", "", "`pattern` for the names of the puzzles to run, besides the files")
	flag.StringVar(&s.columns, "columns", "first,tenth,prepared", "`list` out of "+strings.Join(columnNames(), ", "))
	flag.IntVar(&s.states, "states", 2, "`number` of states for each mean")
	flag.BoolVar(&s.update, "update", false, "store the best means as the references; run it in the clone's root")
	flag.Parse()
	if err := s.run(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(files []string) error {
	scratch, err := os.MkdirTemp("", "scoreboard")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	programs, err := s.programs(scratch)
	if err != nil {
		return err
	}
	columns, err := chooseColumns(s.columns)
	if err != nil {
		return err
	}
	pattern, err := regexp.Compile(s.only)
	if err != nil {
		return err
	}
	entries, err := chooseEntries(pattern, files, scratch)
	if err != nil {
		return err
	}

	board := newTable(os.Stdout, columns, len(programs))
	for _, e := range entries {
		row := row{name: e.name, cells: make([]cell, len(columns)*len(programs))}
		for build, program := range programs {
			cells, err := bench{program, e, scratch, s.states}.measure(columns)
			if err != nil {
				return fmt.Errorf("%s: %w", e.name, err)
			}
			for i, measured := range cells {
				row.cells[i*len(programs)+build] = measured
			}
		}
		board.add(row)
	}
	board.finish()
	if s.update {
		return board.storeReferences()
	}
	return nil
}

func (s settings) programs(scratch string) ([]string, error) {
	if s.program == "" {
		s.program = filepath.Join(scratch, "cayleyctl")
		build := exec.Command("go", "build", "-o", s.program, "github.com/cayleyd/cayleyd/cmd/cayleyctl")
		if output, err := build.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("building cayleyctl: %w\n%s", err, output)
		}
	}
	if s.beside == "" {
		return []string{s.program}, nil
	}
	return []string{s.program, s.beside}, nil
}

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"

	"github.com/cayleyd/cayleyd/search"
)

// A bench is one build and one puzzle.
type bench struct {
	program string
	entry
	scratch string
	states  int
}

// A daemon has a state folder of its own, and no settings but those of the environment.
type daemon struct {
	bench
	folder string
}

// withDaemon stops the daemon that use has started, and removes its folder.
func (b bench) withDaemon(use func(daemon) error) error {
	folder, err := os.MkdirTemp(b.scratch, "")
	if err != nil {
		return err
	}
	d := daemon{b, folder}
	defer func() {
		_, _ = d.run("stop") // none runs if use failed at once
		_ = os.RemoveAll(folder)
	}()
	return use(d)
}

// run returns the output of a command, also if it fails.
func (d daemon) run(args ...string) ([]byte, error) {
	cmd := exec.Command(d.program, args...)
	cmd.Env = append(os.Environ(),
		"CAYLEYD_STATE_DIR="+d.folder, "CAYLEYD_SOCKET=", "XDG_CONFIG_HOME="+d.folder)
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w: %s", args[0], err, bytes.TrimSpace(complaint.Bytes()))
	}
	return output, err
}

// solve solves one of the fixed states, and replays the path. A search that gives up is no error.
func (d daemon) solve(number int, flags ...string) (r search.Result, err error) {
	start := d.state(number)
	output, err := d.run(
		slices.Concat([]string{"solve", "--json", "-p", d.flag}, flags, []string{"--", start.String()})...)
	if json.Unmarshal(output, &r) != nil || r.Status == "" || r.Status == search.Invalid {
		return r, fmt.Errorf("no result: %w", err)
	}
	if !r.HasPath() {
		return r, nil
	}
	word, err := d.puzzle.Word(r.Path)
	if err != nil {
		return r, err
	}
	if end, _ := d.puzzle.Apply(start, word); !slices.Equal(end, d.puzzle.Goal(start)) {
		return r, fmt.Errorf("the path for state %d misses the goal", number)
	}
	return r, nil
}

// studies returns what the daemon is studying. An older build studies nothing.
func (d daemon) studies() ([]search.Study, error) {
	var status struct {
		Studies []search.Study `json:"studies"`
	}
	output, err := d.run("status", "--json")
	if err == nil {
		err = json.Unmarshal(output, &status)
	}
	return status.Studies, err
}

// finders returns the methods that have been tried on the puzzle and are not far behind, or only lacked time.
func (d daemon) finders() (names []string, err error) {
	var stores []search.StoreInfo
	output, err := d.run("store", "list", "--json")
	if err == nil {
		err = json.Unmarshal(output, &stores)
	}
	for _, store := range stores {
		if store.Fingerprint != d.puzzle.Fingerprint().String() {
			continue
		}
		for _, standings := range store.Record {
			for _, m := range standings.Methods {
				if m.Heats > 0 && (m.HeatRatio < 2 || m.Misses > 0 && m.HeatRatio < 4) && !slices.Contains(names, m.Method) {
					names = append(names, m.Method)
				}
			}
		}
	}
	return names, err
}

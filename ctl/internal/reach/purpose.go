package reach

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cayleyd/cayleyd/config"
)

// A Purpose is what a command wants of a daemon, which decides how much it matters which one it gets.
type Purpose int

// The purposes.
const (
	// Working gets the same answer from any daemon, so it may start an empty one if it needs one at all.
	Working Purpose = iota
	// Looking is about one daemon and what it has stored. An empty one would pass for one that has lost it all.
	Looking
	// Stopping is Looking, for a command that need not be told which daemon it got.
	Stopping
	// Managing saves, replaces or deletes what is stored, so it never guesses between two daemons.
	Managing
)

// ErrNothingStored is in the error of Connect when only an empty daemon could have answered.
var ErrNothingStored = errors.New("nothing is stored")

// hasStoredData reports whether a daemon has ever used the state folder.
func hasStoredData(c *config.Config) bool {
	for _, name := range []string{"jobs.db", "knowledge"} {
		if _, err := os.Stat(filepath.Join(c.StateDir, name)); !errors.Is(err, fs.ErrNotExist) {
			return true
		}
	}
	return false
}

// Command cayleyd is the daemon that finds paths in permutation puzzles.
package main

import (
	"os"

	"github.com/cayleyd/cayleyd/daemon"
)

func main() { os.Exit(daemon.Main(os.Args[1:])) }

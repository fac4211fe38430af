// Command cayleyctl is the client of cayleyd. It carries the daemon too, to start one where none runs.
package main

import (
	"os"

	"github.com/cayleyd/cayleyd/ctl"
	"github.com/cayleyd/cayleyd/daemon"
)

func main() { os.Exit(ctl.Main(os.Args[1:], ctl.Daemon{Main: daemon.Main, Restore: daemon.Restore})) }

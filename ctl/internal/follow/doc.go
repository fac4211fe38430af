// Package follow stays with a job until it ends. It shows the progress, outlasts a restart of the daemon, and after
// Ctrl-C presents the best so far.
//
//	watcher.go   Watcher, and Await for a job with one result
//	collect.go   writing the rows of a batch as they come
//	progress.go  the bar on a terminal, or a line now and then
package follow

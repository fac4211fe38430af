// Package render puts the daemon's answers into words and tables. It reads no flag and asks the daemon nothing. A
// function that takes a Printer and an answer is the text form of what --json prints as it is.
//
//	words.go    numbers, times and lengths in words
//	result.go   a path, and the line that sums it up
//	steps.go    the state after each step of a path
//	trace.go    how a search went: trees, bridges, phases
//	route.go    the legs of a route
//	growth.go   the states at each distance
//	job.go      jobs, and how far one has got
//	library.go  libraries
//	store.go    stores, and the record of the methods
//	daemon.go   the status, the settings and the devices' speed
package render

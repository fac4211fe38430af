// Package input reads what the user gives: puzzles, states, words and files. Where a text could mean two things, it
// says on standard error which it took. The parsers themselves are in puzzle, puzzle/format and statetext.
//
//	file.go       opening files and standard input, and naming them in errors
//	puzzle.go     Puzzle, which is -p and --moves; most reading starts from it
//	states.go     states on the command line
//	word.go       words
//	statefile.go  a file of states, row by row
//	rowreader.go  the states of one row, and the notes on them
//	puzzleset.go  the puzzles that rows of several types and sizes need
//	waypoints.go  the waypoints of a route
//	library.go    an exported library
package input

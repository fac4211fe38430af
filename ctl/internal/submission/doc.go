// Package submission writes, merges and checks files of paths: a batch's results as CSV or JSON, and submissions
// to Kaggle's competitions.
//
//	destination.go  picking a Layout from -o and --format
//	layout.go       the columns of a Layout, and writing a row
//	kaggle.go       the columns of each competition; a new one is a line in submissions
//	renamer.go      the competitions' names for the moves
//	pathfile.go     reading a file of paths
//	merge.go        --improve: giving each row the best path of some earlier files
//	match.go        which earlier row stands for which row of the input
//	mergewrite.go   writing the merged rows, and saving a file that would lose something
//	verify.go       replaying a path
//	verifyfile.go   replaying a file of them
package submission

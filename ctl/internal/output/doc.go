// Package output says where cayleyctl's text goes, and how the program ends. Results go to standard output or a
// file, and everything else to standard error.
//
//	printer.go  a buffered Printer for results
//	file.go     replacing a file only once the new one is whole
//	say.go      lines for the user that are not results
//	exit.go     the exit statuses
package output

// Package e2e tests the real programs cayleyd and cayleyctl from outside.
//
// What a few commands and their output can show is a script in testdata/scripts. The rest is in Go, in a file for each
// subject, on the sites of harness_test.go.
//
// The tests run side by side, so the machine is always busy. A test limits a search by --effort or by within, and waits
// for something with eventually.
package e2e

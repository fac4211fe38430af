// Package reach finds the daemon for a command: the one that was named, else the user's own, else the system's. It
// starts the user's own where that is right.
//
//	finder.go    Finder, and the order in which it looks
//	purpose.go   what a command wants of a daemon, which decides whether an empty one will do
//	socket.go    the user's own sockets, and whom they belong to
//	service.go   the system's service, and what to say if it cannot be used
//	start.go     starting a daemon
//	unheeded.go  settings of this run that a running daemon does not use
package reach

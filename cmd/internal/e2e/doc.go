// Package e2e tests the real binaries, over real sockets and databases.
package e2e

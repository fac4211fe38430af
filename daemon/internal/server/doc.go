// Package server is the daemon's HTTP side: it reads requests, checks who may make them, and writes answers. When a job
// runs is up to package schedule.
//
// To add a route, write its handler in the file for its subject, give it a line in routes.go, and give api.Client a
// method that calls it. A list in its request needs a limit in package weigh. If it takes a body, add it to the routes
// that cmd/internal/e2e/requests_test.go sends bad ones to.
//
//	routes.go     the table of routes
//	server.go     Server, and the parts of the daemon that it answers from
//	handler.go    what all routes share: deadlines, errors, JSON, parameters
//	body.go       reading a request's body within the limits
//	peer.go       which user is at the other end, and how many connections are open
//
//	submit.go     starting a job
//	watch.go      streaming a job's events and rows
//	jobs.go       listing, showing, cancelling and deleting jobs
//	knowledge.go  libraries and stores
//	admin.go      status, settings, stopping, measuring and backups
package server

// Package schedule turns requests into jobs, and decides when each runs. It knows nothing of HTTP; package jobs keeps
// the jobs, and the engine does the searching.
//
// To add a kind of job, write its planner and give it a line in plan.go. It then has the route POST /v1/KIND.
// Package api names the kind, its request and its answer, and ctl/job.go says how the answer is shown.
//
//	scheduler.go  Scheduler: submitting and resuming jobs
//	plan.go       the table of kinds, and what their planners share
//	solve.go      the planners of solve and shorten
//	route.go      that of route
//	knowledge.go  those of prepare, growth and library
//	puzzles.go    building each puzzle once
//	lanes.go      the queues that keep quick work from waiting for long work
//	idle.go       what counts as activity, and studying while there is none
//
//	batch.go      a batch whose rows each have their own time
//	row.go        solving one row, and checking a result from elsewhere
//	revisit.go    a second search for rows that were solved before their puzzle was ready
//	totaltime.go  a batch whose rows share one time
//	resume.go     taking over the results of an earlier batch
//
//	cluster.go    sending rows to the cluster, and solving those of others
//	proof.go      spreading one proof over the cluster
package schedule

package api

import (
	"encoding/json"
	"time"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/internal/allot"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
)

// Receipt says where a result is kept.
type Receipt struct {
	// Job is empty if the result could not be saved, and Unsaved then says why.
	Job     string `json:"job"`
	Unsaved string `json:"unsaved,omitzero"`
}

// A Result answers a solve, a shorten, or one row of a batch.
type Result struct {
	// ID is the row's, in a batch.
	ID string `json:"id,omitzero"`
	search.Result
	Receipt
	// Error says what is wrong with an invalid row, or what made it fail.
	Error string `json:"error,omitzero"`
	// Start is given where the caller may not have it.
	Start puzzle.State `json:"start,omitzero"`
}

// RouteResult answers a route.
type RouteResult struct {
	search.RouteResult
	Receipt
}

// BatchResult sums up a batch.
type BatchResult struct {
	Tally
	ElapsedMS float64 `json:"elapsed_ms"`
	Receipt
}

// Tally counts the finished rows of a batch.
type Tally struct {
	Solved      int `json:"solved"`
	Unreachable int `json:"unreachable"`
	GaveUp      int `json:"gave_up"`
	Invalid     int `json:"invalid"`
	// Optimal counts the proved paths, and Moves the moves of all paths.
	Optimal int   `json:"optimal"`
	Moves   int64 `json:"moves"`
	// LowerBound is the sum of the bounds of the rows that have a path.
	LowerBound int64 `json:"lower_bound,omitzero"`
	// Cost counts their steps, if the batch has a Metric other than the default.
	Cost   int64         `json:"cost,omitzero"`
	Metric search.Metric `json:"metric,omitzero"`
}

// Done returns the number of finished rows.
func (t Tally) Done() int { return t.Solved + t.Unreachable + t.GaveUp + t.Invalid }

// PrepareResult lists the puzzle's stores.
type PrepareResult struct {
	Stores []search.StoreInfo `json:"stores"`
	// Refinement is given after a request with a TotalTime.
	Refinement *search.Refinement `json:"refinement,omitzero"`
	ElapsedMS  float64            `json:"elapsed_ms"`
	Receipt
}

// GrowthResult answers a growth.
type GrowthResult struct {
	search.Growth
	Receipt
}

// LibraryResult answers the building or import of a library.
type LibraryResult struct {
	search.LibraryChange
	Receipt
}

// A State is where a job stands. A search that ends without a path is still done.
type State string

// The states of a job.
const (
	Queued    State = "queued"
	Running   State = "running"
	Done      State = "done"
	Failed    State = "failed"
	Cancelled State = "cancelled"
)

// Finished reports whether the state is final.
func (s State) Finished() bool { return s == Done || s == Failed || s == Cancelled }

// A Job is the summary of one.
type Job struct {
	ID       string    `json:"job"`
	Kind     Kind      `json:"kind"`
	State    State     `json:"state"`
	Puzzle   string    `json:"puzzle"`
	Owner    uint32    `json:"owner"`
	Detached bool      `json:"detached,omitzero"`
	Created  time.Time `json:"created"`
	Finished time.Time `json:"finished,omitzero"`
	// Outcome is the result in a few words, and Error what ended a job that is not done.
	Outcome string `json:"outcome,omitzero"`
	Error   *Error `json:"error,omitzero"`
	// Rows and Tally are those of a batch.
	Rows  int   `json:"rows,omitzero"`
	Tally Tally `json:"tally,omitzero"`
	// Budget is that of a batch or route with a total time.
	Budget Budget `json:"budget,omitzero"`
}

// A Budget says how far a job with a total time has got.
type Budget struct {
	Total search.Duration `json:"total"`
	// Spent leaves out the time for which the daemon was down.
	Spent search.Duration `json:"spent"`
	// Pass counts the times that the job has begun to go over its rows or legs, and Phase says what for.
	Pass  int    `json:"pass"`
	Phase string `json:"phase,omitzero"`
}

// PastFirstPaths reports whether every row or leg has had its turn for a first path.
func (b Budget) PastFirstPaths() bool { return b.Phase != "" && b.Phase != string(allot.Seeking) }

// JobDetail is all that is kept of a job, or of one of its rows or legs.
type JobDetail struct {
	Job
	// Request and Result have the types that belong to the job's kind. For a row they are a
	// SolveRequest and a Result. A search that is cancelled, or a route that is still being improved, may have
	// its best path so far as its Result.
	Request json.RawMessage `json:"request"`
	Result  json.RawMessage `json:"result,omitzero"`
	search.Trace
}

// An Event is one line of a job's stream. The last has a Job in a final state, or an Error.
type Event struct {
	Job      *Job             `json:"job,omitzero"`
	Progress *search.Progress `json:"progress,omitzero"`
	// Notice is something that a waiting user should know.
	Notice string `json:"notice,omitzero"`
	// Row is the result of the next row of a batch, in the order of the input.
	Row    *Result         `json:"row,omitzero"`
	Result json.RawMessage `json:"result,omitzero"`
	Error  *Error          `json:"error,omitzero"`
}

// Status describes a running daemon.
type Status struct {
	Version  string    `json:"version"`
	Format   int       `json:"format"`
	PID      int       `json:"pid"`
	Started  time.Time `json:"started"`
	Socket   string    `json:"socket"`
	StateDir string    `json:"state_dir"`
	// Problems is empty while all is well.
	Problems []string `json:"problems"`

	Threads        int    `json:"threads"`
	InstructionSet string `json:"instruction_set"`
	// Device is what "auto" stands for, and DeviceReason why.
	Device       string   `json:"device"`
	DeviceReason string   `json:"device_reason"`
	Devices      []Device `json:"devices"`
	Cluster      string   `json:"cluster,omitzero"`

	Running    int `json:"running"`
	Queued     int `json:"queued"`
	Goroutines int `json:"goroutines"`

	search.Stats
	// MemoryBudget is the one in effect. MemoryNote says why, if that is less than the setting.
	MemoryBudget   int64  `json:"memory_budget"`
	MemoryNote     string `json:"memory_note,omitzero"`
	KnowledgeBytes int64  `json:"knowledge_bytes"`
	DiskBudget     int64  `json:"disk_budget"`
	JobsBytes      int64  `json:"jobs_bytes"`

	// Studies are the work in idle time, of which each may have StudyLimit.
	Studies    []search.Study  `json:"studies,omitzero"`
	StudyLimit search.Duration `json:"study_limit"`
}

// A Device is a Vulkan device.
type Device struct {
	Name     string `json:"name"`
	Software bool   `json:"software"`
	// Unusable says what it lacks, if anything.
	Unusable string `json:"unusable,omitzero"`
	// Speed is its rate of cycle expansion as a multiple of the CPU's, once measured.
	Speed float64 `json:"speed,omitzero"`
}

// A Measurement is the rate of one operation on one device.
type Measurement struct {
	Operation string `json:"operation"`
	Device    string `json:"device"`
	// PerSecond counts states, or pairs of them. BusBytes is what each cost in transfers.
	PerSecond float64 `json:"per_second"`
	BusBytes  float64 `json:"bus_bytes"`
}

// Settings are a daemon's, with the source of each.
type Settings struct {
	File   string         `json:"file,omitzero"`
	Values []config.Value `json:"settings"`
}

// Removed says what a drop or prune freed.
type Removed struct {
	Jobs  int   `json:"jobs,omitzero"`
	Bytes int64 `json:"bytes"`
	// Unshrunk says why the room of the deleted jobs could not be given back to the disk. New jobs reuse it.
	Unshrunk string `json:"unshrunk,omitzero"`
}

// Reloaded says what a reload read.
type Reloaded struct {
	File string `json:"file,omitzero"`
	// AtNextStart names the changed settings that a running daemon cannot take.
	AtNextStart []string `json:"at_next_start,omitzero"`
}

// Restored says where a restore put the database that it replaced.
type Restored struct {
	Replaced string `json:"replaced"`
}

// A Code says what kind of error it is.
type Code string

// The codes.
const (
	CodeInvalid     Code = "invalid"     // bad input, or past a limit on its size
	CodeNotFound    Code = "not_found"   // no such job or route
	CodeForbidden   Code = "forbidden"   // not this user's to do
	CodeBusy        Code = "busy"        // too many jobs or connections for now
	CodeCancelled   Code = "cancelled"   // the job was cancelled
	CodeInterrupted Code = "interrupted" // the daemon is stopping, or the connection was lost
	CodeFailed      Code = "failed"      // the daemon, the disk or the device
)

// An Error is the daemon's refusal or failure.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

func (e *Error) Error() string { return e.Message }

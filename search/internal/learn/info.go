package learn

import "time"

// LibraryInfo describes a puzzle's library.
type LibraryInfo struct {
	Puzzle       string    `json:"puzzle"`
	Fingerprint  string    `json:"fingerprint"`
	Combinations int       `json:"combinations"`
	Macros       int       `json:"macros"`
	DiskBytes    int64     `json:"disk_bytes"`
	LastUsed     time.Time `json:"last_used"`
}

// StoreInfo describes a goal-side store.
type StoreInfo struct {
	Puzzle      string `json:"puzzle"`
	Fingerprint string `json:"fingerprint"`
	Goal        string `json:"goal"`
	// States and Radius are those of the ball, and Growth its states per distance.
	States   int64   `json:"states"`
	Radius   int     `json:"radius"`
	Growth   []int64 `json:"growth"`
	Complete bool    `json:"complete"`
	// Paths is the number of stored answers.
	Paths       int       `json:"paths"`
	MemoryBytes int64     `json:"memory_bytes"`
	DiskBytes   int64     `json:"disk_bytes"`
	LastUsed    time.Time `json:"last_used"`
	// Record lists the methods that apply and how they did, for each scale of time.
	Record Record `json:"record"`
}

// A Record says how the methods have done on one goal. It has a Standings for each scale of time
// that was asked for, the shortest first. It is stored as JSON under the empty key.
type Record []Standings

// Standings compare the methods that apply, over the queries whose time limit was near Time.
type Standings struct {
	// Time is a power of ten of seconds.
	Time    time.Duration `json:"time_ns"`
	Queries int           `json:"queries"`
	// Extended means that a first query has had its extra time.
	Extended bool `json:"extended,omitzero"`
	// Ready means that the quick tables were built and the finders compared.
	Ready bool `json:"ready,omitzero"`
	// Prepared means that the same was done with all tables, on random states.
	Prepared bool `json:"prepared,omitzero"`
	// Methods has the leader first.
	Methods []Standing `json:"methods"`
}

// A Standing is one method's results. In a trial it runs on the same state as the leader, with the same effort.
// Only the trials with the greatest effort count, and only those with its present tables.
type Standing struct {
	Method string `json:"method"`
	// Answers counts the queries whose path it found, and Proofs those whose length it proved.
	Answers int `json:"answers"`
	Proofs  int `json:"proofs"`
	// Heats counts its trials, and Misses those of them in which it found no path. HeatRatio is the geometric mean
	// of its length over the leader's.
	Heats     int     `json:"heats"`
	Misses    int     `json:"misses"`
	HeatRatio float64 `json:"heat_ratio,omitzero"`
	// Finals and FinalRatio repeat Heats and HeatRatio, once the trials have had a good part of a query's time.
	Finals     int     `json:"finals"`
	FinalRatio float64 `json:"final_ratio,omitzero"`
	// Effort is the time that it had in each trial, and TriedAt the number of queries before the latest.
	Effort  time.Duration `json:"effort_ns,omitzero"`
	TriedAt int           `json:"tried_at,omitzero"`
	// Tables counts the finished builds that it could use.
	Tables int `json:"tables,omitzero"`
	// Helped means that it had other methods finish its paths.
	Helped bool `json:"helped,omitzero"`
}

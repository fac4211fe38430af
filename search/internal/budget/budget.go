// Package budget shares one memory limit among searches and what they have learned. Whoever is
// about to hold much memory takes it from a lease first, and does with less if that fails.
package budget

import (
	"errors"
	"sync/atomic"
)

// ErrMemory ends a search that cannot go on within the memory budget.
var ErrMemory = errors.New("the memory budget is used up")

// A Ledger is a memory limit. It is safe for concurrent use.
type Ledger struct {
	limit, used atomic.Int64
	// Reclaim frees something that can be rebuilt, and reports whether it found anything.
	// It must be set before the first lease is used.
	Reclaim func() bool
}

// SetLimit changes the limit. Leases keep what they hold.
func (l *Ledger) SetLimit(bytes int64) { l.limit.Store(bytes) }

// Limit returns the limit.
func (l *Ledger) Limit() int64 { return l.limit.Load() }

// Used returns what all leases hold.
func (l *Ledger) Used() int64 { return l.used.Load() }

// Settle reclaims memory until the ledger is within its limit, or nothing is left to reclaim.
func (l *Ledger) Settle() {
	for l.Used() > l.Limit() {
		if l.Reclaim == nil || !l.Reclaim() {
			return
		}
	}
}

// Lease returns an empty lease.
func (l *Ledger) Lease() *Lease { return &Lease{ledger: l} }

// A Lease is one holder's share of a ledger. It is safe for concurrent use.
type Lease struct {
	ledger *Ledger
	held   atomic.Int64
}

// Lease returns another empty lease on the same ledger.
func (l *Lease) Lease() *Lease { return l.ledger.Lease() }

// Take claims bytes, evicting stored knowledge if it must, and reports whether it got them.
func (l *Lease) Take(bytes int64) bool {
	for bytes > 0 && l.ledger.used.Add(bytes) > l.ledger.Limit() {
		l.ledger.used.Add(-bytes)
		if bytes+l.Held() > l.ledger.Limit() || l.ledger.Reclaim == nil || !l.ledger.Reclaim() {
			return false
		}
	}
	l.held.Add(max(0, bytes))
	return true
}

// TakeUpTo claims as much of want as it can, halving down to least, and returns what it got or 0.
func (l *Lease) TakeUpTo(want, least int64) int64 {
	for bytes := max(want, least); bytes >= max(1, least); bytes /= 2 {
		if l.Take(bytes) {
			return bytes
		}
	}
	return 0
}

// Resize makes the lease hold so many bytes in all, and reports whether it could.
func (l *Lease) Resize(bytes int64) bool {
	more := bytes - l.Held()
	if more < 0 {
		l.Charge(more)
	}
	return l.Take(more)
}

// Charge records memory that is in use already, whatever the limit. A negative amount gives it back.
func (l *Lease) Charge(bytes int64) {
	l.held.Add(bytes)
	l.ledger.used.Add(bytes)
}

// Held returns what the lease holds.
func (l *Lease) Held() int64 { return l.held.Load() }

// Limit returns the limit of the whole ledger.
func (l *Lease) Limit() int64 { return l.ledger.Limit() }

// Release gives everything back.
func (l *Lease) Release() { l.ledger.used.Add(-l.held.Swap(0)) }

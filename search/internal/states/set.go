package states

import (
	"bytes"
	"slices"

	"github.com/cayleyd/cayleyd/kernel"
)

// A Set holds whole states, numbered in the order of their arrival.
type Set struct {
	l     *kernel.Layout
	index index
	rows  kernel.Rows
}

// NewSet returns an empty set.
func NewSet(l *kernel.Layout) *Set { return &Set{l: l} }

// Len returns the number of states.
func (s *Set) Len() int { return s.index.count }

// Row returns state number id. It stays valid when the set grows.
func (s *Set) Row(id int) kernel.Rows { return s.l.Row(s.rows, id) }

// Rows returns all states, in order.
func (s *Set) Rows() kernel.Rows { return s.rows }

// Bytes returns the set's memory.
func (s *Set) Bytes() int64 { return int64(cap(s.rows) + 8*len(s.index.slots)) }

// Reserve makes room for more states.
func (s *Set) Reserve(more int) {
	s.index.reserve(more)
	s.rows = slices.Grow(s.rows, more*s.l.Stride())
}

// Find returns a state's number, or -1.
func (s *Set) Find(state kernel.Rows, hash uint64) int {
	_, id := s.index.find(hash, func(id int) bool { return bytes.Equal(s.Row(id), state) })
	return id
}

// Add reports whether the state is new.
func (s *Set) Add(state kernel.Rows, hash uint64) bool {
	s.index.reserve(1)
	slot, id := s.index.find(hash, func(id int) bool { return bytes.Equal(s.Row(id), state) })
	if id >= 0 {
		return false
	}
	s.index.put(slot, hash, s.Len())
	s.rows = append(s.rows, state...)
	return true
}

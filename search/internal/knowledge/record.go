package knowledge

import (
	"encoding/json"
	"slices"
	"time"
)

func cloneRecord(r Record) Record {
	r = slices.Clone(r)
	for i := range r {
		r[i].Methods = slices.Clone(r[i].Methods)
	}
	return r
}

func readRecord(archive Archive, shelf Shelf) Record {
	var record Record
	if value, ok := archive.Get(shelf, nil); !ok || json.Unmarshal(value, &record) != nil {
		return Record{}
	}
	return record
}

// Record returns a copy of the goal's record.
func (s *Goal) Record() Record {
	s.recording.Lock()
	defer s.recording.Unlock()
	return cloneRecord(s.heldRecord())
}

func (s *Goal) heldRecord() Record {
	if s.record == nil {
		s.record = readRecord(s.puzzle.cache.Archive, s.shelf(KindRecord))
	}
	return s.record
}

// UpdateRecord replaces the record by what change makes of it, in memory and in the archive.
func (s *Goal) UpdateRecord(change func(Record) Record) {
	s.recording.Lock()
	defer s.recording.Unlock()
	s.record = change(s.heldRecord())
	if value, err := json.Marshal(s.record); err == nil {
		put(s, KindRecord, nil, value)
	}
}

// AddSearched notes time that has gone into paths to the goal since it came into memory, and returns the sum.
func (s *Goal) AddSearched(d time.Duration) time.Duration {
	s.recording.Lock()
	defer s.recording.Unlock()
	s.searched += d
	return s.searched
}

// AddLent notes time that was lent to one build.
func (s *Goal) AddLent(build string, d time.Duration) {
	s.recording.Lock()
	defer s.recording.Unlock()
	s.lent[build] += d
}

// Lent returns the sum of that time, since the goal came into memory.
func (s *Goal) Lent(build string) time.Duration {
	s.recording.Lock()
	defer s.recording.Unlock()
	return s.lent[build]
}

// Edition counts, from 1, the changes that should make the puzzle's paths shorter: a clearly better leader for one
// of its goals, or better tables for one. It is the one number on the puzzle's own shelf of KindRecord.
func (s *Puzzle) Edition() int {
	if s.edition.Load() == 0 {
		value, _ := s.cache.Archive.Get(s.shelf(KindRecord), nil)
		d := Decoder{Rest: value}
		s.edition.CompareAndSwap(0, max(1, int64(d.Number())))
	}
	return int(s.edition.Load())
}

// NextEdition notes such a change.
func (s *Puzzle) NextEdition() {
	s.Edition()
	put(s, KindRecord, nil, AppendNumbers(nil, uint64(s.edition.Add(1))))
}

package knowledge

import "github.com/cayleyd/cayleyd/kernel"

// A goal keeps at most maxBookmarks, and those of at most maxBookmarkedBytes of states.
const maxBookmarks, maxBookmarkedBytes = 4096, 2 << 20

// TakeBookmark returns what the last search from a state has left for the next, or nil. No other search gets it.
func (s *Goal) TakeBookmark(start kernel.Rows) any {
	s.recording.Lock()
	defer s.recording.Unlock()
	mark := s.bookmarks[string(start)]
	delete(s.bookmarks, string(start))
	return mark
}

// KeepBookmark leaves something small for the next search from a state. It is only kept in memory.
func (s *Goal) KeepBookmark(start kernel.Rows, mark any) {
	s.recording.Lock()
	defer s.recording.Unlock()
	for other := range s.bookmarks {
		if len(s.bookmarks) < min(maxBookmarks, maxBookmarkedBytes/len(start)) {
			break
		}
		delete(s.bookmarks, other)
	}
	s.bookmarks[string(start)] = mark
}

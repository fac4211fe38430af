package learn

import (
	"slices"
	"time"
)

const (
	// maxWishes keeps a batch over hundreds of puzzles from leaving hundreds of builds behind.
	maxWishes = 4
	// A build takes a core from searches, so it waits until none has run for quietTime, or its
	// side has been searched for earnedTime and is likely to be searched more.
	quietTime, earnedTime = 50 * time.Millisecond, 2 * time.Second
)

// Wish asks for a modest ball in the background for the side that a search has leant on, after it
// took so long.
func (s *Side) Wish(searched time.Duration) {
	c := s.site.cache
	if c.private || s.Ball().Complete || s.Ball().Bytes() > s.ModestBytes()/4 || s.busy.Add(int64(searched)) < 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.wishes = append(slices.DeleteFunc(c.wishes, func(w *Side) bool { return w == s }), s)
	c.wishes = slices.Delete(c.wishes, 0, max(0, len(c.wishes)-maxWishes))
	if !c.building {
		c.building = true
		c.work.Go(c.grantWishes)
	}
}

func (c *Cache) grantWishes() {
	tick := time.NewTicker(quietTime / 2)
	defer tick.Stop()
	for {
		select {
		case <-c.closing.Done():
			return
		case <-tick.C:
		}
		s, more := c.nextWish()
		if !more {
			return
		}
		if s == nil {
			continue
		}
		s.busy.Store(-1 << 62) // once is enough, whatever comes of it
		done := make(chan struct{})
		c.background(&s.holding, func() {
			defer close(done)
			_, err := s.Grow(s.wanted, s.ModestBytes(), 1, func(int64) {})
			c.note("building", s.shelf(KindBall), err)
		})
		<-done
	}
}

// nextWish takes the latest wish that is due, if any, and reports whether there were wishes at all.
func (c *Cache) nextWish() (due *Side, more bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.wishes = slices.DeleteFunc(c.wishes, func(w *Side) bool { return w.dropped.Load() || w.busy.Load() < 0 })
	quiet := c.visits == 0 && time.Since(c.lastUse) >= quietTime
	for _, w := range c.wishes {
		if quiet || time.Duration(w.busy.Load()) >= earnedTime {
			due = w
		}
	}
	c.building = len(c.wishes) > 0
	return due, c.building
}

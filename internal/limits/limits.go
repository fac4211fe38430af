// Package limits says how large a puzzle may be, and how much of a user's text a message repeats.
package limits

import (
	"fmt"
	"strings"
)

const (
	// MaxPoints and MaxMoves bound a definition.
	MaxPoints, MaxMoves = 16384, 65535
	// MaxEntries bounds points times moves, which is what a puzzle costs in memory.
	MaxEntries = 1 << 24
)

// CheckSize returns an error if a puzzle of so many points and moves would pass a limit.
func CheckSize(points, moves int) error {
	switch {
	case points < 1 || points > MaxPoints:
		return fmt.Errorf("the puzzle has %d points; the limit is 1 to %d", points, MaxPoints)
	case moves > MaxMoves:
		return fmt.Errorf("the puzzle has %d moves; the limit is %d", moves, MaxMoves)
	case points*moves > MaxEntries:
		return fmt.Errorf("the puzzle has %d moves of %d points; the limit on their product is %d",
			moves, points, MaxEntries)
	}
	return nil
}

// Clip shortens a user's text for a message.
func Clip(text string) string {
	const most = 24
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

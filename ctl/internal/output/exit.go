package output

import (
	"errors"
	"fmt"

	"github.com/cayleyd/cayleyd/search"
)

// An ExitStatus is an error whose message has been given already.
type ExitStatus int

// The statuses other than 0.
const (
	ExitFailure     ExitStatus = 1
	ExitBadInput    ExitStatus = 2
	ExitUnreachable ExitStatus = 3
	ExitGaveUp      ExitStatus = 4
	ExitInterrupted ExitStatus = 130
)

func (s ExitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// ExitFor returns nil for a solved search.
func ExitFor(status search.Status) error {
	switch status {
	case search.Invalid:
		return ExitBadInput
	case search.Unreachable:
		return ExitUnreachable
	case search.GaveUp:
		return ExitGaveUp
	}
	return nil
}

// IsFinished holds if a command did its work, whatever its exit status.
func IsFinished(err error) bool {
	_, isStatus := errors.AsType[ExitStatus](err)
	return err == nil || isStatus
}

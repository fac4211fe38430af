package output

import (
	"fmt"
	"os"
)

// Say writes a line for the user that is not a result.
func Say(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

// Note tells the user how the input was read, unless there is nothing to tell.
func Note(text string) {
	if text != "" {
		Say("Note: %s.", text)
	}
}

package ctl

import (
	"fmt"
	"time"

	"github.com/cayleyd/cayleyd/search"
)

// studyRows says what the daemon does in idle time, with at most limit for each puzzle.
func studyRows(studies []search.Study, limit time.Duration) (rows []string) {
	if limit == 0 {
		return []string{cells("study", "off")}
	}
	for _, s := range studies {
		rows = append(rows, cells("study", s.Puzzle+": "+studyText(s, limit)))
	}
	if rows == nil {
		return []string{cells("study", "nothing to do")}
	}
	return rows
}

func studyText(s search.Study, limit time.Duration) string {
	spent := (time.Duration(s.SpentMS) * time.Millisecond).Round(time.Second)
	text := fmt.Sprintf("waiting, after %v of %v", spent, limit)
	switch {
	case s.Step != "":
		text = fmt.Sprintf("%s, after %v of %v", s.Step, spent, limit)
	case s.Done:
		text = fmt.Sprintf("done in %v", spent)
	case spent >= limit:
		text = fmt.Sprintf("stopped at its limit of %v; prepare would go on", limit)
	}
	switch {
	case s.After == 0:
		return text
	case s.Before == 0:
		return fmt.Sprintf("%s; a random state that got no path takes %d", text, s.After)
	}
	return fmt.Sprintf("%s; a random state went from %d to %d", text, s.Before, s.After)
}

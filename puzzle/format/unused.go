package format

import (
	"slices"
	"strings"
)

// goalWords are in the names of columns that may have been meant to say what a row asks for.
var goalWords = []string{"goal", "gaol", "target", "solved", "final", "dest", "wild"}

// Unused returns the names of the row's fields that mean nothing to a reader. A spreadsheet often has
// columns for other purposes, so of those it returns only the ones that sound like a goal.
func (r Row) Unused() (names []string) {
	if r.source.columns == nil {
		return nil
	}
	for i, name := range r.source.names {
		if r.source.roles[i] != ignored || name == "name" || slices.Contains(indexNames, name) {
			continue
		}
		soundsLikeGoal := name == "to" || name == "end" || name == "end_state" ||
			slices.ContainsFunc(goalWords, func(word string) bool { return strings.Contains(name, word) })
		if soundsLikeGoal || r.source.object != "" {
			names = append(names, name)
		}
	}
	return names
}

package tables

import (
	"slices"
	"strings"
)

// goalWords are in the names of columns that may have been meant to say what a row asks for.
var goalWords = []string{"goal", "gaol", "target", "solved", "final", "dest", "wild"}

// Unused returns the names of the row's fields that mean nothing to a reader: those that sound like a goal,
// and the others. A spreadsheet often has columns for other purposes, so only JSON has others.
func (r Row) Unused() (likeGoal, others []string) {
	if r.source.columns == nil {
		return nil, nil
	}
	for i, name := range r.source.names {
		if r.source.roles[i] != ignored || name == "name" || slices.Contains(indexNames, name) {
			continue
		}
		soundsLikeGoal := name == "to" || name == "end" || name == "end_state" ||
			slices.ContainsFunc(goalWords, func(word string) bool { return strings.Contains(name, word) })
		switch {
		case soundsLikeGoal:
			likeGoal = append(likeGoal, name)
		case r.source.object != "":
			others = append(others, name)
		}
	}
	return likeGoal, others
}

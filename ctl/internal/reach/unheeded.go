package reach

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// unheeded returns the keys that this run sets, and for which a running daemon has another value.
func unheeded(ours *config.Config, theirs api.Settings) (keys []string) {
	for _, our := range ours.Values {
		differs := func(their config.Value) bool { return their.Key == our.Key && their.Value != our.Value }
		if our.Source != config.FromDefault && our.Key != "socket" && slices.ContainsFunc(theirs.Values, differs) {
			keys = append(keys, our.Key)
		}
	}
	return keys
}

// NoteUnheeded says which of this run's settings a running daemon does not use, if any.
func (f *Finder) NoteUnheeded(ours *config.Config, theirs api.Settings) {
	keys := unheeded(ours, theirs)
	if ours.File != "" && !sameFile(ours.File, theirs.File) {
		f.sayOnce(fmt.Sprintf("Note: the running daemon does not use %s; it read %s. "+
			"A daemon takes its file when it starts, and `cayleyctl stop` ends this one.",
			ours.File, cmp.Or(theirs.File, "no file")))
	} else if len(keys) > 0 {
		f.sayOnce(fmt.Sprintf("Note: the running daemon does not use your value of %s. "+
			"`cayleyctl reload` has it read its file again; variables only count when it starts.",
			strings.Join(keys, ", ")))
	}
}

func sameFile(one, other string) bool {
	oneInfo, oneErr := os.Stat(one)
	otherInfo, otherErr := os.Stat(other)
	return oneErr == nil && otherErr == nil && os.SameFile(oneInfo, otherInfo)
}

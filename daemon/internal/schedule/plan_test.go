package schedule

import (
	"errors"
	"testing"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/puzzle"
)

func TestBadInputIsRefusedBeforeThereIsAJob(t *testing.T) {
	const unlisted = `{"puzzle":"signed-reversals:500"}`
	for kind, request := range map[api.Kind]string{
		api.KindGrowth:  unlisted,
		api.KindLibrary: unlisted,
		api.KindPrepare: `{"puzzle":"lrx:5","total_time":"100000h"}`,
	} {
		_, err := new(Scheduler).plan(kind, []byte(request))
		if _, refused := errors.AsType[*puzzle.InputError](err); !refused {
			t.Errorf("%s %s: got %v", kind, request, err)
		}
	}
}

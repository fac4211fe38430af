package weigh

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/puzzle"
)

const plenty = 1 << 30

func list(item string, count int) string { return "[" + strings.Repeat(item+",", count-1) + item + "]" }

func TestAFieldMayReachItsLimitAndNotPassIt(t *testing.T) {
	for _, c := range []struct {
		request, item string
		most          int
		refusal       string
	}{
		{`{"start":%s}`, "1", 16384, "start has more than 16384 labels"},
		{`{"puzzle":"lrx","FROM" : %s}`, `"a,\"]"`, 16384, "from has more than 16384 labels"},
		{`{"\u0073tart":%s}`, "1", 16384, "start has more than 16384 labels"},
		{`{"goals":[[1],%s]}`, "1", 16384, "state 2 of the request's goals has more than 16384 labels"},
		{`{"goals":%s}`, "[1,2]", 10000, "goals has more than 10000 states"},
		{`{"waypoints":%s}`, `"1 2"`, 10000, "waypoints has more than 10000 states"},
		{`{"puzzle":{"moves":[{"name":"a","perm":%s}]}}`, "0", 16384, "perm has more than 16384 points"},
		{`{"types":{"t":{"moves":%s}}}`, `{"name":"a"}`, 65535, "moves has more than 65535 entries"},
		{`{"import":{"macros":%s}}`, "{}", 1_000_000, "macros has more than 1000000 entries"},
	} {
		if err := Check(fmt.Appendf(nil, c.request, list(c.item, c.most)), plenty); err != nil {
			t.Errorf("%s at its limit: %v", c.request, err)
		}
		err := Check(fmt.Appendf(nil, c.request, list(c.item, c.most+1)), plenty)
		if err == nil || !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%s past its limit: got %v, want %q", c.request, err, c.refusal)
		}
	}
}

func TestTheWholeMustFitInMemory(t *testing.T) {
	for _, request := range []string{
		`{"goals":` + list(list("1", 1000), 100) + `}`,
		`{"goals":` + list(`"[1 .. 9999]"`, 10) + `}`,
		`{"word":` + list(`"L"`, 100_000) + `}`,
		`{"jobs":` + list(`""`, 100_000) + `}`,
	} {
		if err := Check([]byte(request), 1<<20); err == nil || !strings.Contains(err.Error(), "budget of 1.0 MiB") {
			t.Errorf("%.30s in little memory: got %v", request, err)
		}
		if err := Check([]byte(request), plenty); err != nil {
			t.Errorf("%.30s in much memory: %v", request, err)
		}
	}
}

func TestOnlyAWordMayBeALongText(t *testing.T) {
	long := strings.Repeat("L ", maxText)
	for request, refusal := range map[string]string{
		`{"start":"%s"}`:  "start is longer than the limit of 16384 labels",
		`{"puzzle":"%s"}`: "puzzle has a text longer",
		`{"%s":1}`:        "body has a text longer",
		`{"word":["%s"]}`: "<nil>",
	} {
		if err := Check(fmt.Appendf(nil, request, long), plenty); !strings.Contains(fmt.Sprint(err), refusal) {
			t.Errorf("%s: got %v, want %q", request, err, refusal)
		}
	}
}

func FuzzCheck(f *testing.F) {
	for _, seed := range []string{`{"start":[1,"a\""],"goals":["1 2",[2,1]]}`, `]],{[,"`, `{"goal":{{"\`, `{,"start"}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, request []byte) {
		err := Check(request, plenty)
		if _, refused := errors.AsType[*puzzle.InputError](err); err != nil && !refused {
			t.Errorf("got %v", err)
		}
		if err != nil && len(request) < maxDepth && json.Valid(request) {
			t.Errorf("a small request is refused: %v", err)
		}
	})
}

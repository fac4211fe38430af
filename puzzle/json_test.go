package puzzle

import (
	"encoding/json"
	"runtime"
	"strings"
	"testing"
)

func TestStatesInJSON(t *testing.T) {
	for text, want := range map[string]string{
		`[1,"*","*"]`: "1 * *", `["a,b]", -2.0]`: "a,b] -2.0", `{"1": 0, "0": 1}`: "1 0", `[2.0, 1]`: "2 1",
		`["−1", "２"]`: "-1 2",
		`[1, true]`:   "", `[1, [2]]`: "", `[1, null]`: "", `{}`: "",
	} {
		var state State
		if err := json.Unmarshal([]byte(text), &state); (err != nil) != (want == "") || err == nil && state.String() != want {
			t.Errorf("%s: got %q, %v; want %q", text, state, err, want)
		}
	}
}

func TestHugeJSONIsRefusedBeforeItIsDecoded(t *testing.T) {
	list := func(member string) string { return "[" + strings.Repeat(member+",", 999_999) + member + "]" }
	for text, want := range map[string]string{
		`{"goal":` + list("1") + `}`:                    "1000000 labels; the limit is 16384",
		`{"moves":[{"perm":` + list("1") + `}]}`:        "1000000 points",
		`{"moves":` + list("{}") + `}`:                  "1000000 moves",
		`{"moves":[],"rotations":` + list("null") + `}`: "1000000 moves",
	} {
		data := []byte(text)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := json.Unmarshal(data, new(Definition))
		runtime.ReadMemStats(&after)
		if spent := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) ||
			spent > 1<<20 {
			t.Errorf("%.30s: got %v after %d bytes, want %q", text, err, spent, want)
		}
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(`[1,"*","a\\",",{"b":[2,3]}]`)
	f.Add(`{"moves":[{"name":"a","perm":[1,0]}],"goal":{"0":"x","1":"y"}}`)
	f.Fuzz(func(t *testing.T, text string) {
		data := []byte(strings.Trim(text, " \t\r\n"))
		_ = json.Unmarshal(data, new(State)) // these must only not panic
		_ = json.Unmarshal(data, new(Definition))
		var members []json.RawMessage
		if json.Unmarshal(data, &members) == nil && countMembers(data) != len(members) {
			t.Fatalf("counted %d members of %d", countMembers(data), len(members))
		}
	})
}

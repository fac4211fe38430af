package e2e

import (
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/search"
)

// answers posts a body as it stands, and checks that the answer has some texts.
func (s *site) answers(route, body string, texts ...string) {
	s.Helper()
	dial := func(ctx context.Context, _, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "unix", s.socket)
	}
	client := http.Client{Transport: &http.Transport{DialContext: dial, DisableKeepAlives: true}}
	url := "http://cayleyd/v1/" + route
	request := must(http.NewRequestWithContext(s.Context(), http.MethodPost, url, strings.NewReader(body)))
	response, err := client.Do(request)
	if err != nil {
		s.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	answer := string(must(io.ReadAll(response.Body)))
	for _, text := range texts {
		if !strings.Contains(answer, text) {
			s.Errorf("%s with %.60s: got %.2000s, want %q", route, body, answer, text)
		}
	}
}

func TestPruneDeletesOnlyWhatItIsAskedTo(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	var ids []string
	for range 3 {
		ids = append(ids, must(s.Solve(t.Context(), ring(6, 1, search.Options{}), nil)).Job)
	}
	s.answers("jobs/prune", `{"jobs":[]}`, `{"bytes":0}`)
	s.answers("jobs/prune", `{"jobs":[],"older_than":"1ns"}`, `{"bytes":0}`)
	for _, body := range []string{
		" null\n", "", `{"jobs":null}`, `{"jobs":"all"}`, `{"older_than":-1}`, `{"older_than":null}`,
	} {
		s.answers("jobs/prune", body, `"code":"invalid"`)
	}
	s.answers("jobs/prune", `{"jobs":["`+strings.ToUpper(ids[0])+`"]}`, `"jobs":1`)
	if left := must(s.Jobs(t.Context(), 0)); len(left) != 2 {
		t.Errorf("%d jobs are left, want 2", len(left))
	}
	if said := s.ctl("job", "prune", "--all"); !strings.Contains(said, "deleted 2 jobs") {
		t.Errorf("prune --all says %q", said)
	}
}

func TestEveryRouteCountsBeforeItDecodes(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	labels := "[" + strings.Repeat("1,", 100_000) + "1]"
	for _, route := range []string{
		"solve", "shorten", "route", "batch", "prepare", "growth", "library", "devices/measure",
		"libraries/show", "libraries/drop", "stores/export", "stores/drop", "jobs/prune",
	} {
		s.answers(route, "null", "cannot be a JSON null")
		s.answers(route, `{"puzzle":{"goal":`+labels+`}}`, "goal has more than 16384 labels")
	}
	s.answers("libraries/show", `{"puzzle":"lrx:5","limit":-1}`, "limit is -1")
	s.answers("solve?detach=yes", `{"puzzle":"lrx","start":[2,1,3]}`, "must be true or false")
	s.answers("batch", `{"puzzle":"lrx"}`+"\n"+`{"start":`+labels+`,"id":"large"}`+"\n"+`{"id":"small","start":[2,1,3]}`,
		`"id":"large","status":"invalid"`, "start has more than 16384 labels", `"id":"small","status":"solved"`)
}

func TestARowMayHaveAGoalAndIsToldOfOtherFields(t *testing.T) {
	t.Parallel()
	s := newSite(t).start()
	const header = `{"puzzle":"lrx"}` + "\n"
	s.answers("batch", header+`{"start":[1,2,3,4],"goal":[2,3,4,1],"target":1}`, `"path":["L"]`, `ignored: \"target\""`)
	s.answers("batch", header+`{"start":[1,2,3],"goal":[2,3,1],"goals":[[1,2,3]]}`, "both goal and goals")
}

package server

import (
	"fmt"
	"net/http"
	"net/http/pprof"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/schedule"
)

// routes is the table of routes, with one more for each kind of job.
func (s *Server) routes() map[string]handler {
	table := map[string]handler{
		"GET /v1/status":            answer(s.status),
		"GET /v1/config":            answer(s.settings),
		"POST /v1/reload":           adminOnly("reload the settings", answer(s.reload)),
		"POST /v1/stop":             adminOnly("stop the daemon", s.stop),
		"POST /v1/devices/measure":  withBody(s, s.measureDevices),
		"GET /v1/jobs":              answer(s.listJobs),
		"GET /v1/jobs/{id}":         answer(s.showJob),
		"GET /v1/jobs/{id}/events":  s.watchJob,
		"GET /v1/jobs/{id}/rows":    s.listRows,
		"POST /v1/jobs/{id}/cancel": answer(s.cancelJob),
		"POST /v1/jobs/prune":       withBody(s, s.pruneJobs),
		"GET /v1/libraries":         answer(s.listLibraries),
		"POST /v1/libraries/show":   withBody(s, s.showLibrary),
		"POST /v1/libraries/drop":   adminOnly("drop data", withBody(s, dropper(s.Engine.DropLibraries))),
		"GET /v1/stores":            answer(s.listStores),
		"POST /v1/stores/export":    s.exportStore,
		"POST /v1/stores/drop":      adminOnly("drop data", withBody(s, dropper(s.Engine.DropStores))),
		"GET /v1/backup":            adminOnly("take a backup", s.backup),
		"POST /v1/restore":          adminOnly("restore a backup", answer(s.restore)),
		"GET /metrics":              plain(s.Metrics.ServeHTTP),
		"GET /debug/pprof/":         adminOnly("profile the daemon", plain(pprof.Index)),
		"GET /debug/pprof/profile":  adminOnly("profile the daemon", plain(pprof.Profile)),
		"GET /debug/pprof/trace":    adminOnly("profile the daemon", plain(pprof.Trace)),
		"/": func(_ http.ResponseWriter, r *http.Request) error {
			message := fmt.Sprintf("cayleyd %s has no route %s %.100s", api.Version(), r.Method, r.URL.Path)
			return &api.Error{Code: api.CodeNotFound, Message: message}
		},
	}
	for kind := range schedule.Kinds() {
		table["POST /v1/"+string(kind)] = s.submit(kind)
	}
	return table
}

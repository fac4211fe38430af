package daemon

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/cayleyd/cayleyd/daemon/api"
)

type metrics struct {
	handler  http.Handler
	jobs     *prometheus.CounterVec
	duration *prometheus.HistogramVec
}

func newMetrics(health func() api.Status) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector())
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	factory := promauto.With(registry)
	gauge := func(name, help string, read func(api.Status) int64) {
		factory.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help},
			func() float64 { return float64(read(health())) })
	}
	counter := func(name, help string, read func(api.Status) int64) {
		factory.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help},
			func() float64 { return float64(read(health())) })
	}
	gauge("cayleyd_jobs_running", "Jobs that are running.",
		func(s api.Status) int64 { return int64(s.Running) })
	gauge("cayleyd_jobs_queued", "Jobs that wait for their turn.",
		func(s api.Status) int64 { return int64(s.Queued) })
	gauge("cayleyd_problems", "Problems that status reports.",
		func(s api.Status) int64 { return int64(len(s.Problems)) })
	gauge("cayleyd_memory_bytes", "Memory held by searches and knowledge.",
		func(s api.Status) int64 { return s.MemoryBytes })
	gauge("cayleyd_knowledge_bytes", "Knowledge on disk.",
		func(s api.Status) int64 { return s.KnowledgeBytes })
	gauge("cayleyd_jobs_bytes", "Jobs on disk.",
		func(s api.Status) int64 { return s.JobsBytes })
	counter("cayleyd_queries_total", "Paths asked for, rows and legs included.",
		func(s api.Status) int64 { return s.Queries })
	counter("cayleyd_queries_answered_total", "Paths that were stored already.",
		func(s api.Status) int64 { return s.Answered })
	return &metrics{
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		jobs: factory.NewCounterVec(prometheus.CounterOpts{
			Name: "cayleyd_jobs_total", Help: "Jobs that have ended.",
		}, []string{"kind", "state"}),
		duration: factory.NewHistogramVec(prometheus.HistogramOpts{
			Name: "cayleyd_job_seconds", Help: "Time from a job's acceptance to its end.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 12),
		}, []string{"kind"}),
	}
}

// count takes a job that has ended.
func (m *metrics) count(job api.Job) {
	m.jobs.WithLabelValues(string(job.Kind), string(job.State)).Inc()
	m.duration.WithLabelValues(string(job.Kind)).Observe(job.Finished.Sub(job.Created).Seconds())
}

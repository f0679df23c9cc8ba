package tiler

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are those of one Server. No label comes from a URL, so they are bounded.
type metrics struct {
	handler  http.Handler
	requests *prometheus.CounterVec
	latency  *prometheus.HistogramVec
	renders  prometheus.Histogram
}

func newMetrics(s *Server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(prometheus.WrapRegistererWithPrefix("densitile_", registry))
	counter := func(name, help string, value func() int64) {
		with.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	gauge := func(name, help string, value func() int64) {
		with.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value()) })
	}
	counter("cache_hits_total", "Tiles served from the cache.", s.tiles.hits.Load)
	counter("cache_misses_total", "Tiles that were not in the cache.", s.tiles.misses.Load)
	counter("renders_total", "Tiles rendered.", s.tiles.renders.Load)
	counter("reload_failures_total", "Changed files that could not be loaded.", s.loader.failures.Load)
	gauge("cache_bytes", "The size of the tile cache.", func() int64 { return int64(s.tiles.size()) })
	gauge("renders_running", "Requests that are computing.", func() int64 { return int64(len(s.gate.working)) })
	gauge("renders_waiting", "Requests that wait to compute.", s.gate.waiting.Load)
	gauge("datasets", "Datasets served.", func() int64 { return int64(len(s.Datasets())) })

	seconds := prometheus.ExponentialBuckets(0.00025, 2.5, 12)
	return &metrics{
		handler:  promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests: with.NewCounterVec(prometheus.CounterOpts{Name: "requests_total", Help: "Requests answered."}, []string{"route", "code"}),
		latency:  with.NewHistogramVec(prometheus.HistogramOpts{Name: "request_duration_seconds", Help: "Time to answer.", Buckets: seconds}, []string{"route"}),
		renders:  with.NewHistogram(prometheus.HistogramOpts{Name: "render_duration_seconds", Help: "Time to draw and encode a tile.", Buckets: seconds}),
	}
}

// observer returns the function that counts a request of a route.
func (m *metrics) observer(route string) func(status int, took time.Duration) {
	latency, served := m.latency.WithLabelValues(route), m.requests.WithLabelValues(route, "200")
	return func(status int, took time.Duration) {
		latency.Observe(took.Seconds())
		if status == http.StatusOK {
			served.Inc()
		} else {
			m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
		}
	}
}

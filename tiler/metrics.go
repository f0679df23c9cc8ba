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

// metrics are the Prometheus metrics of one Server. No label comes from a URL, so their number is bounded.
type metrics struct {
	handler       http.Handler
	requests      *prometheus.CounterVec
	requestTimes  *prometheus.HistogramVec
	renderingTime prometheus.Histogram
}

// knownStatuses have a series for each route from the start, since a rate misses the first count of a new series.
var knownStatuses = []int{
	http.StatusOK,
	http.StatusNotModified,
	http.StatusBadRequest,
	http.StatusNotFound,
	statusAbandoned,
	http.StatusInternalServerError,
	http.StatusServiceUnavailable,
	http.StatusGatewayTimeout,
}

// bucketsTo returns bounds in seconds that run from a quarter of a millisecond to a deadline.
func bucketsTo(deadline time.Duration) []float64 {
	const shortest, growth = 0.00025, 2.5
	var bounds []float64
	for bound := shortest; bound < deadline.Seconds(); bound *= growth {
		bounds = append(bounds, bound)
	}
	return append(bounds, deadline.Seconds())
}

func newMetrics(s *Server) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector())
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	factory := promauto.With(prometheus.WrapRegistererWithPrefix("densitile_", registry))
	registerState(factory, s)
	durationBuckets := bucketsTo(s.options.Timeout)

	return &metrics{
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}),
		requests: factory.NewCounterVec(prometheus.CounterOpts{
			Name: "requests_total",
			Help: "Requests answered.",
		}, []string{"route", "code"}),
		requestTimes: factory.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "request_duration_seconds",
			Help:    "Time to answer.",
			Buckets: durationBuckets,
		}, []string{"route"}),
		renderingTime: factory.NewHistogram(prometheus.HistogramOpts{
			Name:    "render_duration_seconds",
			Help:    "Time to draw and encode a tile.",
			Buckets: durationBuckets,
		}),
	}
}

// registerState adds the numbers that the parts of a server keep for themselves. They are read at each scrape.
func registerState(factory promauto.Factory, s *Server) {
	counter := func(name, help string, value func() int64) {
		options := prometheus.CounterOpts{Name: name, Help: help}
		factory.NewCounterFunc(options, func() float64 { return float64(value()) })
	}
	gauge := func(name, help string, value func() int64) {
		options := prometheus.GaugeOpts{Name: name, Help: help}
		factory.NewGaugeFunc(options, func() float64 { return float64(value()) })
	}
	counter("cache_hits_total", "Tiles served from the cache.", s.tiles.hits.Load)
	counter("cache_misses_total", "Tiles that were not in the cache.", s.tiles.misses.Load)
	counter("renders_total", "Tiles rendered.", s.tiles.renders.Load)
	counter("reload_failures_total", "Files that could not be loaded, or were found damaged.", s.loader.Failures)
	gauge("cache_bytes", "The size of the tile cache.", func() int64 { return int64(s.tiles.size()) })
	gauge("renders_running", "Requests that are computing.", s.gate.Running)
	gauge("renders_waiting", "Requests that wait to compute.", s.gate.Waiting)
	gauge("datasets", "Datasets served.", func() int64 { return int64(len(s.Datasets())) })
}

// observer returns the function that counts and times a request to a route. Looking up labels is slow beside
// serving a cached tile, so those of a successful request are looked up here, once.
func (m *metrics) observer(route string) func(status int, took time.Duration) {
	times := m.requestTimes.WithLabelValues(route)
	for _, status := range knownStatuses {
		m.requests.WithLabelValues(route, strconv.Itoa(status))
	}
	successes := m.requests.WithLabelValues(route, strconv.Itoa(http.StatusOK))
	return func(status int, took time.Duration) {
		times.Observe(took.Seconds())
		if status == http.StatusOK {
			successes.Inc()
			return
		}
		m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	}
}

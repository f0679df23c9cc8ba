package tiler_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

// slowFigure takes many seconds.
const slowFigure = "/tiles/trees/slow/figure.gif?width=4000&bbox=-180,-50,180,50"

// serveSlow serves a cloud of points, with a style called slow.
func serveSlow(t *testing.T, options tiler.Options) *tiler.Server {
	t.Helper()
	path := kit.Build(t, kit.Cloud(1, 5000), 8)
	options.Styles = filepath.Dir(path)
	replace(t, options.Styles+"/slow.json", []byte(`{"smooth": {"radius": 32}, "compose": {"mix": "time"}}`))
	return serve(t, options, path)
}

func hasMetric(server http.Handler, line string) bool {
	return strings.Contains(get(server, "/metrics").Body.String(), "\ndensitile_"+line+"\n")
}

func TestTilesAndFirstScalesGoAheadOfFigures(t *testing.T) {
	for _, slots := range []int{1, 2} {
		server := serveSlow(t, tiler.Options{MaxRenders: slots})
		ctx, leave := context.WithCancel(t.Context())
		var figures sync.WaitGroup
		for range 4 {
			figures.Go(func() {
				w := httptest.NewRecorder()
				server.ServeHTTP(w, httptest.NewRequestWithContext(ctx, http.MethodGet, slowFigure, nil))
				if w.Code != 499 {
					t.Errorf("%d slots: a figure ended before the tiles did, with %d %.200q", slots, w.Code, w.Body)
				}
			})
		}
		eventually(t, "three figures wait", func() bool { return hasMetric(server, "renders_waiting 3") })
		for _, url := range []string{"/tiles/trees/default/0/0/0.png", "/tiles/trees/hex/1/1/0.png", "/datasets/trees/counts"} {
			if w := get(server, url); w.Code != http.StatusOK {
				t.Errorf("%d slots: %s: %d", slots, url, w.Code)
			}
		}
		leave()
		figures.Wait()
		if !hasMetric(server, "renders_running 0") || !hasMetric(server, `requests_total{code="499",route="figure"} 4`) {
			t.Errorf("%d slots: work goes on, or was miscounted", slots)
		}
	}
}

func TestTheDeadlineStopsTheWorkAndIsLoggedAndCounted(t *testing.T) {
	for url, c := range map[string]struct {
		route   string
		timeout time.Duration
	}{
		slowFigure:                        {"figure", 100 * time.Millisecond},
		"/tiles/trees/slow/3/4/3.png":     {"tile", time.Nanosecond},
		"/tiles/trees/slow/legend.json":   {"legend", time.Nanosecond},
		"/datasets/trees/counts?by=shade": {"counts", time.Nanosecond},
	} {
		var log journal
		server := serveSlow(t, tiler.Options{Timeout: c.timeout, Logger: log.logger()})
		w := get(server, url)
		if w.Code != http.StatusGatewayTimeout || !strings.Contains(w.Body.String(), "--timeout") || !log.has("status=504") {
			t.Errorf("%s: %d %.200q", url, w.Code, w.Body)
		}
		if !hasMetric(server, "renders_running 0") || !hasMetric(server, `requests_total{code="504",route="`+c.route+`"} 1`) {
			t.Errorf("%s: work goes on, or was miscounted", url)
		}
	}
}

func TestMetricsHaveSeriesFromTheStartAndBucketsToTheDeadline(t *testing.T) {
	server := serve(t, tiler.Options{Timeout: 90 * time.Second})
	for _, line := range []string{
		`requests_total{code="500",route="tile"} 0`, `requests_total{code="503",route="counts"} 0`, `requests_total{code="504",route="figure"} 0`,
		`request_duration_seconds_bucket{route="figure",le="90"} 0`, `render_duration_seconds_bucket{le="90"} 0`,
	} {
		if !hasMetric(server, line) {
			t.Error("the metrics lack", line)
		}
	}
}

// send writes a request on a new connection to a server.
func send(t *testing.T, server *httptest.Server, request string) *net.TCPConn {
	t.Helper()
	conn, err := net.DialTCP("tcp", nil, server.Listener.Addr().(*net.TCPAddr))
	kit.Check(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = fmt.Fprint(conn, request)
	kit.Check(t, err)
	return conn
}

func receive(t *testing.T, conn net.Conn) (status int, body string) {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	kit.Check(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	kit.Check(t, err)
	return response.StatusCode, string(text)
}

func TestAClientThatHalfClosesGetsItsTileAndOneThatLeavesStopsItsWork(t *testing.T) {
	tiles := serveSlow(t, tiler.Options{})
	server := httptest.NewServer(tiles)
	defer server.Close()
	const tile = "/tiles/trees/default/2/1/1.png"
	conn := send(t, server, "GET "+tile+" HTTP/1.1\r\nHost: here\r\n\r\n")
	kit.Check(t, conn.CloseWrite())
	if status, body := receive(t, conn); status != http.StatusOK || body != get(tiles, tile).Body.String() {
		t.Errorf("got %d %.100q", status, body)
	}

	kit.Check(t, send(t, server, "GET "+slowFigure+" HTTP/1.1\r\nHost: here\r\n\r\n").Close())
	eventually(t, "the figure is given up", func() bool { return hasMetric(tiles, `requests_total{code="499",route="figure"} 1`) })
}

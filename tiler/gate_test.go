package tiler

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"runtime"
	"testing"

	"github.com/densitile/densitile/internal/gate"
	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler/internal/catalog"
)

func TestPastTheQueueTheAnswerIs503AndAnAbandonedRequestLeavesIt(t *testing.T) {
	s, err := Open([]string{kit.Build(t, kit.Cloud(1, 10), 8)}, Options{MaxRenders: 1, MaxQueue: 1, Logger: slog.New(slog.DiscardHandler)})
	kit.Check(t, err)
	defer s.Close()
	ask := func(ctx context.Context, url string) *httptest.ResponseRecorder {
		w := httptest.NewRecorder()
		s.ServeHTTP(w, httptest.NewRequestWithContext(ctx, http.MethodGet, url, nil))
		return w
	}
	ask(t.Context(), "/tiles/trees/default.json")
	for range 2 {
		go s.gate.Do(t.Context(), gate.Quick, func(ctx context.Context) error { <-ctx.Done(); return nil }) //nolint:errcheck // It holds a slot.
	}
	for s.gate.Running() < 2 {
		runtime.Gosched()
	}
	ctx, abandon := context.WithCancel(t.Context())
	abandoned := make(chan int)
	go func() { abandoned <- ask(ctx, "/tiles/trees/default/0/0/0.png").Code }()
	for s.gate.Waiting() == 0 {
		runtime.Gosched()
	}
	for _, url := range []string{"/tiles/trees/default/1/0/0.png", "/tiles/trees/hex/0/0/0.png", "/datasets/trees/counts", "/tiles/trees/default/figure.png"} {
		if w := ask(t.Context(), url); w.Code != http.StatusServiceUnavailable || w.Header().Get("Retry-After") == "" {
			t.Errorf("%s: got %d %v", url, w.Code, w.Header())
		}
	}
	for _, style := range s.current.catalog.Styles() {
		if layer, _ := s.current.catalog.Datasets()[0].KeptLayer(catalog.Look{Style: style}, nil); (layer != nil) != (style.Name() == "default") {
			t.Errorf("the layer of %s was made out of turn, or dropped", style.Name())
		}
	}
	if w := ask(t.Context(), "/health"); w.Code != http.StatusOK {
		t.Errorf("a busy server's health is %d", w.Code)
	}
	abandon()
	if status := <-abandoned; status != statusAbandoned || s.gate.Waiting() != 0 || s.tiles.renders.Load() != 0 {
		t.Errorf("the abandoned request got %d, and still waits or was rendered", status)
	}
}

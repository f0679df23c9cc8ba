package tiler_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
	"github.com/densitile/densitile/tiler"
)

func TestAStylesWarningsAreLoggedAndAnswerAPost(t *testing.T) {
	const style, warning = `{"derived_buffers": {}}`, "line 1: derived_buffers: this key is ignored"
	var log bytes.Buffer
	options := tiler.Options{
		Edit:   true,
		Styles: filepath.Dir(kit.File(t, "mine.json", style)),
		Logger: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn})),
	}
	server := serve(t, options, kit.Build(t, kit.Cloud(1, 10), 0))
	answer := httptest.NewRecorder()
	server.ServeHTTP(answer, httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/styles", strings.NewReader(style)))
	if !strings.Contains(log.String(), warning) || !strings.Contains(answer.Body.String(), `"warnings":["`+warning) {
		t.Errorf("the log has %q, and the answer %q", &log, answer.Body)
	}
}

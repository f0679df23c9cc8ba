package clickhouse

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// e2e/ has version 18. These are the answers of later ones.
func TestOnlySettingsThatTheServerLacksAreDropped(t *testing.T) {
	const rows = "x\ty\tcount\n1\t2\t3\n"
	for _, c := range []struct{ refused, refusal, body, want string }{
		{"", "", rows, "x,y,count\n1,2,3\n"},
		{"timeout_overflow_mode_leaf", "Code: 115. DB::Exception: Unknown setting", rows, "x,y,count\n1,2,3\n"},
		{"limit", "Code: 164. DB::Exception: Cannot modify 'limit' setting in readonly mode.", rows, "could be incomplete"},
		{"", "", "x\ty\tcount\n", "has no rows"},
		{"", "", "", "broke off"},
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			settings := r.URL.Query()
			if settings.Get("limit") != "0" || settings.Get("read_overflow_mode") != "throw" {
				t.Errorf("the settings are %v", settings)
			}
			if settings.Has(c.refused) {
				http.Error(w, c.refusal, http.StatusInternalServerError)
				return
			}
			_, _ = io.WriteString(w, c.body)
		}))
		got, err := counts(t, strings.Replace(server.URL, "http", "clickhouse", 1)+"/db.t")
		if server.Close(); err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func counts(t *testing.T, address string) (string, error) {
	t.Helper()
	table, err := Parse(address)
	if err != nil {
		return "", err
	}
	csv, err := table.Counts(t.Context(), "SELECT")
	if err != nil {
		return "", err
	}
	defer csv.Close()
	text, err := io.ReadAll(csv)
	return string(text), err
}

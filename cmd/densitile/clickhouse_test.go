package main

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/densitile/densitile/internal/testkit"
)

// e2e/ has the real server. This one fails in ways that are hard to get from it.
func TestAnErrorAfterA200FailsAClickHouseBuild(t *testing.T) {
	const password = "hunter2"
	t.Setenv("CLICKHOUSE_PASSWORD", password)
	rows := "x\ty\tkind\tcount\n" + strings.Repeat("1\t2\ta\\tb\t3\n", 100_000)
	for ending, want := range map[string]string{
		"": "",
		"Code: 241, e.displayText() = DB::Exception: Memory limit, " + password + "\n": "Code: 241",
		"5\t6\tb\t1Code: 209. DB::NetException: Timeout\n":                             "Code: 209",
		"\r\n__exception__\r\nabc\r\nCode: 395. DB::Exception\r\n":                     "Code: 395",
		"5\t6\tb\t1": "broke off",
		"abort":      "broke off",
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			query, _ := io.ReadAll(r.Body)
			if user, given, _ := r.BasicAuth(); user != "ann" || given != password || !strings.Contains(string(query), "FROM `db`.`t`") {
				t.Errorf("%s sent %s", user, query)
			}
			if _, _ = io.WriteString(w, rows); ending == "abort" {
				w.(http.Flusher).Flush()
				panic(http.ErrAbortHandler)
			}
			_, _ = io.WriteString(w, ending)
		}))
		output := kit.File(t, "out.dtile", "yesterday's")
		_, log, status := densitile(t, "build", strings.Replace(server.URL, "http://", "clickhouse://ann@", 1)+"/db.t", "--class", "kind", "-o", output)
		server.Close()
		kept, _ := os.ReadFile(output)
		if failed := want != ""; (status != 0) != failed || (string(kept) == "yesterday's") != failed || !strings.Contains(log, want) || strings.Contains(log, password) {
			t.Errorf("after %q: exit %d\n%s", ending, status, log)
		}
		if want == "" && succeed(t, "counts", output) != "kind,count\na\tb,300000\n" {
			t.Error("the rows were misread")
		}
	}
	if _, log, status := densitile(t, "build", "clickhouse://ann:"+password+"@127.0.0.1:1/db.t", "-o", "x.dtile"); status == 0 || strings.Contains(log, password) {
		t.Errorf("exit %d: %s", status, log)
	}
}

func TestStoppingAClickHouseBuildKillsItsQuery(t *testing.T) {
	for _, start := range []string{"", "x\ty\tcount\n1\t1\t1\n"} {
		ctx, stop := context.WithCancel(t.Context())
		ids, kills := make(chan string, 1), make(chan string, 1)
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if statement, _ := io.ReadAll(r.Body); bytes.HasPrefix(statement, []byte("KILL")) {
				kills <- string(statement)
				return
			}
			ids <- r.URL.Query().Get("query_id")
			if start != "" {
				_, _ = io.WriteString(w, start)
				_ = http.NewResponseController(w).Flush()
			}
			stop()
			<-r.Context().Done()
		}))
		table := strings.Replace(server.URL, "http", "clickhouse", 1) + "/db.t"
		status := run(ctx, []string{"build", table, "-o", filepath.Join(t.TempDir(), "a.dtile")}, console{io.Discard, io.Discard})
		server.Close()
		if id := <-ids; status != exitFailure || id == "" || len(kills) == 0 || !strings.Contains(<-kills, "'"+id+"'") {
			t.Errorf("after %q: status %d, and the query %q was not killed", start, status, id)
		}
	}
}

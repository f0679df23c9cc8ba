// Package e2e tests the built binary against real databases and real clients,
// all on 127.0.0.1. It is a module of its own because DuckDB needs cgo.
package e2e

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

var binary, _ = filepath.Abs("../bin/densitile")

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// need finds a file or a program by the first name that has one. Under CI a missing one is a failure.
func need(t *testing.T, names ...string) string {
	t.Helper()
	for _, name := range names {
		if found, _ := filepath.Glob(name); len(found) > 0 {
			return found[len(found)-1]
		}
		if found, err := exec.LookPath(name); err == nil {
			return found
		}
	}
	missing(t, names[0])
	return ""
}

// needBrowser finds what Playwright runs on.
func needBrowser(t *testing.T) (node, chromium string) {
	t.Helper()
	need(t, "../node_modules/playwright-core")
	return need(t, "node"), need(t, "chromium", "chromium-browser")
}

func missing(t *testing.T, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("%s is not installed; .ci/run installs it", what)
}

// attempt returns a command's output, and an error that holds what it logged.
func attempt(cmd *exec.Cmd) (string, error) {
	var log bytes.Buffer
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", filepath.Base(cmd.Path), err, out, &log)
	}
	return string(out), err
}

func run(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := attempt(exec.Command(name, args...))
	check(t, err)
	return out
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	check(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

// buildCSV writes NAME.csv in dir, and returns the path of the NAME.dtile that it builds beside it.
func buildCSV(t *testing.T, dir, name, csv string, flags ...string) string {
	t.Helper()
	dataset := filepath.Join(dir, name+".dtile")
	run(t, binary, append([]string{"build", write(t, dir, name+".csv", csv), "-o", dataset}, flags...)...)
	return dataset
}

// buildID builds a dataset and returns its id.
func buildID(t *testing.T, args ...string) string {
	t.Helper()
	return reportedID(t, append([]string{"build", "--json", "-o", filepath.Join(t.TempDir(), "out.dtile")}, args...)...)
}

// reportedID runs a command that describes a dataset as JSON.
func reportedID(t *testing.T, args ...string) string {
	t.Helper()
	var report struct{ ID string }
	check(t, json.Unmarshal([]byte(run(t, binary, args...)), &report))
	return report.ID
}

func builtinStyles(t *testing.T) (names []string) {
	t.Helper()
	for line := range strings.Lines(run(t, binary, "styles")) {
		names = append(names, strings.Fields(line)[0])
	}
	return names
}

func get(client *http.Client, url string) (body string, status int, err error) {
	response, err := client.Get(url)
	if err != nil {
		return "", 0, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return string(text), response.StatusCode, err
}

func freePort(t *testing.T) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// start runs a server until the test ends or stop is called, and waits until ready succeeds.
func start(t *testing.T, cmd *exec.Cmd, ready func() error) (stop func()) {
	t.Helper()
	var log bytes.Buffer
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &log, &log, 5*time.Second
	check(t, cmd.Start())
	stop = func() {
		_ = cmd.Process.Signal(syscall.SIGINT)
		late := time.AfterFunc(5*time.Second, func() { _ = cmd.Process.Kill() })
		_, _ = cmd.Wait(), late.Stop()
	}
	t.Cleanup(stop)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(100 * time.Millisecond) {
		err := ready()
		if err == nil {
			return stop
		}
		if time.Now().After(deadline) {
			stop()
			t.Fatalf("%s did not start: %v\n%s", cmd.Path, err, &log)
		}
	}
}

// serve runs a program's `serve` or `demo` until the test ends, and returns its URL, which ends in a slash.
func serve(t *testing.T, program string, args ...string) string {
	t.Helper()
	cmd := exec.Command(program, append(args, "--listen", "127.0.0.1:0")...)
	log, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		check(t, cmd.Wait())
	})
	var before []string
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if url, ok := strings.CutPrefix(lines.Text(), "Viewer"); ok {
			go func() { _, _ = io.Copy(io.Discard, log) }() // A full pipe would stop the server.
			return strings.TrimSpace(url)
		}
		before = append(before, lines.Text())
	}
	t.Fatalf("the server did not start:\n%s", strings.Join(before, "\n"))
	return ""
}

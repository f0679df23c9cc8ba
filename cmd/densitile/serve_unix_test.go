//go:build unix

package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	kit "github.com/densitile/densitile/internal/testkit"
)

// It is not parallel, since the signal reaches every command that runs in this process.
func TestAHangupHasTheServerReadItsFilesAgain(t *testing.T) {
	style := kit.File(t, "mine.json", `{"description": "old"}`)
	args := []string{"serve", kit.Build(t, kit.Cloud(1, 10), 4), "--styles", filepath.Dir(style), "--listen", "127.0.0.1:0"}
	log, logWriter := io.Pipe()
	ctx, stop := context.WithCancel(t.Context())
	exited := make(chan int)
	go func() {
		status := run(ctx, args, console{out: io.Discard, log: logWriter})
		_ = logWriter.Close()
		exited <- status
	}()
	defer func() {
		stop()
		if status := <-exited; status != exitSuccess {
			t.Errorf("the server exited with %d", status)
		}
	}()
	line, err := bufio.NewReader(log).ReadString('\n')
	go func() { _, _ = io.Copy(io.Discard, log) }()
	kit.Check(t, err)
	base, ok := strings.CutPrefix(line, "Viewer")
	if !ok {
		t.Fatal(line)
	}
	served := func() string {
		response, err := http.Get(strings.TrimSpace(base) + "styles/mine.json")
		kit.Check(t, err)
		defer response.Body.Close()
		text, err := io.ReadAll(response.Body)
		kit.Check(t, err)
		return string(text)
	}

	// The file keeps its size and its date, so nothing but the signal says that it has changed.
	before, err := os.Stat(style)
	kit.Check(t, err)
	kit.Check(t, os.WriteFile(style, []byte(`{"description": "new"}`), 0o600))
	kit.Check(t, os.Chtimes(style, time.Time{}, before.ModTime()))
	kit.Check(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
	for deadline := time.Now().Add(time.Minute); !strings.Contains(served(), "new"); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the old style is still served")
		}
	}
}

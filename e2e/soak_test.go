package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// liveHeap is in MiB. Asking for the profile collects the garbage first.
func liveHeap(t *testing.T, profiles string) float64 {
	t.Helper()
	profile, _, err := get(http.DefaultClient, "http://"+profiles+"/debug/pprof/heap?gc=1&debug=1")
	check(t, err)
	_, size, _ := strings.Cut(profile, "# HeapAlloc = ")
	size, _, _ = strings.Cut(size, "\n")
	bytes, err := strconv.ParseFloat(size, 64)
	check(t, err)
	return bytes / (1 << 20)
}

func TestASoakHasNoErrorsAndFlatMemory(t *testing.T) {
	const connections, rounds, perRound = 256, 8, 4000
	dataset, profiles := buildCSV(t, t.TempDir(), "points", run(t, binary, "gen", "--rows", "50000")), fmt.Sprint("127.0.0.1:", freePort(t))
	base := serve(t, binary, "serve", dataset, "--cache-size", "4MiB", "--max-queue", "250", "--pprof", profiles)
	styles := builtinStyles(t)
	filters := []string{"", "?filter=class:a", "?filter=class:b&filter=class:e"}
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: connections}}
	defer client.CloseIdleConnections()

	var heap []float64
	var refused atomic.Int64
	for round := range uint64(rounds) {
		var served atomic.Int64
		var clients sync.WaitGroup
		for seed := range uint64(connections) {
			clients.Go(func() {
				for r := rand.New(rand.NewPCG(round, seed)); served.Load() < perRound && !t.Failed(); {
					z := 3 * r.IntN(6)
					x, y := float64(int(1)<<z)*(0.16+0.15*r.Float64()), float64(int(1)<<z)*(0.35+0.07*r.Float64())
					url := fmt.Sprintf("%stiles/points/%s/%d/%d/%d.png%s", base, styles[r.IntN(len(styles))], z, int(x), int(y), filters[r.IntN(len(filters))])
					switch body, status, err := get(client, url); {
					case err == nil && status == http.StatusOK && strings.HasPrefix(body, "\x89PNG"):
						served.Add(1)
					case err == nil && status == http.StatusServiceUnavailable:
						refused.Add(1)
						time.Sleep(time.Second)
					default:
						t.Errorf("%s: %v %.200s", url, err, body)
					}
				}
			})
		}
		clients.Wait()
		const ballast = 16 // which the server holds, and would widen the tolerance below
		heap = append(heap, liveHeap(t, profiles)-ballast)
	}
	t.Logf("%d refused; MiB after each round: %.1f", refused.Load(), heap)
	if heap[rounds-1] > 1.1*heap[1]+4 {
		t.Error("memory grows")
	}
}

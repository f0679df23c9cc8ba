package tiler

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

func TestConcurrentMissesShareOneRender(t *testing.T) {
	for _, size := range []uint64{0, 1 << 20} {
		synctest.Test(t, func(t *testing.T) {
			c := newCache(size)
			defer c.close()
			var renders atomic.Int32
			var requests sync.WaitGroup
			release := make(chan struct{})
			for range 20 {
				requests.Go(func() {
					tile, err := c.get(t.Context(), "key", func(context.Context) ([]byte, error) {
						renders.Add(1)
						<-release
						return []byte("tile"), nil
					})
					if string(tile) != "tile" || err != nil {
						t.Errorf("got %q, %v", tile, err)
					}
				})
			}
			synctest.Wait()
			close(release)
			if requests.Wait(); renders.Load() != 1 {
				t.Errorf("size %d: %d renders", size, renders.Load())
			}
		})
	}
}

func TestTheCacheKeepsTilesWithinItsBytesAndForgetsFailures(t *testing.T) {
	const size, tileSize = 100_000, 3000
	c := newCache(size)
	defer c.close()
	for i := range 500 {
		if _, err := c.get(t.Context(), "bad", func(context.Context) ([]byte, error) { return nil, errors.New(strconv.Itoa(i)) }); err.Error() != strconv.Itoa(i) {
			t.Fatalf("try %d gave %v", i, err)
		}
		_, _ = c.get(t.Context(), strconv.Itoa(i), func(context.Context) ([]byte, error) { return make([]byte, tileSize), nil })
	}
	c.kept.CleanUp()
	held := 0
	for key := range c.kept.Keys() {
		tile, _ := c.get(t.Context(), key, nil)
		held += len(tile)
	}
	if held > size || held < size/2 {
		t.Errorf("%d bytes are held", held)
	}
}

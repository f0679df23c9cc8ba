package tiler

import (
	"context"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/flight"
)

// entryOverhead is about what the cache spends on an entry besides its bytes.
const entryOverhead = 160

// A cache keeps tiles within a number of bytes. Concurrent misses for one key
// share one render, even if the size is zero.
type cache struct {
	kept                  *otter.Cache[string, []byte] // nil if the size is zero
	hits, misses, renders atomic.Int64
	flights               flight.Group[string, []byte]
}

func newCache(size uint64) *cache {
	c := new(cache)
	if size > 0 {
		c.kept = otter.Must(&otter.Options[string, []byte]{
			MaximumWeight: size,
			Weigher:       func(key string, tile []byte) uint32 { return uint32(entryOverhead + len(key) + cap(tile)) },
		})
	}
	return c
}

// get returns the bytes for a key, which the caller must not change.
func (c *cache) get(ctx context.Context, key string, render func(context.Context) ([]byte, error)) ([]byte, error) {
	if tile, ok := c.lookUp(key); ok {
		c.hits.Add(1)
		return tile, nil
	}
	c.misses.Add(1)
	return c.flights.Do(ctx, key, func(ctx context.Context) ([]byte, error) {
		if tile, ok := c.lookUp(key); ok { // Another render has ended since the miss.
			return tile, nil
		}
		tile, err := render(ctx)
		if err != nil {
			return nil, err
		}
		c.renders.Add(1)
		if c.kept != nil {
			c.kept.Set(key, tile)
		}
		return tile, nil
	})
}

func (c *cache) lookUp(key string) ([]byte, bool) {
	if c.kept == nil {
		return nil, false
	}
	return c.kept.GetIfPresent(key)
}

func (c *cache) size() uint64 {
	if c.kept == nil {
		return 0
	}
	return c.kept.WeightedSize()
}

func (c *cache) close() {
	if c.kept != nil {
		c.kept.StopAllGoroutines()
	}
}

package tiler

import (
	"context"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/densitile/densitile/internal/flight"
)

// entryOverhead is about how many bytes the cache spends on an entry besides its key and its tile.
const entryOverhead = 160

// A cache keeps tiles within a number of bytes. It is safe for concurrent use.
// Concurrent misses for one key share one render, even if the size is zero.
type cache struct {
	kept    *otter.Cache[string, []byte] // nil if the size is zero
	flights flight.Group[string, []byte]

	hits    atomic.Int64
	misses  atomic.Int64
	renders atomic.Int64 // that succeeded
}

func newCache(size uint64) *cache {
	if size == 0 {
		return &cache{}
	}
	return &cache{kept: otter.Must(&otter.Options[string, []byte]{MaximumWeight: size, Weigher: entryWeight})}
}

func entryWeight(key string, tile []byte) uint32 {
	return uint32(entryOverhead + len(key) + cap(tile))
}

// get returns the bytes for a key, which the caller must not change. On a miss it calls render, with a context
// that ends only when no caller waits any longer. Failures are not kept.
func (c *cache) get(ctx context.Context, key string, render func(context.Context) ([]byte, error)) ([]byte, error) {
	if tile, ok := c.hit(key); ok {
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

// hit returns the bytes for a key if they are kept, and then counts a hit. It counts no miss.
func (c *cache) hit(key string) ([]byte, bool) {
	tile, ok := c.lookUp(key)
	if ok {
		c.hits.Add(1)
	}
	return tile, ok
}

func (c *cache) lookUp(key string) ([]byte, bool) {
	if c.kept == nil {
		return nil, false
	}
	return c.kept.GetIfPresent(key)
}

// size returns the bytes in use.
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

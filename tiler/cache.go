package tiler

import (
	"github.com/maypok86/otter/v2"
	"golang.org/x/sync/singleflight"
)

// entryOverhead is about what the cache spends on an entry besides its bytes.
const entryOverhead = 160

// A cache keeps tiles within a number of bytes. Concurrent misses for one key
// share one render, even if the size is zero.
type cache struct {
	kept    *otter.Cache[string, []byte] // nil if the size is zero
	flights singleflight.Group
}

func newCache(size uint64) *cache {
	if size == 0 {
		return new(cache)
	}
	return &cache{kept: otter.Must(&otter.Options[string, []byte]{
		MaximumWeight: size,
		Weigher:       func(key string, tile []byte) uint32 { return uint32(entryOverhead + len(key) + cap(tile)) },
	})}
}

// get returns the bytes for a key, which the caller must not change.
func (c *cache) get(key string, render func() ([]byte, error)) ([]byte, error) {
	if tile, ok := c.lookUp(key); ok {
		return tile, nil
	}
	shared, err, _ := c.flights.Do(key, func() (any, error) {
		if tile, ok := c.lookUp(key); ok { // Another flight has just landed.
			return tile, nil
		}
		tile, err := render()
		if err == nil && c.kept != nil {
			c.kept.Set(key, tile)
		}
		return tile, err
	})
	return shared.([]byte), err
}

func (c *cache) lookUp(key string) ([]byte, bool) {
	if c.kept == nil {
		return nil, false
	}
	return c.kept.GetIfPresent(key)
}

func (c *cache) close() {
	if c.kept != nil {
		c.kept.StopAllGoroutines()
	}
}

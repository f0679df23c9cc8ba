package tiler

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/maypok86/otter/v2"
)

// entryOverhead is about what the cache spends on an entry besides its bytes.
const entryOverhead = 160

// A cache keeps tiles within a number of bytes. Concurrent misses for one key
// share one render, even if the size is zero.
type cache struct {
	kept                  *otter.Cache[string, []byte] // nil if the size is zero
	hits, misses, renders atomic.Int64

	mu      sync.Mutex
	flights map[string]*flight
}

// A flight is a render, and the requests that want it. It is cancelled when none is left.
type flight struct {
	wanted int
	cancel context.CancelFunc
	done   chan struct{}
	tile   []byte
	err    error
}

func newCache(size uint64) *cache {
	c := &cache{flights: map[string]*flight{}}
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
	f, shared := c.join(ctx, key)
	defer context.AfterFunc(ctx, func() { c.leave(key, f) })()
	if shared != nil {
		c.fly(shared, key, f, render)
	}
	select {
	case <-f.done:
		return f.tile, f.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// join adds a request to the flight for a key. The first gets the context to render it in.
func (c *cache) join(ctx context.Context, key string) (f *flight, shared context.Context) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if f = c.flights[key]; f == nil {
		f = &flight{done: make(chan struct{})}
		shared, f.cancel = context.WithCancel(context.WithoutCancel(ctx))
		c.flights[key] = f
	}
	f.wanted++
	return f, shared
}

func (c *cache) leave(key string, f *flight) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if f.wanted--; f.wanted == 0 {
		c.end(key, f)
	}
}

func (c *cache) end(key string, f *flight) {
	if f.cancel(); c.flights[key] == f {
		delete(c.flights, key)
	}
}

func (c *cache) fly(ctx context.Context, key string, f *flight, render func(context.Context) ([]byte, error)) {
	var landed bool // if another flight has, since this one missed
	if f.tile, landed = c.lookUp(key); !landed {
		f.err = recovering(func() (err error) {
			f.tile, err = render(ctx)
			return err
		})
	}
	if !landed && f.err == nil {
		if c.renders.Add(1); c.kept != nil {
			c.kept.Set(key, f.tile)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.end(key, f)
	close(f.done)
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

// Package stop makes reading end when a context does.
package stop

import (
	"context"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
)

// Call returns the result of a call that may block, or the context's error as soon as that ends.
// The call is then left to return when it can.
func Call[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var zero, value T
	if err := ctx.Err(); err != nil {
		return zero, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}

// Reader fails each read that starts after the context has ended. That is enough where no read stalls.
func Reader(ctx context.Context, r io.Reader) io.Reader {
	return table.ReaderFunc(func(into []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return r.Read(into)
	})
}

// Stream gives up even on a read that is under way, as from a pipe that has stalled. It costs a copy.
func Stream(ctx context.Context, stream io.Reader) io.Reader {
	var buffer []byte // A read that was given up on may still write to it, so it cannot be the caller's.
	return table.ReaderFunc(func(into []byte) (int, error) {
		buffer = slices.Grow(buffer[:0], len(into))
		own := buffer[:len(into)]
		n, err := Call(ctx, func() (int, error) { return stream.Read(own) })
		return copy(into, own[:n]), err
	})
}

// File is Reader for a file that is read at offsets.
func File(ctx context.Context, contents io.ReaderAt) io.ReaderAt { return file{ctx, contents} }

type file struct {
	ctx      context.Context
	contents io.ReaderAt
}

func (f file) ReadAt(into []byte, offset int64) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	return f.contents.ReadAt(into, offset)
}

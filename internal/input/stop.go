package input

import (
	"context"
	"io"
	"slices"
)

// unlessStopped returns the result of a call that may block, or the context's error as soon as that ends.
// The call is then left to return when it can.
func unlessStopped[T any](ctx context.Context, call func() (T, error)) (T, error) {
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

// A stoppableReader gives up on a stream, such as a pipe that has stalled, when a context ends.
type stoppableReader struct {
	ctx    context.Context
	stream io.Reader
	// buffer is the reader's own, since a read that was given up on may still write to it.
	buffer []byte
}

func (r *stoppableReader) Read(into []byte) (int, error) {
	r.buffer = slices.Grow(r.buffer[:0], len(into))
	buffer := r.buffer[:len(into)]
	n, err := unlessStopped(r.ctx, func() (int, error) { return r.stream.Read(buffer) })
	return copy(into, buffer[:n]), err
}

package input

import (
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/densitile/densitile/internal/tempfile"
)

// replayMemory is how much of a stream's start a replay keeps in memory. The rest goes to a temporary file.
const replayMemory = 8 << 20

// A replay lets a stream be opened again from its start, until it is told to forget.
type replay struct {
	tempDir string

	// forgotten is apart from mu, which a read holds while a pipe stalls.
	forgotten atomic.Bool

	mu       sync.Mutex // guards the rest, since a format that has been closed may still be reading ahead
	stream   io.Reader
	start    []byte
	overflow *tempfile.File // nil until start is full
	size     int64          // of start and overflow together
	reader   *replayReader
}

// open returns a reader from the start of the stream, and ends the use of any earlier one.
func (r *replay) open() (io.ReadCloser, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.reader = &replayReader{replay: r}
	return io.NopCloser(r.reader), nil
}

// forget stops the recording. What is already recorded stays for the reader that has yet to pass it.
func (r *replay) forget() { r.forgotten.Store(true) }

func (r *replay) readAt(into []byte, offset int64) (int, error) {
	inMemory := int64(len(r.start))
	switch {
	case offset < inMemory:
		return copy(into, r.start[offset:]), nil
	case offset < r.size:
		return r.overflow.ReadAt(into[:min(int64(len(into)), r.size-offset)], offset-inMemory)
	}
	n, err := r.stream.Read(into)
	if !r.forgotten.Load() {
		if err := r.record(into[:n]); err != nil {
			return 0, err
		}
	}
	return n, err
}

func (r *replay) record(data []byte) (err error) {
	if len(r.start) < replayMemory {
		r.start = append(r.start, data...)
		r.size += int64(len(data))
		return nil
	}
	if r.overflow == nil {
		if r.overflow, err = tempfile.Create(r.tempDir, "stream"); err != nil {
			return err
		}
	}
	n, err := r.overflow.Write(data)
	r.size += int64(n)
	return err
}

func (r *replay) close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.reader = nil
	r.overflow.Discard()
	return nil
}

type replayReader struct {
	*replay
	offset int64
}

func (r *replayReader) Read(into []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.reader != r {
		return 0, os.ErrClosed
	}
	n, err := r.readAt(into, r.offset)
	r.offset += int64(n)
	return n, err
}

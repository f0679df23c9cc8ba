package source

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
)

// An Input is a file, or standard input.
type Input struct {
	Name string
	// Size is the length in bytes, or -1 for a pipe.
	Size int64
	// OnRead, if set, is told of every byte that is read, before decompression.
	OnRead func(bytes int)

	path      string // empty for standard input
	temporary bool
}

// Inputs checks that the paths exist. "-" is standard input.
func Inputs(paths []string) ([]*Input, error) {
	var inputs []*Input
	for _, path := range paths {
		if path == "-" {
			inputs = append(inputs, &Input{Name: "standard input", Size: -1})
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if info.IsDir() {
			return nil, fmt.Errorf("%s is a folder; name the files in it", path)
		}
		in := &Input{Name: path, Size: -1, path: path}
		if info.Mode().IsRegular() {
			in.Size = info.Size()
		}
		inputs = append(inputs, in)
	}
	return inputs, nil
}

// Keep makes the input readable more than once: a pipe is copied to a
// temporary file, which Close removes.
func (in *Input) Keep() error {
	if in.Size >= 0 {
		return nil
	}
	pipe, err := in.openRaw()
	if err != nil {
		return err
	}
	defer pipe.Close()
	file, err := os.CreateTemp("", "densitile-input-*")
	if err != nil {
		return err
	}
	in.path, in.temporary = file.Name(), true
	in.Size, err = io.Copy(file, pipe)
	return errors.Join(err, file.Close())
}

// Close removes what Keep made.
func (in *Input) Close() error {
	if in.temporary {
		return os.Remove(in.path)
	}
	return nil
}

func (in *Input) openRaw() (io.ReadCloser, error) {
	if in.path == "" {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(in.path)
}

// open returns the input's bytes, decompressed if they start as gzip does.
func (in *Input) open() (io.ReadCloser, error) {
	file, err := in.openRaw()
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewReaderSize(countingReader{file, in.OnRead}, 64<<10)
	var r io.Reader = buffered
	if head, _ := buffered.Peek(2); bytes.Equal(head, []byte{0x1f, 0x8b}) {
		if r, err = gzip.NewReader(buffered); err != nil {
			return nil, errors.Join(readError(err), file.Close())
		}
	}
	return struct {
		io.Reader
		io.Closer
	}{r, file}, nil
}

func readError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the compressed data ends early; was the download or copy cut short?")
	}
	return err
}

type countingReader struct {
	r      io.Reader
	onRead func(int)
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if c.onRead != nil {
		c.onRead(n)
	}
	return n, err
}

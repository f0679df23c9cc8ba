package table

import (
	"errors"
	"io"
	"os"
	"slices"
)

// Closers are the steps that release what a table reads from.
type Closers []func() error

// Add adds a step.
func (c *Closers) Add(step func() error) { *c = append(*c, step) }

// Close runs all the steps, the last first.
func (c *Closers) Close() error {
	var err error
	for _, step := range slices.Backward(*c) {
		err = errors.Join(err, step())
	}
	*c = nil
	return err
}

// OpenFile opens a file that is to be read at any offset, and adds the step that closes it.
func (c *Closers) OpenFile(path string) (*io.SectionReader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	c.Add(file.Close)
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return io.NewSectionReader(file, 0, info.Size()), nil
}

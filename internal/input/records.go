package input

import (
	"errors"
	"io"
	"iter"
)

// A record is a row of a format that must be read in order, and its number.
type record struct {
	line   int64
	fields [][]byte
}

// A recordList is a part made of records.
type recordList []record

func (l recordList) feed(c *collector) error {
	for _, r := range l {
		// Fields that a record lacks at its end are empty.
		if err := c.row(r.line, append(r.fields, make([][]byte, max(len(c.names)-len(r.fields), 0))...)); err != nil {
			return err
		}
	}
	return nil
}

// A sequential table hands out its records in lists, so that at least their
// values are parsed side by side.
type sequential struct {
	header *header
	ahead  recordList // read for the sample
	pull   func() (record, error, bool)
	closerList
}

// newSequential reads the sample. The records' fields must be their own.
func newSequential(h *header, records iter.Seq2[record, error], closers ...func() error) (table, error) {
	pull, stop := iter.Pull2(records)
	t := &sequential{header: h, pull: pull, closerList: append(closers, func() error { stop(); return nil })}
	var err error
	if t.ahead, err = t.read(); errors.Is(err, io.EOF) {
		err = errNoRows
	}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	for _, r := range t.ahead {
		h.sample = append(h.sample, texts(r.fields))
	}
	return t, nil
}

func (t *sequential) head() *header { return t.header }

func (t *sequential) next(part, *layout) (part, error) {
	if list := t.ahead; list != nil {
		t.ahead = nil
		return list, nil
	}
	return t.read()
}

func (t *sequential) read() (list recordList, err error) {
	for size := 0; len(list) < sampleRows && size < 16*chunkSize; {
		r, err, more := t.pull()
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		list = append(list, r)
		for _, field := range r.fields {
			size += len(field)
		}
	}
	if list == nil {
		return nil, io.EOF
	}
	return list, nil
}

package table

import (
	"errors"
	"io"
	"iter"
	"slices"
)

// partBytes ends a part early if its records are large.
const partBytes = 8 << 20

// A Record is a row of a format that must be read in order.
type Record struct {
	// Line is the row's number in Header.Unit.
	Line int64
	// Fields belong to the record. Any that it lacks at its end are empty.
	Fields [][]byte
}

// Sequential makes a table of records, and fills in the header's preview. It
// hands the records out in lists, so that their values can still be parsed side
// by side. The closers are run when the table is closed, or if Sequential fails.
func Sequential(header *Header, records iter.Seq2[Record, error], closers ...func() error) (Table, error) {
	pull, stop := iter.Pull2(records)
	t := &sequential{header: header, pull: pull, Closers: closers}
	t.Add(func() error {
		stop()
		return nil
	})

	first, err := t.read()
	if errors.Is(err, io.EOF) {
		err = ErrNoRows
	}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	t.previewed = first
	for _, record := range first.records {
		header.Preview = append(header.Preview, Texts(record.Fields))
	}
	return t, nil
}

type sequential struct {
	Closers
	header *Header
	pull   func() (Record, error, bool)
	// previewed is the first part, until Next has returned it.
	previewed *recordList
}

func (t *sequential) Header() *Header { return t.header }

func (t *sequential) Next(Part) (Part, error) {
	if first := t.previewed; first != nil {
		t.previewed = nil
		return first, nil
	}
	return t.read()
}

func (t *sequential) read() (*recordList, error) {
	list := &recordList{header: t.header}
	size := 0
	for len(list.records) < PreviewRows && size < partBytes {
		record, err, more := t.pull()
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		list.records = append(list.records, record)
		for _, field := range record.Fields {
			size += len(field)
		}
	}
	if len(list.records) == 0 {
		return nil, io.EOF
	}
	return list, nil
}

type recordList struct {
	header  *Header
	records []Record
}

func (l *recordList) Feed(_ *Want, to Sink) error {
	for _, record := range l.records {
		fields := record.Fields
		for len(fields) < len(l.header.Names) {
			fields = append(fields, nil)
		}
		if err := to.Row(record.Line, fields); err != nil {
			return err
		}
	}
	return nil
}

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

package table

import (
	"errors"
	"io"
	"iter"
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

// An Emit hands a record to its table. Its error must end the reading.
type Emit func(Record) error

// errStopped unwinds the reading when the table is closed before its end.
var errStopped = errors.New("the table is closed")

// Sequential makes a table of the records that read emits, and fills in the header's preview. It
// hands the records out in lists, so that their values can still be parsed side
// by side. The closers are run when the table is closed, or if Sequential fails.
func Sequential(header *Header, read func(Emit) error, closers ...func() error) (Table, error) {
	t := &sequential{header: header, Closers: closers}
	pull, stop := iter.Pull(func(yield func(Record) bool) {
		t.err = read(func(record Record) error {
			if !yield(record) {
				return errStopped
			}
			return nil
		})
	})
	t.pull = pull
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
	pull   func() (Record, bool)
	err    error // that ended the reading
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
		record, more := t.pull()
		if t.err != nil {
			return nil, t.err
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

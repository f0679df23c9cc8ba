package table

import (
	"errors"
	"io"
)

// EachRow visits the rows of a table in order, with all their columns. The fields are valid only during the visit.
func EachRow(t Table, visit func(line int64, fields [][]byte) error) error {
	want := new(Want)
	for column := range t.Header().Names {
		want.Columns = append(want.Columns, column)
	}
	for {
		part, err := t.Next(nil)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = part.Feed(want, rowFunc(visit))
		}
		if err != nil {
			return err
		}
	}
}

// A rowFunc is a Sink that has no fast path.
type rowFunc func(line int64, fields [][]byte) error

func (f rowFunc) Row(line int64, fields [][]byte) error { return f(line, fields) }

func (rowFunc) FastRow(*Numbers, [][]byte) (taken bool, err error) { return false, nil }

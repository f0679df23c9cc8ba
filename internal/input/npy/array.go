package npy

import (
	"errors"
	"fmt"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

const (
	maxColumns = 1 << 16
	// maxName bounds the dotted name of a field.
	maxName = 1000
)

var errLargeRow = fmt.Errorf("a row is larger than %d MiB", table.MaxRecord>>20)

// An array is where the columns of a table lie in the data.
type array struct {
	rows int64
	// rowSize is never 0, since an array has a column.
	rowSize int64
	columns []column

	// header has no preview yet.
	header *table.Header
}

func newArray(described map[string]any) (*array, error) {
	shape, hasShape := dimensions(described["shape"])
	byColumn, hasOrder := described["fortran_order"].(bool)
	if !hasShape || !hasOrder {
		return nil, errDamaged
	}
	switch dtype := described["descr"].(type) {
	case string:
		return plainArray(dtype, shape, byColumn)
	case []any:
		return structuredArray(dtype, shape)
	}
	return nil, errDamaged
}

// dimensions reads a tuple of whole numbers.
func dimensions(tuple any) (shape []int64, ok bool) {
	items, ok := tuple.([]any)
	for _, item := range items {
		size, isNumber := item.(int64)
		ok = ok && isNumber
		shape = append(shape, size)
	}
	return shape, ok
}

func plainArray(dtype string, shape []int64, byColumn bool) (*array, error) {
	e, err := parseElement(dtype)
	if err != nil {
		return nil, err
	}
	if !e.isReadable() {
		return nil, fmt.Errorf("its type is %s, which is not read; convert it with astype(float)", words.Quote(dtype))
	}
	if err := checkPlainShape(shape); err != nil {
		return nil, err
	}
	a := &array{rows: shape[0], rowSize: shape[1] * e.size}
	if a.rowSize > table.MaxRecord {
		return nil, errLargeRow
	}
	for i := range shape[1] {
		c := column{element: e, start: i * e.size, stride: a.rowSize}
		if byColumn {
			c = column{element: e, start: i * e.size * a.rows, stride: e.size}
		}
		a.columns = append(a.columns, c)
	}
	a.header = table.NewHeader(make([]string, len(a.columns)), false, "row")
	a.header.System = columnar.Plane // Nothing says that the numbers are places on a map.
	return a, nil
}

func checkPlainShape(shape []int64) error {
	if len(shape) != 2 {
		return fmt.Errorf("%w: it is a %d-D array, and points are a 2-D array with a row for each and columns for x and y",
			table.ErrNoPosition, len(shape))
	}
	rows := shape[0]
	columns := shape[1]
	switch {
	case (rows == 2 || rows == 3) && columns > wide:
		return fmt.Errorf("the array has %d rows of %d columns, and each point must be a row; "+
			"save its transpose, array.T", rows, columns)
	case columns < 2:
		return fmt.Errorf("%w: the array has fewer than two columns, and a point needs an x and a y", table.ErrNoPosition)
	case columns > maxColumns:
		return fmt.Errorf("the array has %d columns, and the limit is %d; reduce it to two", columns, maxColumns)
	}
	return nil
}

func structuredArray(fields []any, shape []int64) (*array, error) {
	if len(shape) != 1 {
		return nil, fmt.Errorf("it is a %d-D array of records; save it as 1-D, with array.ravel()", len(shape))
	}
	a := &array{rows: shape[0], header: columnar.NewHeader()}
	if err := a.addFields(fields, ""); err != nil {
		return nil, err
	}
	if len(a.columns) > maxColumns {
		return nil, fmt.Errorf("the array has %d fields, and the limit is %d", len(a.columns), maxColumns)
	}
	if len(a.columns) == 0 {
		return nil, errors.New("none of the array's fields is a number, a time or text")
	}
	for i := range a.columns {
		a.columns[i].stride = a.rowSize
	}
	return a, nil
}

// addFields adds fields to the end of the row. Each is a name, a type or a list of further fields, and perhaps a shape.
func (a *array) addFields(fields []any, prefix string) error {
	for _, field := range fields {
		parts, _ := field.([]any)
		if len(parts) < 2 {
			return errDamaged
		}
		name, ok := fieldName(parts[0])
		var shape []int64
		if ok && len(parts) > 2 {
			shape, ok = dimensions(parts[2])
		}
		if !ok || len(prefix+name) > maxName {
			return errDamaged
		}
		if err := a.addField(prefix+name, parts[1], shape); err != nil {
			return err
		}
	}
	return nil
}

// fieldName reads a name, or a pair of a title and a name.
func fieldName(described any) (name string, ok bool) {
	if pair, _ := described.([]any); len(pair) == 2 {
		described = pair[1]
	}
	name, ok = described.(string)
	return name, ok
}

func (a *array) addField(name string, dtype any, shape []int64) error {
	if members, isStruct := dtype.([]any); isStruct {
		if shape != nil {
			return fmt.Errorf("the field %s is an array of records, which is not read", words.Quote(name))
		}
		return a.addFields(members, name+".")
	}
	code, _ := dtype.(string)
	e, err := parseElement(code)
	if err != nil {
		return err
	}
	size := e.size
	for _, length := range shape {
		size = min(size*min(length, table.MaxRecord+1), table.MaxRecord+1) // The limits keep it from overflowing.
	}
	start := a.rowSize
	if a.rowSize += size; a.rowSize > table.MaxRecord {
		return errLargeRow
	}

	isPoint := len(shape) == 1 && shape[0] >= 2 && shape[0] <= int64(len(columnar.Axes))
	switch {
	case e.isReadable() && size == e.size:
		a.add(name, column{element: e, start: start})
	case e.number.IsValid() && isPoint:
		for i, axis := range columnar.Axes[:shape[0]] {
			a.add(name+axis, column{element: e, start: start + int64(i)*e.size})
		}
		a.header.Systems[name] = columnar.Plane
	default:
		a.header.Unreadable[name] = fmt.Errorf("the field %s is not one number, time or text, nor two or three numbers",
			words.Quote(name))
	}
	return nil
}

func (a *array) add(name string, c column) {
	a.header.Names = append(a.header.Names, name)
	a.columns = append(a.columns, c)
}

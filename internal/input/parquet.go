package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/parquet-go/parquet-go"
)

// A parquetTable hands out row groups, of which only the needed columns are read.
type parquetTable struct {
	*os.File
	header   *header
	geo      geoSchema
	fields   []parquetField
	groups   []parquet.RowGroup // that are still to be read
	row      int64              // the number of the last one handed out
	progress func(int64)
	perRow   float64 // bytes
}

func (r *Reader) openParquet(name, path string, progress func(int64)) (_ table, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	t := &parquetTable{File: file, header: &header{named: true, unit: "row"}, progress: progress}
	if err = guardParquet(func() error { return t.open(name) }); err == nil {
		err = t.geo.declare(t.header, &r.spec)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return t, nil
}

// guardParquet words the library's errors, and its panics on damaged files.
func guardParquet(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && !errors.Is(err, errEmpty) {
			err = fmt.Errorf("the Parquet file is damaged or cut short: %s", err.Error())
		}
	}()
	return read()
}

func (t *parquetTable) open(name string) error {
	info, err := t.Stat()
	if err != nil {
		return err
	}
	file, err := parquet.OpenFile(t.File, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(256<<10))
	if err != nil {
		return err
	}
	var rows int64 // Some writers leave the file's own count at zero.
	for _, group := range file.RowGroups() {
		if group.NumRows() > 0 {
			t.groups, rows = append(t.groups, group), rows+group.NumRows()
		}
	}
	if rows == 0 {
		return errEmpty
	}
	t.fields, t.perRow = withPartitions(parquetFields(file.Root()), name), float64(info.Size())/float64(rows)
	for _, field := range t.fields {
		t.header.names = append(t.header.names, field.name)
	}
	t.geo = readGeoSchema(file, t.fields)
	return t.readSample()
}

// readSample reads the first rows of every column, unless there are very many.
func (t *parquetTable) readSample() error {
	const mostSampled = 50
	group := t.groups[0]
	t.header.sample = make([][]string, min(group.NumRows(), sampleRows))
	for i := range t.header.sample {
		t.header.sample[i] = make([]string, min(len(t.fields), mostSampled))
	}
	for column, field := range t.fields[:min(len(t.fields), mostSampled)] {
		c := newParquetColumn(group, field)
		for i, row := range t.header.sample {
			if err := c.fill(len(t.header.sample) - i); err != nil {
				return cmp.Or(err, c.close())
			}
			row[column] = string(c.text(0))
			c.skip(1)
		}
		if err := c.close(); err != nil {
			return err
		}
	}
	return nil
}

func (t *parquetTable) head() *header { return t.header }

func (t *parquetTable) next(part, *layout) (part, error) {
	if len(t.groups) == 0 {
		return nil, io.EOF
	}
	p := rowGroup{t.groups[0], t.fields, t.row}
	t.groups, t.row = t.groups[1:], t.row+p.NumRows()
	t.progress(int64(t.perRow * float64(p.NumRows())))
	return p, nil
}

type rowGroup struct {
	parquet.RowGroup
	fields []parquetField
	before int64 // rows in earlier groups
}

func (g rowGroup) feed(c *collector) error {
	used, columns := c.used(), make([]*parquetColumn, len(g.fields))
	for _, i := range used {
		columns[i] = newParquetColumn(g, g.fields[i])
		columns[i].exact = i == c.x || i == c.y || i == c.weight
		defer columns[i].close() //nolint:errcheck // It was only read.
	}
	fields := make([][]byte, len(columns))
	for row := int64(0); row < g.NumRows(); {
		n := int(min(g.NumRows()-row, batchSize))
		err := guardParquet(func() error { // Each column gives what its current page holds.
			for _, i := range used {
				if err := columns[i].fill(n); err != nil {
					return err
				}
				n = min(n, columns[i].ready())
			}
			return nil
		})
		for j := 0; j < n && err == nil; j++ {
			err = feedRow(c, columns, used, fields, j, g.before+row+int64(j)+1)
		}
		if err != nil {
			return err
		}
		for _, i := range used {
			columns[i].skip(n)
		}
		row += int64(n)
	}
	return nil
}

// feedRow passes numbers on as they are, and turns to text only what must be.
func feedRow(c *collector, columns []*parquetColumn, used []int, fields [][]byte, j int, line int64) error {
	numbers, plain := [...]float64{xRole: 0, yRole: 0, weightRole: 1}, c.roles != nil
	for _, i := range used {
		if !plain || c.roles[i] == textRole {
			fields[i] = columns[i].text(j)
		} else if v, ok := columns[i].number(j); ok {
			numbers[c.roles[i]] = v
		} else {
			plain = false
		}
	}
	if plain {
		if taken, err := c.plainRow(&numbers, fields); taken || err != nil {
			return err
		}
	}
	for _, i := range used {
		fields[i] = columns[i].text(j)
	}
	return c.row(line, fields)
}

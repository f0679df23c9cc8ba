package source

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A parquetTable hands out row groups, of which only the needed columns are read.
type parquetTable struct {
	*os.File
	header   *header
	leaves   []parquet.LeafColumn // by column
	groups   []parquet.RowGroup   // that are still to be read
	row      int64                // the number of the last one handed out
	progress func(int64)
	perRow   float64 // bytes
}

func openParquet(path string, progress func(int64)) (_ table, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	t := &parquetTable{File: file, header: &header{named: true, unit: "row"}, progress: progress}
	if err := guardParquet(t.open); err != nil {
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

func (t *parquetTable) open() error {
	info, err := t.Stat()
	if err != nil {
		return err
	}
	file, err := parquet.OpenFile(t.File, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(256<<10))
	if err != nil {
		return err
	}
	if file.NumRows() == 0 {
		return errEmpty
	}
	t.groups, t.perRow = file.RowGroups(), float64(info.Size())/float64(file.NumRows())
	for _, path := range file.Schema().Columns() {
		if leaf, _ := file.Schema().Lookup(path...); leaf.MaxRepetitionLevel == 0 { // A list has no one value for a row.
			t.leaves, t.header.names = append(t.leaves, leaf), append(t.header.names, strings.Join(path, "."))
			if shape, ok := logicalType(leaf).(*format.GeometryType); ok && t.header.geometry == "" {
				t.header.geometry, t.header.crs = strings.Join(path, "."), crsName(json.RawMessage(shape.CRS))
			}
		}
	}
	geo, _ := file.Lookup("geo")
	t.readGeoMetadata(geo)
	return t.readSample()
}

func (t *parquetTable) readGeoMetadata(text string) {
	var geo struct {
		Primary string `json:"primary_column"`
		Columns map[string]struct{ CRS json.RawMessage }
	}
	if json.Unmarshal([]byte(text), &geo) == nil && geo.Primary != "" {
		t.header.geometry, t.header.crs = geo.Primary, crsName(geo.Columns[geo.Primary].CRS)
	}
}

// crsName reads PROJJSON or a plain name. Where there is neither, it returns "".
func crsName(raw json.RawMessage) string {
	var crs struct {
		Name string
		ID   *struct {
			Authority string
			Code      json.RawMessage
		}
	}
	switch err := json.Unmarshal(raw, &crs); {
	case err != nil:
		return strings.Trim(string(raw), `"`)
	case crs.ID != nil:
		return crs.ID.Authority + ":" + strings.Trim(string(crs.ID.Code), `"`)
	case crs.Name == "WGS 84" || crs.Name == "WGS 84 (CRS84)":
		return "OGC:CRS84"
	}
	return crs.Name
}

// readSample reads the first rows of every column, unless there are very many.
func (t *parquetTable) readSample() error {
	const mostSampled = 50
	group := t.groups[0]
	t.header.sample = make([][]string, min(group.NumRows(), sampleRows))
	for i := range t.header.sample {
		t.header.sample[i] = make([]string, min(len(t.leaves), mostSampled))
	}
	for column, leaf := range t.leaves[:min(len(t.leaves), mostSampled)] {
		c := newParquetColumn(group, leaf)
		err := c.fill(len(t.header.sample))
		for i := 0; i < len(c.values) && i < len(t.header.sample); i++ {
			t.header.sample[i][column] = string(c.text(i))
		}
		if err = cmp.Or(err, c.close()); err != nil {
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
	p := rowGroup{t.groups[0], t.leaves, t.row}
	t.groups, t.row = t.groups[1:], t.row+p.NumRows()
	t.progress(int64(t.perRow * float64(p.NumRows())))
	return p, nil
}

type rowGroup struct {
	parquet.RowGroup
	leaves []parquet.LeafColumn
	before int64 // rows in earlier groups
}

func (g rowGroup) feed(c *collector) error {
	used, columns := c.used(), make([]*parquetColumn, len(g.leaves))
	for _, i := range used {
		columns[i] = newParquetColumn(g, g.leaves[i])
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
				n = min(n, len(columns[i].values))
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
			columns[i].values = columns[i].values[n:]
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

// Package parquet reads Parquet and GeoParquet. Each row group is a part, of
// which only the wanted columns are decoded.
package parquet

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/table"
)

// Format is Parquet.
var Format = &table.Format{
	Name:    "parquet",
	Aliases: []string{"geoparquet"},
	Title:   "Parquet",
	Endings: []string{"parquet", "geoparquet", "pq"},
	Matches: columnar.Signature("PAR1"),
	Open:    open,
}

const readBufferSize = 256 << 10

type fileTable struct {
	table.Closers
	header *table.Header
	fields []field

	groups     []parquet.RowGroup // that are still to be handed out
	rowsBefore int64              // in the groups that have been

	progress    func(bytes int64)
	bytesPerRow float64
}

func open(source *table.Source) (table.Table, error) {
	t := &fileTable{progress: source.Progress}
	stored, err := source.OpenFile(&t.Closers)
	if err == nil {
		err = guard(func() error { return t.readFooter(stored, source.Name) })
	}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

// guard words the library's errors, and its panics on damaged files.
func guard(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil && !errors.Is(err, table.ErrEmpty) && !errors.Is(err, columnar.ErrTooLarge) {
			// The cause is not wrapped, since io.EOF would pass for the end of the table.
			err = fmt.Errorf("the Parquet file is damaged or cut short: %s", err.Error())
		}
	}()
	return read()
}

func (t *fileTable) readFooter(stored *io.SectionReader, name string) error {
	file, err := parquet.OpenFile(stored, stored.Size(),
		parquet.SkipPageIndex(true),
		parquet.SkipBloomFilters(true),
		parquet.ReadBufferSize(readBufferSize),
		parquet.FileCompressionCodecs(codecs()...),
	)
	if err != nil {
		return err
	}
	var rows int64 // Some writers leave the file's own count at zero.
	for _, group := range file.RowGroups() {
		if group.NumRows() > 0 {
			t.groups = append(t.groups, group)
			rows += group.NumRows()
		}
	}
	if rows == 0 {
		return table.ErrEmpty
	}
	t.bytesPerRow = float64(stored.Size()) / float64(rows)

	metadata, _ := file.Lookup("geo")
	geo := columnar.ParseGeo([]byte(metadata))
	t.fields = withPartitions(fieldsUnder(file.Root(), geo), name)
	t.header = newHeader(file, t.fields)
	geo.Declare(t.header)
	return t.readPreview()
}

func (t *fileTable) readPreview() error {
	group := t.groups[0]
	fields := t.fields[:min(len(t.fields), columnar.MostPreviewed)]
	preview := make([][]string, min(group.NumRows(), table.PreviewRows))
	for i, f := range fields {
		c := newColumn(group, f)
		for row := range preview {
			if err := c.fill(len(preview) - row); err != nil {
				return errors.Join(err, c.Close())
			}
			if i == 0 {
				preview[row] = make([]string, len(fields))
			}
			preview[row][i] = string(c.text(0))
			c.skip(1)
		}
		if err := c.Close(); err != nil {
			return err
		}
	}
	t.header.Preview = preview
	return nil
}

func (t *fileTable) Header() *table.Header { return t.header }

func (t *fileTable) Next(table.Part) (table.Part, error) {
	if len(t.groups) == 0 {
		return nil, io.EOF
	}
	next := rowGroup{RowGroup: t.groups[0], fields: t.fields, rowsBefore: t.rowsBefore}
	t.groups = t.groups[1:]
	t.rowsBefore += next.NumRows()
	t.progress(int64(t.bytesPerRow * float64(next.NumRows())))
	return next, nil
}

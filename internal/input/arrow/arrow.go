// Package arrow reads Arrow's files and streams, and so Feather and GeoArrow. Each
// record batch is a part, of which only the wanted columns are read, a value at a time.
//
// Apache's own reader holds a whole batch in memory, though one batch may be the
// whole file, and it allocates whatever the schema asks for.
package arrow

import (
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
	"github.com/densitile/densitile/internal/input/table"
)

var endings = []string{"arrow", "arrows", "feather", "ipc"}

// Format is Arrow.
var Format = &table.Format{
	Name:    "arrow",
	Aliases: []string{"arrows", "feather", "ipc", "geoarrow"},
	Title:   "Arrow",
	Endings: endings,
	Matches: matches,
	Open:    open,
}

// mostReadAhead bounds the batches that are read for the preview.
const mostReadAhead = 16

var (
	isFile      = columnar.Signature(fileSignature)
	isStream    = table.Signature(continuation)
	isFeatherV1 = columnar.Signature("FEA1")

	errDamaged = errors.New("the Arrow data is damaged")
)

func matches(source *table.Source) bool {
	return isFile(source) || isStream(source) || isOldStream(source) || isFeatherV1(source)
}

// isOldStream goes by the name, since before Arrow 0.15 a stream started with only the length of its schema.
func isOldStream(source *table.Source) bool {
	ending := strings.TrimPrefix(path.Ext(source.Name), ".")
	start := source.Start()
	return slices.Contains(endings, ending) && len(start) > 4 && start[3] == 0
}

type fileTable struct {
	table.Closers
	header   *table.Header
	messages *messageReader
	schema   *schema
	columns  []column

	dictionaries *dictionaries
	// readAhead are the batches that were previewed, until Next has returned them.
	readAhead  []*batch
	rowsBefore int64 // in the batches that have been read
}

func open(source *table.Source) (table.Table, error) {
	if isFeatherV1(source) {
		return nil, errors.New("this is a Feather version 1 file; read it with pandas or R's arrow package, " +
			"and write it again as Feather version 2 or Parquet")
	}
	t := new(fileTable)
	if err := t.readStart(source); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

// readStart reads the schema and the first batches.
func (t *fileTable) readStart(source *table.Source) error {
	file, err := source.OpenFile(&t.Closers)
	if err != nil {
		return err
	}
	t.messages = &messageReader{file: file, source: source}
	described, err := t.messages.readSchema()
	if err != nil {
		return err
	}
	if t.schema, err = parseSchema(described); err != nil {
		return err
	}
	t.dictionaries = &dictionaries{layouts: t.schema.dictionaries, current: map[int64]dictionary{}}

	for t.rowsBefore < table.PreviewRows && len(t.readAhead) < mostReadAhead {
		b, err := t.readBatch()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		t.readAhead = append(t.readAhead, b)
	}
	if len(t.readAhead) == 0 {
		return table.ErrEmpty
	}

	t.header, t.columns = findColumns(t.schema, t.readAhead[0], source.Name)
	for _, b := range t.readAhead {
		if err := t.part(b).Preview(t.header); err != nil {
			return err
		}
	}
	return nil
}

// readBatch returns the next batch that has rows, or io.EOF. It takes in the dictionaries on the way.
func (t *fileTable) readBatch() (*batch, error) {
	for {
		m, err := t.messages.next()
		if err != nil {
			return nil, err
		}
		switch m.kind {
		case dictionaryMessage:
			if err := t.dictionaries.read(m.header, m.body); err != nil {
				return nil, err
			}
		case batchMessage:
			if b, err := t.newBatch(m.header, m.body); err != nil || b.rows > 0 {
				return b, err
			}
		default:
			return nil, errDamaged
		}
	}
}

func (t *fileTable) newBatch(header flatbuf.Table, body *io.SectionReader) (*batch, error) {
	b, err := parseBatch(header, body, &t.schema.layout)
	if err != nil {
		return nil, err
	}
	b.dictionaries = t.dictionaries.snapshot()
	b.rowsBefore = t.rowsBefore
	t.rowsBefore += b.rows
	return b, nil
}

func (t *fileTable) part(b *batch) *columnar.Batch {
	return &columnar.Batch{
		Rows:       b.rows,
		RowsBefore: b.rowsBefore,
		Columns:    len(t.columns),
		Open:       func(i int) columnar.Cursor { return t.columns[i](b) },
	}
}

func (t *fileTable) Header() *table.Header { return t.header }

func (t *fileTable) Next(table.Part) (table.Part, error) {
	if len(t.readAhead) > 0 {
		b := t.readAhead[0]
		t.readAhead[0] = nil // Its memory can go once it is fed.
		t.readAhead = t.readAhead[1:]
		return t.part(b), nil
	}
	b, err := t.readBatch()
	if err != nil {
		return nil, err
	}
	return t.part(b), nil
}

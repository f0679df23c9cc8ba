package lake

import (
	"errors"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/table"
)

var errCheckpoint = errors.New("it is not a whole Parquet checkpoint")

// readCheckpoint reads the actions of a Parquet checkpoint. Its removals are left
// out: they only record which files may be deleted from the disk.
func readCheckpoint(member *archive.Member, tempDir string) (actions []action, err error) {
	var closers table.Closers
	defer closers.Close()
	opened, err := member.OpenFile(tempDir, &closers)
	if err != nil {
		return nil, err
	}

	defer func() {
		if recover() != nil { // The library panics on some damaged files.
			err = errCheckpoint
		}
	}()
	file, err := parquet.OpenFile(opened, opened.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, errCheckpoint
	}
	c := &checkpoint{file: file}
	actions = c.actions()
	return actions, c.err
}

// A checkpoint is read by single columns, since writers differ in the rest of
// its schema, and most of its bytes are statistics. It keeps its first error.
type checkpoint struct {
	file *parquet.File
	err  error
}

func (c *checkpoint) actions() []action {
	var actions []action
	vectors := c.column("add.deletionVector.storageType")
	for row, path := range c.column("add.path") {
		added := &dataFile{Path: path.String()}
		if row < len(vectors) && !vectors[row].IsNull() {
			added.DeletionVector = &struct{}{}
		}
		if !path.IsNull() {
			actions = append(actions, action{Add: added})
		}
	}
	for _, path := range c.texts("sidecar.path") {
		actions = append(actions, action{Sidecar: &dataFile{Path: path}})
	}
	if c.texts("metaData.id") != nil {
		actions = append(actions, action{MetaData: c.metaData()})
	}
	for _, version := range c.column("protocol.minReaderVersion") {
		if !version.IsNull() {
			features := c.texts("protocol.readerFeatures")
			return append(actions, action{Protocol: &protocol{int(version.Int32()), features}})
		}
	}
	return actions
}

func (c *checkpoint) metaData() *metaData {
	found := &metaData{PartitionColumns: c.texts("metaData.partitionColumns"), Configuration: map[string]string{}}
	values := c.column("metaData.configuration.key_value.value")
	for i, key := range c.column("metaData.configuration.key_value.key") {
		if !key.IsNull() && i < len(values) && !values[i].IsNull() {
			found.Configuration[key.String()] = values[i].String()
		}
	}
	return found
}

// texts returns the values of a column that are not null.
func (c *checkpoint) texts(name string) []string {
	var texts []string
	for _, value := range c.column(name) {
		if !value.IsNull() {
			texts = append(texts, value.String())
		}
	}
	return texts
}

// column returns the values of a field, or the elements of a list, with their nulls. It returns nil if there is none.
func (c *checkpoint) column(name string) []parquet.Value {
	for index, path := range c.file.Schema().Columns() {
		if !strings.HasPrefix(strings.Join(path, ".")+".", name+".") {
			continue
		}
		var values []parquet.Value
		for _, group := range c.file.RowGroups() {
			if c.err == nil {
				values, c.err = appendValues(values, group.ColumnChunks()[index])
			}
		}
		return values
	}
	return nil
}

func appendValues(values []parquet.Value, chunk parquet.ColumnChunk) ([]parquet.Value, error) {
	reader := parquet.NewColumnChunkValueReader(chunk)
	defer reader.Close()
	batch := make([]parquet.Value, 1024)
	for len(values) <= mostDataFiles {
		n, err := reader.ReadValues(batch)
		for _, value := range batch[:n] {
			values = append(values, value.Clone())
		}
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err != nil {
			return nil, errCheckpoint
		}
	}
	return nil, errTooLong
}

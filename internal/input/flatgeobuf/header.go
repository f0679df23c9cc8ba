package flatgeobuf

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/input/columnar"
	"github.com/densitile/densitile/internal/input/flatbuf"
)

const (
	maxColumns = 4096
	// maxFeatures keeps the size of the index within an int64.
	maxFeatures = 1 << 48
)

// The slots of the header, of its coordinate system and of a column.
const (
	headerGeometryType = 2
	headerColumns      = 7
	headerCount        = 8
	headerNodeSize     = 9
	headerSystem       = 10

	systemAuthority = 0
	systemCode      = 1
	systemWKT       = 4
	systemCodeText  = 5

	columnName = 0
	columnType = 1
)

// A layer is what the header says.
type layer struct {
	// geometryType is unknown if each feature has its own.
	geometryType columnar.WKBType
	columns      []column
	// count is 0 if the writer did not know how many features would follow.
	count     int64
	indexSize int64
	system    string
}

func parseHeader(data []byte) (layer, error) {
	const defaultNodeSize = 16
	header := flatbuf.Root(data)
	columns, err := parseColumns(header.Tables(headerColumns), len(data))
	if err != nil {
		return layer{}, err
	}
	l := layer{
		geometryType: columnar.WKBType(header.Byte(headerGeometryType)),
		columns:      columns,
		count:        header.Int64(headerCount),
		system:       parseSystem(header.Table(headerSystem)),
	}
	nodeSize := header.Uint16(headerNodeSize, defaultNodeSize)
	if header.Damaged() || l.count < 0 || l.count > maxFeatures || nodeSize == 1 {
		return layer{}, errDamaged
	}
	l.indexSize = indexSize(l.count, nodeSize)
	return l, nil
}

// indexSize returns the bytes in the spatial index. That is a tree with a leaf for
// each feature, and at least one level above. A node has up to nodeSize children.
func indexSize(features, nodeSize int64) int64 {
	const bytesPerNode = 40
	if features == 0 || nodeSize == 0 {
		return 0
	}
	nodes := features
	for level := features; ; {
		level = (level + nodeSize - 1) / nodeSize
		nodes += level
		if level == 1 {
			return nodes * bytesPerNode
		}
	}
}

// parseSystem returns an EPSG code if there is one, or else the WKT, or else some other code.
func parseSystem(system flatbuf.Table) string {
	authority := cmp.Or(strings.ToUpper(string(system.Bytes(systemAuthority))), "EPSG")
	wkt := string(system.Bytes(systemWKT))
	code := string(system.Bytes(systemCodeText))
	if number := system.Int32(systemCode, 0); number > 0 {
		code = strconv.FormatInt(number, 10)
	}
	if code == "" || authority != "EPSG" && wkt != "" {
		return wkt
	}
	return authority + ":" + code
}

// A column is a property that features may have.
type column struct {
	name string
	kind byte
}

// The kinds of column that need telling apart. Those after the numbers are text, JSON, a time, and bytes.
const (
	boolKind = 2
	timeKind = 13
	lastKind = 14
)

// numerics are the types of the first kinds of column.
var numerics = []columnar.Numeric{
	{Kind: columnar.Signed, Size: 1},
	{Kind: columnar.Unsigned, Size: 1},
	boolKind: {Kind: columnar.Unsigned, Size: 1},
	{Kind: columnar.Signed, Size: 2},
	{Kind: columnar.Unsigned, Size: 2},
	{Kind: columnar.Signed, Size: 4},
	{Kind: columnar.Unsigned, Size: 4},
	{Kind: columnar.Signed, Size: 8},
	{Kind: columnar.Unsigned, Size: 8},
	{Kind: columnar.Float, Size: 4},
	{Kind: columnar.Float, Size: 8},
}

// parseColumns reads the columns in a buffer of some size, which their names cannot exceed unless they overlap.
func parseColumns(list flatbuf.Tables, size int) ([]column, error) {
	if list.Len > maxColumns {
		return nil, fmt.Errorf("it has %d columns, and the limit is %d", list.Len, maxColumns)
	}
	var columns []column
	for i := range list.Len {
		c := column{name: string(list.At(i).Bytes(columnName)), kind: list.At(i).Byte(columnType)}
		size -= len(c.name)
		if size < 0 || c.kind > lastKind {
			return nil, errDamaged
		}
		columns = append(columns, c)
	}
	return columns, nil
}

// cutValue returns the text of the value that data starts with, in new memory, and the rest of data.
func (c column) cutValue(data []byte) (text, rest []byte, ok bool) {
	if int(c.kind) >= len(numerics) {
		text, rest, ok = cutString(data)
		// A time is in ISO 8601. Other formats of typed values put a space in place of its T.
		if at := len(time.DateOnly); c.kind == timeKind && len(text) > at && text[at] == 'T' {
			text[at] = ' '
		}
		return text, rest, ok
	}
	numeric := numerics[c.kind]
	if int64(len(data)) < numeric.Size {
		return nil, nil, false
	}
	if c.kind == boolKind {
		text = strconv.AppendBool(nil, data[0] != 0)
	} else {
		text = numeric.Append(nil, data, false)
	}
	return text, data[numeric.Size:], true
}

// cutString is cutValue for bytes that follow their length.
func cutString(data []byte) (text, rest []byte, ok bool) {
	const lengthSize = 4
	if len(data) < lengthSize {
		return nil, nil, false
	}
	end := lengthSize + int64(binary.LittleEndian.Uint32(data))
	if end > int64(len(data)) {
		return nil, nil, false
	}
	return slices.Clone(data[lengthSize:end]), data[end:], true
}

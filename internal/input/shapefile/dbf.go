package shapefile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// A .dbf file has a header, a descriptor of each column, and then rows of text in fixed widths.
const (
	dbfHeaderSize = 32
	rowCountAt    = 4
	firstRowAt    = 8
	rowSizeAt     = 10
	languageAt    = 29

	descriptorSize   = 32
	nameSize         = 11
	typeAt           = 11
	widthAt          = 16
	endOfDescriptors = '\r'

	// A row's first byte is a space, or else this.
	deletedMark = '*'
)

// The types of columns that are read.
const (
	textType    = 'C'
	numberType  = 'N'
	floatType   = 'F'
	dateType    = 'D'
	logicalType = 'L'
)

// sampleSize is how many bytes of rows the encoding is tested against. It is more than any one row has.
const sampleSize = 256 << 10

var errDamagedTable = errors.New("its .dbf file is damaged, or is not a dBASE table")

// startsDBF goes by the version, the month and day of the last change, and the type of the first column.
func startsDBF(start []byte) bool {
	return len(start) > dbfHeaderSize+descriptorSize &&
		bytes.IndexByte([]byte("\x03\x30\x83\xf5"), start[0]) >= 0 &&
		start[2] <= 12 && start[3] <= 31 &&
		start[dbfHeaderSize+nameSize-1] == 0 &&
		bytes.IndexByte([]byte("CNFDL"), start[dbfHeaderSize+typeAt]) >= 0
}

// A column is a stretch of every row.
type column struct {
	name       []byte
	kind       byte
	start, end int
}

// attributes reads the rows of a .dbf file.
type attributes struct {
	stream  *bufio.Reader
	columns []column
	decode  textDecoder
	count   int64 // how many rows there are, with the deleted ones
	read    int64
	row     []byte
}

// openAttributes reads as far as the first row, and names the columns in header.
func openAttributes(file io.Reader, source *table.Source, header *table.Header) (*attributes, error) {
	a := &attributes{stream: bufio.NewReaderSize(file, sampleSize)}
	columns, language, err := a.readHeader()
	if err != nil {
		return nil, err
	}
	codePage, err := sidecarText(source, "cpg")
	if err != nil {
		return nil, err
	}
	a.decode = chooseDecoder(source.Encoding, codePage, language, a.sampleTexts(columns))

	header.Unreadable = map[string]error{}
	for _, c := range columns {
		name := parse.Label(a.decode(storedText{bytes: c.name, fillsColumn: len(c.name) >= nameSize-1}))
		switch c.kind {
		case textType, numberType, floatType, dateType, logicalType:
			header.Names = append(header.Names, name)
			a.columns = append(a.columns, c)
		default:
			header.Unreadable[name] = fmt.Errorf("the column %s has the dBASE type %q, which is not read",
				words.Quote(name), c.kind)
		}
	}
	return a, nil
}

func (a *attributes) readHeader() (columns []column, language byte, err error) {
	header := make([]byte, dbfHeaderSize)
	if _, err := io.ReadFull(a.stream, header); err != nil {
		return nil, 0, sidecarError("dbf", err)
	}
	a.count = int64(binary.LittleEndian.Uint32(header[rowCountAt:]))
	a.row = make([]byte, binary.LittleEndian.Uint16(header[rowSizeAt:]))
	firstRow := int(binary.LittleEndian.Uint16(header[firstRowAt:]))
	if firstRow < dbfHeaderSize {
		return nil, 0, errDamagedTable
	}
	descriptors := make([]byte, firstRow-dbfHeaderSize)
	if _, err := io.ReadFull(a.stream, descriptors); err != nil {
		return nil, 0, sidecarError("dbf", err)
	}

	end := 1 // The mark of deletion comes first.
	for d := descriptors; len(d) >= descriptorSize && d[0] != endOfDescriptors; d = d[descriptorSize:] {
		name, _, _ := bytes.Cut(d[:nameSize], []byte{0})
		c := column{name: name, kind: d[typeAt], start: end, end: end + int(d[widthAt])}
		// The next byte counts a number's decimals. For text, some writers make it the high byte of the width.
		if wide := c.end + int(d[widthAt+1])<<8; c.kind == textType && wide <= len(a.row) {
			c.end = wide
		}
		columns = append(columns, c)
		end = c.end
	}
	if end > len(a.row) {
		return nil, 0, errDamagedTable
	}
	return columns, header[languageAt], nil
}

// sampleTexts returns the values of the text columns in the first rows, without consuming them.
func (a *attributes) sampleTexts(columns []column) (texts []storedText) {
	rows, _ := a.stream.Peek(sampleSize) // An error here recurs on reading.
	for ; len(rows) >= len(a.row); rows = rows[len(a.row):] {
		for _, c := range columns {
			if c.kind == textType && c.end > c.start {
				texts = append(texts, c.valueIn(rows))
			}
		}
	}
	return texts
}

// valueIn returns the column's bytes in a row. They are padded with spaces, or end at a zero.
func (c column) valueIn(row []byte) storedText {
	value, _, _ := bytes.Cut(row[c.start:c.end], []byte{0})
	value = bytes.Trim(value, " ")
	return storedText{bytes: value, fillsColumn: len(value) == c.end-c.start}
}

// next returns the coming row, errSkip if it is deleted, or io.EOF.
func (a *attributes) next() (table.Record, error) {
	if a.read == a.count {
		return table.Record{}, io.EOF
	}
	if _, err := io.ReadFull(a.stream, a.row); err != nil {
		return table.Record{}, sidecarError("dbf", err)
	}
	a.read++
	if a.row[0] == deletedMark {
		return table.Record{}, errSkip
	}

	// The fields share one buffer, and leave room for a geometry.
	fields := make([][]byte, len(a.columns), len(a.columns)+1)
	var text []byte
	for i, c := range a.columns {
		start := len(text)
		text = a.appendValue(text, c.kind, c.valueIn(a.row))
		fields[i] = text[start:len(text):len(text)]
	}
	return table.Record{Line: a.read, Fields: fields}, nil
}

// appendValue appends a value as a CSV file would have it, and nothing for a null.
func (a *attributes) appendValue(dst []byte, kind byte, value storedText) []byte {
	switch {
	case len(value.bytes) == 0:
		return dst
	case kind == textType:
		return append(dst, a.decode(value)...)
	case kind == dateType:
		return appendDate(dst, value.bytes)
	case kind == logicalType:
		return appendLogical(dst, value.bytes[0])
	}
	return appendNumber(dst, value.bytes)
}

package shapefile

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/input/formattest"
)

// packed writes values as a shape's record has them. An int takes four bytes.
func packed(values ...any) string {
	var data []byte
	for _, value := range values {
		if n, ok := value.(int); ok {
			value = int32(n)
		}
		data, _ = binary.Append(data, binary.LittleEndian, value)
	}
	return string(data)
}

var box [4]float64

func pointAt(x, y float64) string { return packed(point, x, y) }

// withParts writes a polyline or a polygon, or with types a multipatch.
func withParts(shapeType int, types []int32, parts ...[]orb.Point) string {
	var starts []int32
	var points []orb.Point
	for _, part := range parts {
		starts = append(starts, int32(len(points)))
		points = append(points, part...)
	}
	return packed(shapeType, box, len(parts), len(points), starts, types, points)
}

// square runs clockwise from its south-west corner.
func square(west, south, side float64) []orb.Point {
	east := west + side
	north := south + side
	return []orb.Point{{west, south}, {west, north}, {east, north}, {east, south}, {west, south}}
}

func reversed(ring []orb.Point) []orb.Point {
	slices.Reverse(ring)
	return ring
}

func bigEndian(n int) string { return string(binary.BigEndian.AppendUint32(nil, uint32(n))) }

func withFileHeader(body string) string {
	start := signature + strings.Repeat("\x00", 20) + bigEndian((fileHeaderSize+len(body))/2) + packed(1000)
	return start + strings.Repeat("\x00", fileHeaderSize-len(start)) + body
}

// shapes returns a .shp file with its .shx, and a gap after each record.
func shapes(gap string, contents ...string) formattest.File {
	var records, index strings.Builder
	for i, content := range contents {
		index.WriteString(bigEndian((fileHeaderSize+records.Len())/2) + bigEndian(len(content)/2))
		records.WriteString(bigEndian(i+1) + bigEndian(len(content)/2) + content + gap)
	}
	sidecars := map[string]string{"shx": withFileHeader(index.String())}
	return formattest.File{Data: withFileHeader(records.String()), Sidecars: sidecars}
}

type field struct {
	name  string
	kind  byte
	width int
}

// dbf returns a table whose rows have bars between their values. One that starts with "deleted" is marked so.
func dbf(language byte, fields []field, rows ...string) string {
	var descriptors, body strings.Builder
	rowSize := 1
	for _, f := range fields {
		descriptor := make([]byte, descriptorSize)
		copy(descriptor, f.name)
		descriptor[typeAt] = f.kind
		binary.LittleEndian.PutUint16(descriptor[widthAt:], uint16(f.width))
		descriptors.Write(descriptor)
		rowSize += f.width
	}
	for _, row := range rows {
		mark := ' '
		if strings.HasPrefix(row, "deleted") {
			mark = deletedMark
		}
		body.WriteRune(mark)
		for i, value := range strings.Split(row, "|") {
			body.WriteString((value + strings.Repeat(" ", fields[i].width))[:fields[i].width])
		}
	}
	header := make([]byte, dbfHeaderSize)
	firstRow := dbfHeaderSize + descriptors.Len() + 1
	copy(header, "\x03\x7c\x03\x01"+packed(len(rows), uint16(firstRow), uint16(rowSize)))
	header[languageAt] = language
	return fmt.Sprint(string(header), descriptors.String(), "\r", body.String(), "\x1a")
}

// withTable returns a Shapefile that has the point (i, 0) for each row i of a table.
func withTable(language byte, fields []field, rows ...string) formattest.File {
	var points []string
	for i := range rows {
		points = append(points, pointAt(float64(i), 0))
	}
	file := shapes("", points...)
	file.Sidecars["dbf"] = dbf(language, fields, rows...)
	return file
}

package npy

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/densitile/densitile/internal/input/columnar/columnartest"
)

// file returns a .npy file of some version.
func file(version byte, description string, data []byte) []byte {
	start := append([]byte(signature), version, 0)
	if version == 1 {
		start = binary.LittleEndian.AppendUint16(start, uint16(len(description)))
	} else {
		start = binary.LittleEndian.AppendUint32(start, uint32(len(description)))
	}
	return slices.Concat(start, []byte(description), data)
}

// saved returns a file as numpy.save writes it.
func saved(dtype, shape string, data []byte) []byte {
	return file(1, fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': %s, }   \n", dtype, shape), data)
}

func little(values ...any) []byte { return packed(binary.LittleEndian, values) }

func big(values ...any) []byte { return packed(binary.BigEndian, values) }

func packed(order binary.ByteOrder, values []any) (data []byte) {
	for _, value := range values {
		data, _ = binary.Append(data, order, value) // The values all have a fixed size.
	}
	return data
}

// plainArrays all have the rows 1, 2 and 3, 4.
var plainArrays = map[string][]byte{
	"float64":    saved("'<f8'", "(2, 2)", little([]float64{1, 2, 3, 4})),
	"float32":    saved("'<f4'", "(2, 2)", little([]float32{1, 2, 3, 4})),
	"float16":    saved("'<f2'", "(2, 2)", little([]uint16{0x3c00, 0x4000, 0x4200, 0x4400})),
	"uint8":      saved("'|u1'", "(2, 2)", []byte{1, 2, 3, 4}),
	"int64":      saved("'<i8'", "(2, 2)", little([]int64{1, 2, 3, 4})),
	"big-endian": saved("'>f4'", "(2, 2)", big([]float32{1, 2, 3, 4})),
	"text":       saved("'>U1'", "(2, 2)", big([]rune("1234"))),
	"3 columns":  saved("'>i2'", "(2, 3)", big([]int16{1, 2, 0, 3, 4, 0})),
	"Python 2":   saved("u'|i1'", "(2L, 2L)", []byte{1, 2, 3, 4}),
	"Fortran":    file(2, `{"shape":(2,3),"fortran_order":True,"descr":"|i1"}`, []byte{1, 3, 2, 4, 0, 0}),
}

func TestAPlainArrayIsNumberedColumnsOnAPlane(t *testing.T) {
	for name, data := range plainArrays {
		t.Run(name, func(t *testing.T) {
			read := columnartest.MustRead(t, Format, data)
			read.Has(t, "1", "1", "3")
			read.Has(t, "2", "2", "4")
			if read.Named || read.System != "plane" || len(read.Hints.All()) > 0 {
				t.Errorf("the header is %+v, with the hints %q", read.Header, read.Hints.All())
			}
		})
	}
}

var structured = saved(
	`[('caf`+"\xe9"+`', '<U3'), ('', '|V2'), (('title', "it's"), '|S3'), ('at', [('lon', '>f4'), ('ok', '|b1')]), `+
		`('z', '<c8'), ('umap', '<i2', (2,)), `+
		`('day', '<M8[D]'), ('month', '<M8[M]'), ('t', '<M8[ns]'), ('nat', '<M8[s]')]`,
	"(1,)",
	slices.Concat(
		little([]rune("né\x00")), []byte("..ab\x00"), big(float32(0.1), true),
		little(complex64(0), []int16{-1, 2}, int64(-1), int64(13), int64(-1), int64(-1<<63)),
	),
)

func TestAStructuredArrayHasNamedColumns(t *testing.T) {
	want := map[string]string{
		"café":   "né",
		"it's":   "ab",
		"at.lon": "0.1",
		"at.ok":  "true",
		"umap.x": "-1",
		"umap.y": "2",
		"day":    "1969-12-31",
		"month":  "1971-02-01",
		"t":      "1969-12-31 23:59:59.999999999",
		"nat":    "",
	}
	read := columnartest.MustRead(t, Format, structured)
	for name, value := range want {
		read.Has(t, name, value)
	}
	if len(read.Names) != len(want) || read.System != "" || read.Systems["umap"] != "plane" {
		t.Errorf("the header is %+v", read.Header)
	}
	utf8Name := file(3, "{'descr': [('経度', '|u1')], 'fortran_order': False, 'shape': (1,)}", []byte{7})
	columnartest.MustRead(t, Format, utf8Name).Has(t, "経度", "7")
}

func TestPartsFollowOneAnother(t *testing.T) {
	const size = partBytes / 2 // One row fills a part.
	data := make([]byte, 6*size)
	for i := range 6 {
		data[i*size] = byte('a' + i)
	}
	for order, want := range map[string][]string{"False": {"b", "d", "f"}, "True": {"d", "e", "f"}} {
		description := fmt.Sprintf("{'descr': '|S%d', 'fortran_order': %s, 'shape': (3, 2)}", size, order)
		columnartest.MustRead(t, Format, file(1, description, data)).Has(t, "2", want...)
	}
}

var refusals = map[string][]byte{
	"pickled Python objects": saved("'|O'", "(3,)", nil),
	"pickled":                saved("[('x', '<f8'), ('name', '|O')]", "(3,)", nil),
	"1-D array":              saved("'<f8'", "(3,)", nil),
	"3-D array":              saved("'<f8'", "(3, 2, 2)", nil),
	"fewer than two columns": saved("'<f8'", "(3, 1)", nil),
	"transpose":              saved("'<f8'", "(2, 5000)", nil),
	"astype(float)":          saved("'<c16'", "(3, 2)", nil),
	"is empty":               saved("'<f8'", "(0, 2)", nil),
	"cut short":              saved("'<f8'", "(9223372036854775807, 2)", nil),
	"follow the array":       slices.Concat(plainArrays["uint8"], plainArrays["uint8"]),
	"the limit is 65536":     saved("'<f8'", "(9, 999999999999)", nil),
	"larger than 64 MiB":     saved("[('a', '<f8', (4294967296, 4294967296))]", "(1,)", nil),
	"damaged":                saved(strings.Repeat("[", 10000), "(1,)", nil),
	"version 4":              file(4, "", nil),
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for phrase, data := range refusals {
		columnartest.Refuses(t, Format, data, phrase)
	}
	for size := range structured {
		columnartest.Refuses(t, Format, structured[:size], "cut short")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(structured)
	for _, data := range plainArrays {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = columnartest.Read(t, Format, data) // It must only come back.
	})
}

// Package registry is the embedded table of coordinate systems and datums.
//
// scripts/crs-table makes its files from PROJ's database. Each is gzipped text with a record a line and tabs
// between the fields, and is not unpacked until something is looked up in it.
package registry

//go:generate go run ../../../../scripts/crs-table

import (
	"compress/gzip"
	"io"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/paulmach/orb"
)

// Key reduces a name to its letters and digits in lower case, so that "OSGB_1936" and "OSGB 1936" are one name.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '+' || unicode.IsLetter(r) || unicode.IsDigit(r) { // CH1903+ is not CH1903.
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// DatumKey is Key without the words that only some writers put around the name of a datum or a geographic system.
func DatumKey(name string) string {
	name = strings.TrimPrefix(name, "D_")
	name = strings.TrimPrefix(name, "GCS_")
	return strings.TrimSuffix(Key(name), "ensemble")
}

// unpackOnce returns a function that gives the lines of an embedded file.
func unpackOnce(packed string) func() []string {
	return sync.OnceValue(func() []string {
		var text strings.Builder
		reader, err := gzip.NewReader(strings.NewReader(packed))
		if err == nil {
			_, err = io.Copy(&text, reader)
		}
		if err != nil {
			panic("the embedded table of coordinate systems is damaged: " + err.Error())
		}
		return strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
	})
}

// number reads a field that the generator wrote. An empty one is 0.
func number(field string) float64 {
	value, _ := strconv.ParseFloat(field, 64)
	return value
}

func numbers(field string) []float64 {
	var values []float64
	for word := range strings.FieldsSeq(field) {
		values = append(values, number(word))
	}
	return values
}

// area reads "west south east north".
func area(field string) orb.Bound {
	var edges [4]float64
	copy(edges[:], numbers(field))
	return orb.Bound{Min: orb.Point{edges[0], edges[1]}, Max: orb.Point{edges[2], edges[3]}}
}

// Overlap returns what two areas share, which IsEmpty if that is nothing. Either may run east past 180 degrees.
func Overlap(a, b orb.Bound) orb.Bound {
	const turn = 360
	if b.Right()-b.Left() >= turn {
		b.Min[0] = a.Left()
		b.Max[0] = a.Right()
	}
	var widest orb.Bound
	for i, offset := range []float64{0, -turn, turn} {
		shared := orb.Bound{
			Min: orb.Point{max(a.Left(), b.Left()+offset), max(a.Bottom(), b.Bottom())},
			Max: orb.Point{min(a.Right(), b.Right()+offset), min(a.Top(), b.Top())},
		}
		if i == 0 || shared.Right()-shared.Left() > widest.Right()-widest.Left() {
			widest = shared
		}
	}
	return widest
}

// Size returns an area's square degrees.
func Size(area orb.Bound) float64 {
	return max(0, area.Right()-area.Left()) * max(0, area.Top()-area.Bottom())
}

// World is the whole earth.
var World = orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}

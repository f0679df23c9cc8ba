package table

import (
	"strconv"
	"time"
)

// Formats that store typed values turn them into the text that a CSV file would
// have, all in the same way, so that the same data gives the same classes.

// AppendFloat appends the shortest text that reads back as v, with no exponent.
func AppendFloat(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'f', -1, 64) }

// AppendTime appends a date and a time of day, to the second, as time.DateTime lays them out.
func AppendTime(dst []byte, t time.Time) []byte {
	// Package time writes RFC 3339 several times as fast as any other layout.
	text := t.AppendFormat(dst, time.RFC3339)
	if len(text)-len(dst) != len("2006-01-02T15:04:05Z") { // It has a zone, or an unusual year.
		return t.AppendFormat(dst, time.DateTime)
	}
	text[len(dst)+len(time.DateOnly)] = ' '
	return text[:len(dst)+len(time.DateTime)]
}

package table

import (
	"strconv"
	"time"
)

// Formats that store typed values turn them into the text that a CSV file would
// have, all in the same way, so that the same data gives the same classes.

// AppendFloat appends the shortest text that reads back as v, with no exponent.
func AppendFloat(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'f', -1, 64) }

// ClockLayout writes a time of day, with any fraction of a second.
const ClockLayout = time.TimeOnly + ".999999999"

// AppendTime appends a date and a time of day, as in 2024-01-31 15:04:05.25.
func AppendTime(dst []byte, t time.Time) []byte {
	// Package time writes RFC 3339 several times as fast as any other layout.
	text := t.AppendFormat(dst, time.RFC3339Nano)
	afterDay := len(dst) + len(time.DateOnly)
	if text[afterDay] != 'T' || text[len(text)-1] != 'Z' { // It has an unusual year, or a zone.
		return t.AppendFormat(dst, time.DateOnly+" "+ClockLayout)
	}
	text[afterDay] = ' '
	return text[:len(text)-1]
}

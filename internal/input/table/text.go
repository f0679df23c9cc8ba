package table

import (
	"strconv"
	"time"
)

// Formats that store typed values turn them into the text that a CSV file would
// have, all in the same way, so that the same data gives the same classes.

// AppendFloat appends the shortest text that reads back as v, with no exponent.
func AppendFloat(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'f', -1, 64) }

// AppendTime appends a date and a time of day, to the second.
func AppendTime(dst []byte, t time.Time) []byte { return t.AppendFormat(dst, time.DateTime) }

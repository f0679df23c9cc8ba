package xlsx

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/densitile/densitile/internal/input/parse"
	"github.com/densitile/densitile/internal/input/table"
)

// A cell is a value of a sheet.
type cell struct {
	column int // from 0
	// text is what the cell would be in CSV. A number has all its digits, and a decimal point.
	text []byte
	// number is the value of a number, and what is stored for a date or a boolean.
	number float64
	kind   cellKind
}

type cellKind uint8

const (
	textCell cellKind = iota
	numberCell
	// formattedCell is a number that stands for something else: a date, a time, a code or a boolean.
	formattedCell
	// uncomputedCell is a formula that was saved without its result.
	uncomputedCell
)

const (
	secondsPerDay = 24 * 60 * 60
	// leapDay is the number of 29 February 1900, a day that Excel counts though there was none.
	leapDay = 60
	// mostDays is past the end of the year 9999.
	mostDays = 3_000_000
)

// Days are counted from these. In the 1900 system that is true only after the leapDay.
var (
	epoch1900 = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	epoch1904 = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
)

func booleanCell(value []byte) cell {
	if isTrue(string(value)) {
		return cell{text: []byte("TRUE"), number: 1, kind: formattedCell}
	}
	return cell{text: []byte("FALSE"), kind: formattedCell}
}

// numericCell reads the value of a cell that has no other type.
func (b *workbook) numericCell(value []byte, format *numberFormat) cell {
	v, ok := parse.Float(value)
	if !ok {
		return cell{text: bytes.Clone(value)}
	}
	if text := b.formatted(v, format); text != nil {
		return cell{text: text, number: v, kind: formattedCell}
	}
	const firstInexact = 1 << 53 // An identifier may have more digits than a float64 holds.
	if v >= firstInexact && !bytes.ContainsAny(value, ".eE") {
		return cell{text: bytes.Clone(value), number: v, kind: numberCell}
	}
	return cell{text: table.AppendFloat(nil, v), number: v, kind: numberCell}
}

// formatted returns what a number stands for in a format, or nil if it is just a number.
func (b *workbook) formatted(v float64, format *numberFormat) []byte {
	if format.digits != "" && v >= 0 && v == math.Trunc(v) {
		return padded(table.AppendFloat(nil, v), format.digits)
	}
	if math.Abs(v) > mostDays {
		return nil
	}
	seconds := int64(math.Round(v * secondsPerDay))
	switch {
	case format.elapsed, format.clock && !format.date && v < 0:
		return duration(seconds, format)
	case format.date, format.clock:
		return b.moment(seconds, format)
	}
	return nil
}

// padded puts digits in the places of the last zeros of a pattern.
func padded(digits []byte, pattern string) []byte {
	text := []byte(pattern)
	for i := len(text) - 1; i >= 0 && len(digits) > 0; i-- {
		if text[i] == '0' {
			text[i] = digits[len(digits)-1]
			digits = digits[:len(digits)-1]
		}
	}
	return append(digits, text...)
}

// duration writes hours and minutes, and seconds if the format or the value has them.
func duration(seconds int64, format *numberFormat) []byte {
	if seconds < 0 {
		return append([]byte("-"), duration(-seconds, format)...)
	}
	text := fmt.Appendf(nil, "%02d:%02d", seconds/3600, seconds/60%60)
	if format.seconds || seconds%60 != 0 {
		text = fmt.Appendf(text, ":%02d", seconds%60)
	}
	return text
}

// moment writes a date, a time of day or both, from the seconds since the workbook's epoch.
func (b *workbook) moment(seconds int64, format *numberFormat) []byte {
	day := seconds / secondsPerDay
	isFrom1900 := seconds >= 0 && !b.from1904
	switch {
	case !format.date && day <= leapDay: // Adding times of day may carry them a few days on.
		return duration(seconds%secondsPerDay, format)
	case isFrom1900 && seconds == 0 && !format.clock: // There is no day 0; a formula gives it for an empty cell.
		return nil
	case isFrom1900 && day == 0:
		return duration(seconds, format)
	case isFrom1900 && day == leapDay:
		return []byte("1900-02-29")
	case isFrom1900 && day < leapDay:
		seconds += secondsPerDay
	}
	return dateText(time.Unix(b.epoch().Unix()+seconds, 0).UTC(), format)
}

func (b *workbook) epoch() time.Time {
	if b.from1904 {
		return epoch1904
	}
	return epoch1900
}

// dateText writes a day, and its time if the format shows one or it is not midnight.
func dateText(t time.Time, format *numberFormat) []byte {
	if format.clock || t.Unix()%secondsPerDay != 0 {
		return table.AppendTime(nil, t)
	}
	return t.AppendFormat(nil, time.DateOnly)
}

// isoCell reads a cell of the type "d", as strict workbooks have. It gives the text
// that the same date has as a number. A workbook has no zones, so a Z means nothing.
func (b *workbook) isoCell(value []byte, format *numberFormat) cell {
	text := strings.TrimSuffix(string(value), "Z")
	if span, ok := isoSpan(text); ok {
		if !format.elapsed {
			format = &numberFormat{clock: true, seconds: format.seconds}
		}
		days := span.Seconds() / secondsPerDay
		return cell{text: b.formatted(days, format), number: days, kind: formattedCell}
	}
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		t, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		t = t.Round(time.Second)
		days := float64(t.Unix()-b.epoch().Unix()) / secondsPerDay
		if !format.date && days >= 0 && days <= leapDay && (format.clock || format.elapsed) {
			return cell{text: b.formatted(days, format), number: days, kind: formattedCell}
		}
		return cell{text: dateText(t, format), number: days, kind: formattedCell}
	}
	return cell{text: bytes.Clone(value)}
}

// isoSpan reads a time with no day, such as 13:30:00, or a length of time such as PT13H30M.
func isoSpan(text string) (span time.Duration, ok bool) {
	if units, isLength := strings.CutPrefix(text, "PT"); isLength {
		span, err := time.ParseDuration(strings.ToLower(units))
		return span, err == nil
	}
	t, err := time.Parse(time.TimeOnly, strings.TrimPrefix(text, "T"))
	return t.Sub(t.Truncate(24 * time.Hour)), err == nil
}

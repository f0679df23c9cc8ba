package sqlbin

import (
	"fmt"
	"strings"

	"github.com/densitile/densitile/internal/store/period"
)

// splitTime parts the flag COLUMN[:UNIT]. The name of a column may hold a colon too.
func splitTime(flag string) (column string, unit period.Unit) {
	if colon := strings.LastIndexByte(flag, ':'); colon >= 0 {
		if unit, err := period.ParseUnit(flag[colon+1:]); err == nil {
			return flag[:colon], unit
		}
	}
	return flag, ""
}

// prefixLengths has how much of a timestamp's text says which of a unit's slots it is in.
var prefixLengths = map[period.Unit]int{
	period.Minute: len("2024-01-31 15:04"),
	period.Hour:   len("2024-01-31 15"),
	period.Day:    len("2024-01-31"),
	period.Week:   len("2024-01-31"),
	period.Month:  len("2024-01"),
	period.Year:   len("2024"),
}

// timeText is the text of a column, cut to a unit if the column is a timestamp. Any
// other, such as a date, a string or a number, is left whole for `build` to read.
func (d dialect) timeText(column string, unit period.Unit) string {
	stored := d.quote(column)
	text := d.text.of(stored)
	isISO := text + " LIKE '____-__-__ __:__%'" // It is not, under some of PostgreSQL's DateStyles.
	return fmt.Sprintf("CASE WHEN %s AND %s THEN substring(%s, 1, %d) ELSE %[3]s END",
		d.isTimestamp.of(stored), isISO, text, prefixLengths[unit])
}

// readTime returns what rows are to be grouped by, and the time that then stands for a group.
func (s *statement) readTime(column string, unit period.Unit) (key string, time total) {
	minute := s.define("minute", s.timeText(column, period.Minute))
	if unit == period.Minute {
		return minute, total{"time", "max(" + minute + ")"}
	}
	// A dataset remembers how fine its rows' times were. Read backwards, the greatest
	// time is one that has minutes if any has, or else one that has hours, and so on.
	return s.define("slot", s.timeText(column, unit)), total{"time", "reverse(max(reverse(" + minute + ")))"}
}

package parse

import (
	"bytes"
	"slices"
)

// rangeMarks part the ends of a range. ISO 8601 has the first two.
var rangeMarks = [][]byte{[]byte("/"), []byte("--"), []byte(" - "), []byte("–"), []byte(" to ")}

// ReadRange reads a range that starts with a year or an ISO date, such as 2019/2020
// or 2019-05-01/2019-05-03. Its end may leave out what it shares with its start, as
// in 2019-05-01/03 and 2019-05-01T10:00/12:30.
func (s DateStyle) ReadRange(text []byte) (first, last Date, ok bool) {
	start, end, ok := cutRange(text)
	if !ok {
		return noDate, noDate, false
	}
	s.Numbers = BySize
	first, firstStatus := s.Read(start)
	last, lastStatus := s.Read(completeEnd(start, end))
	if last.Zone == NoZone && last.Hour != absent {
		last.Zone = first.Zone
		last.Offset = first.Offset
	}
	// The clocks of two zones do not show which time is the earlier.
	isInOrder := first.Compare(last, ToSecond) <= 0 || first.Offset != last.Offset
	return first, last, firstStatus == Valid && lastStatus == Valid && last.Year != absent && isInOrder
}

// cutRange parts text at the mark of a range, if it has the form of one.
func cutRange(text []byte) (start, end []byte, ok bool) {
	year, rest := cutDigits(text)
	if len(year) != len("2019") || len(rest) == 0 || len(text) > longestDate {
		return nil, nil, false
	}
	if rest[0] == '-' && len(rest) == len("-2020") && wholeNumber(rest[1:]) != absent {
		return year, rest[1:], true
	}
	for i := len(year); i < len(text); i++ {
		for _, mark := range rangeMarks {
			if text[i] != mark[0] || !bytes.HasPrefix(text[i:], mark) {
				continue
			}
			start = bytes.TrimSpace(text[:i])
			end = bytes.TrimSpace(text[i+len(mark):])
			if areEnds(start, end) {
				return start, end, true
			}
		}
	}
	return nil, nil, false
}

// areEnds tells the ends of a range from the parts of 2019/05/01 and of Europe/Paris.
func areEnds(start, end []byte) bool {
	digits, _ := cutDigits(end)
	if len(start) == len("2019") {
		return len(digits) == len("2020")
	}
	return start[len("2019")] == '-' && len(digits) > 0
}

// completeEnd puts before the end of a range what it has left out of the start.
func completeEnd(start, end []byte) []byte {
	startDay := start[:dayLength(start)]
	if digits, rest := cutDigits(end); len(digits) <= len("12") && bytes.HasPrefix(rest, []byte(":")) {
		return slices.Concat(startDay, []byte("T"), end)
	}
	shared := len(startDay) - dayLength(end)
	if digits, _ := cutDigits(end); len(digits) == len("2020") || shared <= 0 {
		return end
	}
	return slices.Concat(startDay[:shared], end)
}

// dayLength returns how many bytes of an ISO date come before its time of day.
func dayLength(text []byte) int {
	if n := bytes.IndexAny(text, "T "); n >= 0 {
		return n
	}
	return len(text)
}

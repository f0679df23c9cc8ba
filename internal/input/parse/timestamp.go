package parse

import "encoding/binary"

// A Timestamp is a date and a time of day as programs write them, to the minute.
type Timestamp struct {
	// Seconds is what Date.Seconds would give at the start of the minute.
	Seconds int64
	Month   uint8
	Day     uint8
	Form    TimestampForm
}

// A TimestampForm is what a Timestamp has after its day.
type TimestampForm struct {
	HasClock bool
	HasZone  bool
	// Offset is how many minutes the clock is ahead of UTC.
	Offset int16
}

// ReadTimestamp is the fast path of DateStyle.Read. It reads 2024-01-31, and 2024-01-31T15:04 with
// perhaps seconds, their fraction, and Z, +01 or +01:00. Any other text may still be a date to Read.
func ReadTimestamp(text []byte) (t Timestamp, ok bool) {
	const (
		dayLength    = len("2024-01-31")
		minuteLength = len("2024-01-31T15:04")
	)
	if len(text) != dayLength && len(text) < minuteLength || len(text) > longestDate {
		return t, false
	}
	// The first character is the lowest byte of a word, so these patterns read from the right.
	first, firstOK := digitPairs(text, 0x2d_3030_2d_30303030, 0xff_0000_ff_00000000) // 0000-00-
	day, dayOK := twoDigits(text[8:])
	year := 100*int(uint8(first)) + int(uint8(first>>16))
	t.Month = uint8(first >> 40)
	t.Day = uint8(day)
	if !firstOK || !dayOK || !isDay(year, t.Month, t.Day) {
		return t, false
	}
	minutes := 24 * 60 * daysSince1970(year, t.Month, t.Day)

	if len(text) > dayLength {
		separator := text[dayLength]
		second, secondOK := digitPairs(text[8:], 0x3030_3a_3030_00_3030|uint64(separator)<<16, 0xff_0000_00_0000) // 00T00:00
		hour := uint8(second >> 24)
		minute := uint8(second >> 48)
		if !secondOK || separator != 'T' && separator != ' ' || hour > 23 || minute > 59 {
			return t, false
		}
		minutes += 60*int64(hour) + int64(minute)
		if t.Form, ok = readTimestampEnd(text[minuteLength:]); !ok {
			return t, false
		}
	}
	t.Seconds = 60 * minutes
	return t, true
}

// digitPairs checks eight bytes against a pattern, which has '0' for any digit, and whose other bytes are
// those of the mask marks. Each byte of the result is the number that the two digits from there on make.
func digitPairs(text []byte, pattern, marks uint64) (pairs uint64, ok bool) {
	const eachByte = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text) ^ pattern
	notDigits := (word | (word + 6*eachByte)) & (0xf0 * eachByte) // as in leadingDigits
	return 10*word + word>>8, notDigits|word&marks == 0
}

func twoDigits(text []byte) (n int, ok bool) {
	tens := text[0] - '0'
	ones := text[1] - '0'
	return 10*int(tens) + int(ones), tens <= 9 && ones <= 9
}

// readTimestampEnd reads what follows the minute.
func readTimestampEnd(text []byte) (form TimestampForm, ok bool) {
	form.HasClock = true
	if len(text) >= len(":05") && text[0] == ':' {
		if second, ok := twoDigits(text[1:]); !ok || second > 59 {
			return form, false
		}
		text = text[len(":05"):]
		if len(text) >= len(".1") && text[0] == '.' && isDigit(text[1]) {
			_, text = cutDigits(text[1:])
		}
	}
	if len(text) == 0 {
		return form, true
	}
	form.HasZone = true
	if string(text) == "Z" {
		return form, true
	}
	form.Offset, ok = readTimestampOffset(text)
	return form, ok
}

func readTimestampOffset(text []byte) (offset int16, ok bool) {
	var minutes int
	if len(text) == len("+01:00") && text[3] == ':' {
		minutes, ok = twoDigits(text[4:])
	} else {
		ok = len(text) == len("+01")
	}
	if !ok || minutes > 59 {
		return 0, false
	}
	hours, ok := twoDigits(text[1:])
	offset = int16(60*hours + minutes)
	if text[0] == '-' {
		offset = -offset
	}
	return offset, ok && hours <= mostOffsetHours && (text[0] == '+' || text[0] == '-')
}

// monthLengths and daysSinceMarch are by month, from 1. The second counts to the start of the month.
var (
	monthLengths   = [...]uint8{0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}
	daysSinceMarch = [...]uint16{0, 306, 337, 0, 31, 61, 92, 122, 153, 184, 214, 245, 275}
)

// isDay leaves 29 February and the year 0 to the general path.
func isDay(year int, month, day uint8) bool {
	return year > 0 && month <= 12 && day >= 1 && day <= monthLengths[month]
}

// daysSince1970 counts in years that start in March, since a leap day is then the last of its year.
func daysSince1970(year int, month, day uint8) int64 {
	const daysBefore1970 = 719_468 // since March of the year 0
	years := uint32(year)
	if month < 3 {
		years--
	}
	leapDays := years/4 - years/100 + years/400
	return int64(365*years+leapDays) + int64(daysSinceMarch[month]) + int64(day) - 1 - daysBefore1970
}

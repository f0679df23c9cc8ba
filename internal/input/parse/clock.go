package parse

import (
	"bytes"
	"math"
)

// cutClock parts text before its time of day. The clock is empty if there is none.
func cutClock(text []byte) (day, clock []byte) {
	for colon, c := range text {
		if c != ':' {
			continue
		}
		start := colon
		for start > 0 && isDigit(text[start-1]) {
			start--
		}
		// More digits are a year, as in the 31/Jan/2024:15:04:05 of a web server's log.
		if colon-start <= len("15") {
			return trimBeforeClock(text[:start]), text[start:]
		}
	}
	return text, nil
}

// trimBeforeClock drops what parts a day from its time. A T that ends a word, as in OCT, stays.
func trimBeforeClock(day []byte) []byte {
	if n := len(day); n > 0 && day[n-1]|lowerCase == 't' && (n == 1 || !isLetter(day[n-2])) {
		return day[:n-1]
	}
	return bytes.TrimRight(day, " \t,")
}

// lowerCase is the bit that makes an ASCII letter small.
const lowerCase = 'a' - 'A'

func isLetter(c byte) bool { return 'a' <= c|lowerCase && c|lowerCase <= 'z' }

// readClock reads the time of day that text starts with: 15:04, 3:04:05.123 PM, 150405 or 15.
func (d *Date) readClock(text []byte) (rest []byte, ok bool) {
	digits, rest := cutDigits(text)
	switch len(digits) {
	case len("3"), len("15"):
		d.Hour = wholeNumber(digits)
		d.Minute, rest = cutSixtieths(rest)
		d.Second, rest = cutSixtieths(rest)
	case len("1504"):
		d.setClock(wholeNumber(digits), ToMinute)
	case len("150405"):
		d.setClock(wholeNumber(digits), ToSecond)
	default:
		return nil, false
	}
	if d.Second != absent && len(rest) > 1 && isFractionMark(rest[0]) && isDigit(rest[1]) {
		digits, rest = cutDigits(rest[1:])
		digits = digits[:min(len(digits), len("123456789"))]
		d.Fraction = float64(wholeNumber(digits)) / math.Pow10(len(digits))
	}
	return d.readHalfOfDay(rest), true
}

// isFractionMark reports whether c may start a fraction of a second. SQL Server writes a colon.
func isFractionMark(c byte) bool { return c == '.' || c == ',' || c == ':' }

// cutSixtieths takes a colon and its digits from the start of text. It returns absent if they are not there.
func cutSixtieths(text []byte) (n int, rest []byte) {
	if len(text) == 0 || text[0] != ':' {
		return absent, text
	}
	digits, rest := cutDigits(text[1:])
	if len(digits) == 0 || len(digits) > len("04") {
		return absent, text
	}
	return wholeNumber(digits), rest
}

// setClock sets the time of day from a number such as 15, 1504 or 150405, whose last digits are of a given part.
func (d *Date) setClock(n int, last Precision) {
	if last >= ToSecond {
		d.Second = n % 100
		n /= 100
	}
	if last >= ToMinute {
		d.Minute = n % 100
		n /= 100
	}
	d.Hour = n
}

// readHalfOfDay applies the AM, p.m. or p that text may start with, and returns what follows it.
func (d *Date) readHalfOfDay(text []byte) []byte {
	rest := trimSpaces(text)
	if len(rest) == 0 {
		return text
	}
	half := rest[0] | lowerCase
	if half != 'a' && half != 'p' {
		return text
	}
	rest = trimSpaces(bytes.TrimPrefix(rest[1:], []byte("."))) // Spanish has "p. m."
	isWord := len(rest) > 1 && isLetter(rest[1])               // such as America/Lima
	if len(rest) > 0 && rest[0]|lowerCase != 'm' || isWord {
		return text
	}
	if d.Hour <= 12 {
		d.Hour %= 12
		if half == 'p' {
			d.Hour += 12
		}
	}
	return bytes.TrimLeft(rest, "mM.")
}

// trimSpaces drops the spaces that text starts with. Browsers write a narrow one before PM.
func trimSpaces(text []byte) []byte {
	if len(text) == 0 || '!' <= text[0] && text[0] <= '~' {
		return text
	}
	return bytes.TrimSpace(text)
}

// A suffix is what follows a time of day. Any of it may be lacking.
type suffix struct {
	// name is a zone's name, such as Z, EST or Europe/Paris.
	name      []byte
	offset    int
	hasOffset bool
	// year has a space before it. The date command writes it last.
	year []byte
}

// readSuffix reads such text as "+01:00[Europe/Paris]", " UTC 2024" and " GMT+0100 (Central European Time)".
func readSuffix(text []byte) (s suffix, ok bool) {
	for len(text) > 0 {
		rest := trimSpaces(text)
		isSpaced := len(rest) < len(text)
		var name []byte
		switch {
		case len(rest) == 0:
			return s, true
		case rest[0] == '[':
			name, text, ok = bytes.Cut(rest[1:], []byte("]"))
		case rest[0] == '(':
			name, text, ok = bytes.Cut(rest[1:], []byte(")"))
		case isLetter(rest[0]):
			name, text = cutZoneName(rest)
			ok = len(name) <= longestAbbreviation || s.name == nil && bytes.Contains(name, []byte("/"))
		case isDigit(rest[0]):
			s.year, text = cutDigits(rest)
			ok = isSpaced && len(s.year) == len("2024")
			s.year = append([]byte(" "), s.year...)
		case !s.hasOffset:
			s.offset, text, ok = cutOffset(rest)
			s.hasOffset = true
		default:
			ok = false
		}
		if !ok {
			return s, false
		}
		if s.name == nil {
			s.name = name
		}
	}
	return s, true
}

// cutZoneName parts text after the name that it starts with. The sign in GMT+1
// starts an offset, but that in Etc/GMT+1 or America/Port-au-Prince does not.
func cutZoneName(text []byte) (name, rest []byte) {
	hasSlash := false
	for i, c := range text {
		hasSlash = hasSlash || c == '/' && i+1 < len(text) && isLetter(text[i+1])
		isInPlace := c == '/' || c == '_' || c == '-' || c == '+' || isDigit(c)
		if !isLetter(c) && (!hasSlash || !isInPlace) {
			return text[:i], text[i:]
		}
	}
	return text, nil
}

// mostOffsetHours is more than any zone is from UTC.
const mostOffsetHours = 15

// cutOffset takes +1, +01, +0100 or -01:00 from the start of text, and returns it in seconds.
func cutOffset(text []byte) (seconds int, rest []byte, ok bool) {
	if len(text) == 0 || text[0] != '+' && text[0] != '-' {
		return 0, text, false
	}
	offset := noDate
	rest, ok = offset.readClock(text[1:])
	seconds = 3600*offset.Hour + 60*max(offset.Minute, 0) + max(offset.Second, 0)
	if text[0] == '-' {
		seconds = -seconds
	}
	return seconds, rest, ok && offset.Hour <= mostOffsetHours && offset.status() == Valid
}

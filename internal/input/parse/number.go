// Package parse reads single values as people and programs write them:
// numbers, degrees, dates, labels and geometries.
package parse

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Plain reads a finite number as a program writes one.
func Plain(text []byte) (v float64, ok bool) {
	var padded [Lookahead]byte
	copy(padded[:], text)
	if v, n := Decimal(&padded); n == len(text) {
		return v, n > 0
	}
	v, err := strconv.ParseFloat(string(text), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) && !bytes.ContainsAny(text, "_xX")
}

// Lookahead is how many bytes Decimal may look at.
const Lookahead = 32

// Decimal reads a number with up to 7 digits before an optional point and 15
// in all, and returns its length; or 0 if text starts with something else. Such
// digits and their power of ten are both exact as float64, so one division
// rounds as strconv does.
func Decimal(text *[Lookahead]byte) (v float64, length int) {
	sign := 1.0
	if text[0] == '-' {
		sign, length = -1, 1
	}
	mantissa, digits := leadingDigits(text[length:])
	if length += digits; digits == 0 || digits == 8 {
		return 0, 0
	}
	if text[length%16] != '.' {
		return sign * float64(mantissa), length
	}
	fraction, places := leadingDigits(text[length%16+1:])
	if places == 8 {
		more, n := leadingDigits(text[length%16+9:])
		if fraction, places = fraction*powersOfTen[n]+more, 8+n; digits+places > 15 {
			return 0, 0
		}
	}
	scale := powersOfTen[places%16]
	return sign * float64(mantissa*scale+fraction) / float64(scale), length + 1 + places
}

var powersOfTen = [16]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// leadingDigits reads up to eight digits from at least eight bytes, all in one word.
func leadingDigits(text []byte) (v int64, n int) {
	const ones = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text) ^ '0'*ones
	n = bits.TrailingZeros64((word|(word+6*ones))&(0xf0*ones)) / 8
	word <<= uint(64 - 8*n)
	word = word * (1 + 10<<8) >> 8 & 0x00ff00ff00ff00ff
	word = word * (1 + 100<<16) >> 16 & 0x0000ffff0000ffff
	return int64(word * (1 + 10000<<32) >> 32), n
}

// A Mark is a decimal mark. It matters only for numbers such as 1,234 and
// 1.234, which have a reading with either.
type Mark byte

// The marks. Under Either, a single separator is always the decimal one.
const (
	Unknown Mark = 0
	Point   Mark = '.'
	Comma   Mark = ','
	Either  Mark = '*'
)

// A Verdict says whether text is a value.
type Verdict int

// An Ambiguous text has two readings, and nothing to choose between them.
const (
	Valid Verdict = iota
	Invalid
	Ambiguous
)

// Number reads a number with any decimal mark and thousands separators.
func Number(text []byte, mark Mark) (float64, Verdict) {
	if v, ok := Plain(text); ok && (mark == Point || mark == Either || bytes.IndexByte(text, '.') < 0) {
		return v, Valid
	}
	if v, ok := Plain(bytes.Replace(text, []byte(","), []byte("."), 1)); ok && (mark == Comma || mark == Either) && bytes.IndexByte(text, '.') < 0 {
		return v, Valid
	}
	point, comma := readings(text)
	switch {
	case math.IsNaN(point) && math.IsNaN(comma):
		return 0, Invalid
	case math.IsNaN(comma) || point == comma:
		return point, Valid
	case math.IsNaN(point) || mark == Comma:
		return comma, Valid
	case mark == Point:
		return point, Valid
	case mark == Either && math.Abs(point) < math.Abs(comma):
		return point, Valid
	case mark == Either:
		return comma, Valid
	}
	return 0, Ambiguous
}

// Evidence returns the mark that text must have, if it is a number with only one reading.
func Evidence(text []byte) Mark {
	switch point, comma := readings(text); {
	case math.IsNaN(point) == math.IsNaN(comma):
		return Unknown
	case math.IsNaN(comma):
		return Point
	}
	return Comma
}

// grouped matches digits in threes, or in the Indian twos and a three.
var grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{2,3})*,\d{3}|(\.\d{3})+|( \d{3})+|('\d{3})+)$`)

// accounting matches a negative number in brackets, or with its sign last.
var accounting = regexp.MustCompile(`^(?:\((\d[^()]*)\)|(\d.*)-)$`)

var typographic = strings.NewReplacer("−", "-", "–", "-", "’", "'", "\xa0", " ")

// readings returns the number with each decimal mark, or NaN.
func readings(text []byte) (point, comma float64) {
	if len(text) > 400 {
		return math.NaN(), math.NaN()
	}
	plain := typographic.Replace(norm.NFKC.String(string(text)))
	plain = accounting.ReplaceAllString(plain, "-$1$2")
	read := func(mark string) float64 {
		whole, fraction, marked := strings.Cut(plain, mark)
		if strings.ContainsAny(whole, ",.' ") {
			if !grouped.MatchString(whole) {
				return math.NaN()
			}
			whole = strings.Join(strings.FieldsFunc(whole, func(r rune) bool { return strings.ContainsRune(",.' ", r) }), "")
		}
		if marked {
			whole += "." + fraction
		}
		if v, ok := Plain([]byte(whole)); ok {
			return v
		}
		return math.NaN()
	}
	return read("."), read(",")
}

// IsNumber reports whether text is a number under some mark.
func IsNumber(text string) bool {
	_, verdict := Number([]byte(text), Either)
	return verdict == Valid
}

package parse

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// Float reads a finite number as a program writes one: with a decimal point,
// perhaps an exponent, and no separators. Number reads what people write.
func Float(text []byte) (v float64, ok bool) {
	var padded [Lookahead]byte
	copy(padded[:], text)
	v, length := Decimal(&padded)
	if length == len(text) {
		return v, length > 0
	}

	if length > 0 && (text[length] == '/' || text[length] == '-' || text[length] == ':') {
		return 0, false // It is a date or a time, and strconv would be slow to say so.
	}
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return v, false
	}
	isGoSyntax := bytes.ContainsAny(text, "_xX") // as in 1_000 and 0x1p2
	return v, !isGoSyntax
}

// ShortDecimal is the fast path for a field of a few digits, with perhaps a minus
// and a point. It spares the copy that Float makes, and is as exact as Decimal.
func ShortDecimal(text []byte) (v float64, ok bool) {
	if len(text) == 0 || len(text) > exactDigits || !isDigit(text[len(text)-1]) {
		return 0, false
	}
	sign := 1.0
	if text[0] == '-' {
		sign = -1
		text = text[1:]
	}
	var digits int64
	places := 0
	for i, c := range text {
		switch {
		case isDigit(c):
			digits = 10*digits + int64(c-'0')
		case c == '.' && places == 0:
			places = len(text) - 1 - i
		default:
			return 0, false
		}
	}
	return sign * float64(digits) / float64(powersOfTen[places]), true
}

const (
	// Lookahead is how many bytes Decimal may look at.
	Lookahead = 32

	// wordDigits is how many digits leadingDigits reads at once.
	wordDigits = 8
	// exactDigits is how many decimal digits always fit in a float64 without rounding.
	exactDigits = 15
)

var powersOfTen = [exactDigits + 1]int64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
}

// Decimal is the fast path for coordinates. It reads a number at the start of
// text that has up to 7 digits before an optional point, and up to 15 in all. It
// returns the number and its length in bytes. The length is 0 if text starts with
// anything else, which may still be a number to Float.
//
// The digits, taken as a whole number, and their power of ten are both exact as
// float64. So the one division is the only rounding, and the result is strconv's.
func Decimal(text *[Lookahead]byte) (v float64, length int) {
	sign := 1.0
	if text[0] == '-' {
		sign = -1
		length = 1
	}
	whole, digits := leadingDigits(text[length:])
	if digits == 0 || digits == wordDigits {
		return 0, 0
	}
	length += digits

	// Neither "% 16" in this function changes a value. They show the compiler that
	// an index is small, so that it leaves out the bounds checks.
	point := length % 16
	if text[point] != '.' {
		return sign * float64(whole), length
	}
	fraction, places := leadingDigits(text[point+1:])
	if places == wordDigits {
		more, morePlaces := leadingDigits(text[point+1+wordDigits:])
		fraction = fraction*powersOfTen[morePlaces] + more
		places += morePlaces
		if digits+places > exactDigits {
			return 0, 0
		}
	}
	divisor := powersOfTen[places%16]
	return sign * float64(whole*divisor+fraction) / float64(divisor), length + 1 + places
}

// leadingDigits returns the value and the number of the digits that text starts
// with, up to eight. Text must be at least eight bytes long. It has no loop and no
// branch: the eight bytes are worked on together, as the lanes of one word.
func leadingDigits(text []byte) (v int64, n int) {
	const eachByte = 0x0101010101010101

	// The XOR turns the characters '0' to '9' into the bytes 0 to 9. Those are the only
	// bytes whose top four bits are clear both as they are and with 6 added.
	word := binary.LittleEndian.Uint64(text) ^ '0'*eachByte
	notDigits := (word | (word + 6*eachByte)) & (0xf0 * eachByte)
	n = bits.TrailingZeros64(notDigits) / 8

	// The first character is the lowest byte, so a shift to the left drops what
	// follows the digits, and brings in leading zeros.
	word <<= uint(64 - 8*n)

	// Each multiplication joins neighbouring lanes, as in 10×1 + 2. Eight lanes of
	// one digit become four of two digits, then two of four, then one of eight.
	word = word * (1 + 10<<8) >> 8 & 0x00ff00ff00ff00ff
	word = word * (1 + 100<<16) >> 16 & 0x0000ffff0000ffff
	return int64(word * (1 + 10000<<32) >> 32), n
}

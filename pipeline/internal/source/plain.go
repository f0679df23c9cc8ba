package source

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// plainRows is the fast path through delimited text. It takes records for as
// long as they are usable, unquoted and have plain decimal numbers, reading each
// number straight from the text. It stops before any other record, which is
// left to scanner.next and collector.row.
func (c *collector) plainRows(s *scanner) error {
	const lookAhead = 32 // scanDecimal reads whole words
	text, roles := s.text, c.columns.roles
	if len(roles) == 0 {
		return nil
	}
	s.fields = slices.Grow(s.fields[:0], len(roles))[:len(roles)]
	for at := s.offset; ; s.offset, s.nextLine = at, s.nextLine+1 {
		numbers := [...]float64{xRole: 0, yRole: 0, weightRole: 1}
		for i, role := range roles {
			if at+lookAhead > len(text) {
				return nil
			}
			if role == textRole {
				end := s.fieldEnd(at)
				if text[at] == '"' || text[at] == ' ' || end == len(text) {
					return nil
				}
				s.fields[i], at = text[at:end], end
			} else {
				var n int
				if numbers[role], n = scanDecimal((*[lookAhead]byte)(text[at:])); n == 0 {
					return nil
				}
				if at += n; text[at] == '\r' && text[at+1] == '\n' {
					at++
				}
			}
			separator := s.delimiter
			if i == len(roles)-1 {
				separator = s.newline
			}
			if text[at] != separator {
				return nil
			}
			at++
		}
		x, why := c.domain.admit(numbers[xRole], numbers[yRole])
		p := Point{X: x, Y: numbers[yRole], Weight: numbers[weightRole]}
		if why != usable || p.Weight < minWeight {
			return nil
		}
		c.tally.rows++
		if err := c.accept(s.nextLine, p, s.fields); err != nil {
			return err
		}
	}
}

// scanDecimal reads a number with up to 7 digits before an optional point and
// 15 in all, and returns its length; or 0 if text starts with something else.
// Such digits and their power of ten are both exact as float64, so one division
// rounds as strconv does.
func scanDecimal(text *[32]byte) (v float64, length int) {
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

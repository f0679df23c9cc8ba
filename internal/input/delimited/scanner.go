package delimited

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"

	"github.com/densitile/densitile/internal/input/parse"
)

// A scanner splits a chunk into records without allocating. It removes quoting
// in place, so it overwrites the chunk's text.
type scanner struct {
	dialect
	text       []byte
	offset     int   // of the next record
	nextLine   int64 // on which the next record starts
	plainLines []int

	fields [][]byte // of the current record; the last may end in \r
	line   int64    // on which the current record starts
	err    error
}

func (c *chunk) scanner() *scanner {
	return &scanner{dialect: c.dialect, text: c.text, nextLine: c.line, plainLines: c.plainLines}
}

// next moves to the next record that is not blank.
func (s *scanner) next() bool {
	for s.offset < len(s.text) && s.err == nil {
		s.splitRecord()
		for _, field := range s.fields {
			if len(parse.Trim(field)) > 0 {
				return s.err == nil
			}
		}
	}
	return false
}

func (s *scanner) splitRecord() {
	text := s.text
	s.fields = s.fields[:0]
	s.line = s.nextLine
	_, isPlain := slices.BinarySearch(s.plainLines, s.offset)
	hasQuoting := !isPlain && !s.unquoted
	for start := s.offset; ; {
		first := start
		for first < len(text) && text[first] == ' ' {
			first++
		}
		var field []byte
		var end int
		if hasQuoting && first < len(text) && text[first] == '"' {
			field, end = s.quotedField(first)
		} else {
			end = s.fieldEnd(first)
			field = text[start:end]
		}
		s.fields = append(s.fields, field)

		start = end + 1
		if end == len(text) || text[end] == '\n' {
			s.offset = min(start, len(text))
			s.nextLine++
			return
		}
	}
}

// fieldEnd returns the index of the first delimiter or newline from at.
//
// It looks at eight bytes in each step. XOR with a byte repeated eight times
// turns each match into a zero byte. Subtracting 1 from every byte then sets
// the high bit of a zero byte, and "&^ word" drops the bytes that had it already.
func (s *scanner) fieldEnd(at int) int {
	const (
		ones     = 0x0101010101010101
		highBits = 0x8080808080808080
	)
	text := s.text
	for ; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:])
		delimiters := word ^ ones*uint64(s.delimiter)
		newlines := word ^ ones*uint64('\n')
		matches := ((delimiters-ones)&^delimiters | (newlines-ones)&^newlines) & highBits
		if matches != 0 {
			return at + bits.TrailingZeros64(matches)/8
		}
	}
	for at < len(text) && text[at] != s.delimiter && text[at] != '\n' {
		at++
	}
	return at
}

// quotedField reads the field whose opening quote is at open, and returns where it ends.
func (s *scanner) quotedField(open int) (field []byte, end int) {
	closing := closingQuote(s.text, open+1)
	if closing < 0 {
		s.err = fmt.Errorf("line %d: a quote opens here and never closes", s.nextLine)
		return nil, len(s.text)
	}
	end = s.fieldEnd(closing + 1)
	field = s.text[open+1 : closing]
	breaks := countLines(field)
	goesOn := len(parse.Trim(s.text[closing+1:end])) > 0 // as in: "Big" Apple
	if goesOn && breaks > 0 {
		// Reading on would swallow the lines between the two quotes.
		s.err = fmt.Errorf("line %d: a quote opens here and is not closed before the next one, on line %d",
			s.nextLine, s.nextLine+breaks)
	}
	s.nextLine += breaks
	if goesOn {
		return s.text[open:end], end
	}
	return undoubleQuotes(field), end
}

// undoubleQuotes turns each pair of quotes into one, in place.
func undoubleQuotes(field []byte) []byte {
	if bytes.IndexByte(field, '"') < 0 {
		return field
	}
	kept := 0
	for i := 0; i < len(field); i++ {
		field[kept] = field[i]
		kept++
		if field[i] == '"' {
			i++
		}
	}
	return field[:kept]
}

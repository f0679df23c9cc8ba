package input

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"
)

// A scanner splits a chunk into records without allocating. It removes quoting
// in place, so it overwrites the chunk's text.
type scanner struct {
	dialect
	text     []byte
	offset   int   // of the next record
	nextLine int64 // of the next record

	fields [][]byte // of the current record; the last may end in \r
	line   int64    // on which the current record starts
	err    error
}

func (c chunk) scanner() *scanner {
	return &scanner{dialect: c.dialect, text: c.text, nextLine: c.line}
}

// next moves to the next record that is not blank.
func (s *scanner) next() bool {
	for s.offset < len(s.text) && s.err == nil {
		s.record()
		for _, field := range s.fields {
			if len(trim(field)) > 0 {
				return s.err == nil
			}
		}
	}
	return false
}

func (s *scanner) record() {
	text, at := s.text, s.offset
	s.fields, s.line = s.fields[:0], s.nextLine
	for {
		start := at
		for at < len(text) && text[at] == ' ' {
			at++
		}
		var field []byte
		if at < len(text) && text[at] == '"' {
			field, at = s.quoted(at)
		} else {
			at = s.fieldEnd(at)
			field = text[start:at]
		}
		s.fields = append(s.fields, field)
		if at++; at > len(text) || text[at-1] == '\n' {
			s.offset, s.nextLine = min(at, len(text)), s.nextLine+1
			return
		}
	}
}

// fieldEnd returns the index of the first delimiter or newline from at,
// looking at eight bytes in each step.
func (s *scanner) fieldEnd(at int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	text := s.text
	for ; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:])
		a, b := word^ones*uint64(s.delimiter), word^ones*uint64('\n')
		if zeros := ((a-ones)&^a | (b-ones)&^b) & highs; zeros != 0 {
			return at + bits.TrailingZeros64(zeros)/8
		}
	}
	for at < len(text) && text[at] != s.delimiter && text[at] != '\n' {
		at++
	}
	return at
}

// quoted reads the field whose opening quote is at open, and returns where it ends.
func (s *scanner) quoted(open int) (field []byte, end int) {
	closing := closingQuote(s.text, open+1)
	if closing < 0 {
		s.err = fmt.Errorf("line %d: a quote opens here and never closes", s.nextLine)
		return nil, len(s.text)
	}
	end = s.fieldEnd(closing + 1)
	field, after := s.text[open+1:closing], trim(s.text[closing+1:end])
	breaks := lines(field)
	if len(after) > 0 && breaks > 0 {
		// Reading on would swallow the lines between the two quotes.
		s.err = fmt.Errorf("line %d: a quote opens here and is not closed before the next one, on line %d", s.nextLine, s.nextLine+breaks)
	}
	s.nextLine += breaks
	if len(after) > 0 { // As in: "Big" Apple
		return s.text[open:end], end
	}
	if bytes.IndexByte(field, '"') < 0 {
		return field, end
	}
	kept := 0
	for i := 0; i < len(field); i++ {
		field[kept] = field[i]
		if kept++; field[i] == '"' {
			i++
		}
	}
	return field[:kept], end
}

// trim is bytes.TrimSpace, with a check for the usual case that can be inlined.
func trim(field []byte) []byte {
	if len(field) > 0 && field[0]-'!' < 0x5e && field[len(field)-1]-'!' < 0x5e {
		return field
	}
	return bytes.TrimSpace(field)
}

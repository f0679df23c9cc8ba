package jsonrows

import (
	"fmt"
	"io"
)

const (
	// recordSeparator starts each value of a JSON text sequence (RFC 7464).
	recordSeparator = 0x1e
	// infinity is a number too large for any float. Unlike a string, it may follow a minus sign.
	infinity = "1e999"
)

// A respelling is a word that Python writes, and standard JSON of the same length.
type respelling struct{ word, standard string }

var (
	pythonNaN      = respelling{"NaN", `"" `}
	pythonInfinity = respelling{"Infinity", infinity + "   "}
)

// A standardizer makes standard JSON of text with record separators, NaN or Infinity. No byte changes its offset.
type standardizer struct {
	r      io.Reader
	offset int64
	err    error

	inString bool
	escaped  bool       // by the byte before
	rest     respelling // what is left of a word that has begun
}

// An unknownWord is the offset of a word that starts as NaN or Infinity does, such as Python's None.
type unknownWord int64

func (offset unknownWord) Error() string {
	return fmt.Sprintf("not valid JSON at byte %d: a word has no quotes", int64(offset))
}

func (s *standardizer) Read(p []byte) (int, error) {
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p)
	if sound := s.rewrite(p[:n]); sound < n {
		s.err = unknownWord(s.offset + int64(sound))
		return sound, s.err
	}
	s.offset += int64(n)
	return n, err
}

// isNotable marks the bytes that may change a standardizer's state.
var isNotable = [256]bool{'"': true, '\\': true, 'N': true, 'I': true, recordSeparator: true}

// rewrite changes text in place, and returns how many of its bytes come before an unknown word.
func (s *standardizer) rewrite(text []byte) int {
	for i := 0; i < len(text); i++ {
		if s.escaped {
			s.escaped = false
			continue
		}
		if s.rest.word == "" {
			for i < len(text) && !isNotable[text[i]] {
				i++
			}
			if i == len(text) {
				break
			}
			switch c := text[i]; {
			case c == '"':
				s.inString = !s.inString
			case c == recordSeparator:
				text[i] = ' '
			case s.inString:
				s.escaped = c == '\\'
			case c == 'N':
				s.rest = pythonNaN
			case c == 'I':
				s.rest = pythonInfinity
			}
		}
		if s.rest.word != "" {
			if text[i] != s.rest.word[0] {
				return i
			}
			text[i] = s.rest.standard[0]
			s.rest = respelling{s.rest.word[1:], s.rest.standard[1:]}
		}
	}
	return len(text)
}

package grammar

import (
	"bytes"
	"slices"
	"strings"
)

// standardize returns a copy of source in which comments and trailing commas
// are spaces, so that every line stays where it was. What is not JSON is left
// for the parser to report.
func standardize(source []byte) []byte {
	const none = -1
	plain := slices.Clone(source)
	pendingComma := none  // the offset of a comma that follows a value, and that nothing has followed yet
	previous := byte('[') // the last byte that was neither space nor comment; at first, as if no value had come
	for i := 0; i < len(plain); i++ {
		if plain[i] == '/' {
			blank(plain[i : i+commentLength(plain[i:])])
		}
		c := plain[i]
		switch c {
		case ' ', '\t', '\r', '\n':
			continue
		case '"':
			i = closingQuote(plain, i)
		case ']', '}':
			if pendingComma != none {
				plain[pendingComma] = ' '
			}
		}
		pendingComma = none
		if c == ',' && endsValue(previous) {
			pendingComma = i
		}
		previous = c
	}
	return plain
}

// endsValue reports whether a JSON value can end with c. A comma after anything else is a mistake, as in [,].
func endsValue(c byte) bool { return strings.IndexByte("[{,:", c) < 0 }

// closingQuote returns the offset of the quote that closes the string opened at start.
// If there is none, it returns the length of the text.
func closingQuote(text []byte, start int) int {
	for i := start + 1; i < len(text); i++ {
		switch text[i] {
		case '"':
			return i
		case '\\':
			i++ // The next byte is escaped.
		}
	}
	return len(text)
}

// commentLength returns the length of the comment that text starts with, or 0.
// A comment that is never closed runs to the end.
func commentLength(text []byte) int {
	var closer string
	switch {
	case bytes.HasPrefix(text, []byte("//")):
		closer = "\n"
	case bytes.HasPrefix(text, []byte("/*")):
		closer = "*/"
	default:
		return 0
	}
	_, rest, _ := bytes.Cut(text[2:], []byte(closer))
	return len(text) - len(rest)
}

// blank overwrites text with spaces, but keeps its line breaks.
func blank(text []byte) {
	for i, c := range text {
		if c != '\n' {
			text[i] = ' '
		}
	}
}

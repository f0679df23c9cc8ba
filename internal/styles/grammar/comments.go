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
	plain := slices.Clone(source)
	comma := -1       // the offset of a comma that follows a value, if nothing has come since
	last := byte('[') // the last that was neither space nor comment
	for i := 0; i < len(plain); i++ {
		c := plain[i]
		switch c {
		case ' ', '\t', '\r', '\n':
			continue
		case '/':
			if n := commentLength(plain[i:]); n > 0 {
				blank(plain[i : i+n])
				continue
			}
		case '"':
			for i++; i < len(plain) && plain[i] != '"'; i++ {
				if plain[i] == '\\' {
					i++
				}
			}
		case ']', '}':
			if comma >= 0 {
				plain[comma] = ' '
			}
		}
		comma = -1
		if c == ',' && strings.IndexByte("[{,:", last) < 0 {
			comma = i
		}
		last = c
	}
	return plain
}

// commentLength returns that of the comment that text starts with, or 0. One
// that is never closed runs to the end.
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

func blank(text []byte) {
	for i, c := range text {
		if c != '\n' {
			text[i] = ' '
		}
	}
}

package delimited

import (
	"bytes"
	"fmt"
	"strings"
)

// A dialect is the way that delimited text marks its fields and records.
// A field that starts with a double quote runs to the matching one, and holds
// a quote as two. A quote anywhere else is an ordinary character.
type dialect struct {
	delimiter byte // If it is a space, a run of spaces is one delimiter.
}

var delimiterNames = map[string]byte{
	"tab":       '\t',
	`\t`:        '\t',
	"space":     ' ',
	"spaces":    ' ',
	"comma":     ',',
	"semicolon": ';',
	"pipe":      '|',
}

// delimiterNamed returns the delimiter that a value of --delimiter means, or 0.
func delimiterNamed(name string) byte {
	if len(name) == 1 && !strings.ContainsAny(name, "\"\r\n") {
		return name[0]
	}
	return delimiterNames[name]
}

// CheckDelimiter refuses a value of --delimiter that has no meaning.
func CheckDelimiter(name string) error {
	if name != "" && delimiterNamed(name) == 0 {
		return fmt.Errorf("--delimiter %q is not one character, or tab or space", name)
	}
	return nil
}

// lastRecordEnd returns the length of the whole records at the start of text.
// It hops from quote to quote, so that text without quotes costs one search.
func (d dialect) lastRecordEnd(text []byte) int {
	end := 0
	for at := 0; ; {
		quote := len(text)
		if i := bytes.IndexByte(text[at:], '"'); i >= 0 {
			quote = at + i
		}
		if i := bytes.LastIndexByte(text[at:quote], '\n'); i >= 0 {
			end = at + i + 1
		}
		if quote == len(text) {
			return end
		}
		at = quote + 1
		if d.startsField(text, quote) {
			closing := closingQuote(text, at)
			if closing < 0 {
				return end
			}
			at = closing + 1
		}
	}
}

// startsField reports whether only padding precedes text[i] in its field.
func (d dialect) startsField(text []byte, i int) bool {
	for i > 0 && text[i-1] == ' ' && d.delimiter != ' ' {
		i--
	}
	return i == 0 || text[i-1] == d.delimiter || text[i-1] == '\n'
}

// closingQuote returns the index of the first quote from at that is not one of
// a pair, or -1.
func closingQuote(text []byte, at int) int {
	for {
		i := bytes.IndexByte(text[at:], '"')
		if i < 0 {
			return -1
		}
		quote := at + i
		if quote+1 == len(text) || text[quote+1] != '"' {
			return quote
		}
		at = quote + 2
	}
}

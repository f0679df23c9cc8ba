package delimited

import (
	"fmt"
	"strings"
)

// A dialect is the way that delimited text marks its fields and records.
// A field that starts with a double quote runs to the matching one, and holds
// a quote as two. A quote anywhere else is an ordinary character, and so
// is one on a plain line; see quotes.go.
type dialect struct {
	delimiter byte // If it is a space, a run of spaces is one delimiter.
	// unquoted is true if every quote is an ordinary character.
	unquoted bool
	// width is the number of fields in the header.
	width int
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

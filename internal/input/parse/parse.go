// Package parse reads single values as people and programs write them:
// numbers, degrees, dates, labels and geometries. Its functions do not keep the
// text that they are given, and many goroutines may call them at once.
package parse

import (
	"bytes"
	"slices"
	"strings"
)

// A Status says whether text could be read as a value.
type Status int

const (
	// Valid text has one reading.
	Valid Status = iota
	// Invalid text has no reading.
	Invalid
	// Ambiguous text has two readings, and nothing to choose between them.
	Ambiguous
)

// Trim is bytes.TrimSpace, with a quicker check for a field that has nothing to trim.
func Trim(field []byte) []byte {
	// Subtracting '!' wraps the bytes below it round to large ones, so that one
	// comparison finds visible ASCII.
	const visible = '~' - '!' + 1
	if len(field) > 0 && field[0]-'!' < visible && field[len(field)-1]-'!' < visible {
		return field
	}
	return bytes.TrimSpace(field)
}

// missingWords are what programs write for no value, in lower case. MySQL and PostgreSQL write \N.
var missingWords = []string{"", "-", "na", "n/a", "#n/a", "nan", "nat", "null", "none", `\n`}

const longestMissingWord = 4

// IsMissing reports whether trimmed text is one of the ways of writing no number or date.
func IsMissing(text []byte) bool {
	mayBeWord := len(text) == 0 || len(text) <= longestMissingWord && !isDigit(text[len(text)-1])
	return mayBeWord && slices.Contains(missingWords, strings.ToLower(string(text)))
}

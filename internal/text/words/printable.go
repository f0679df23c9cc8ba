package words

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// IsControl reports whether a terminal would obey a character, and not show it: the control
// codes, the separators of lines and paragraphs, and the marks that reorder the text after them.
func IsControl(r rune) bool {
	reorders := r >= '\u202a' && r <= '\u202e' || r >= '\u2066' && r <= '\u2069'
	return unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) || reorders
}

// Printable returns text from a file as one line that is safe for a terminal.
// Control codes, and bytes that are not UTF-8, are written as in Go: \n, \x1b.
func Printable(text string) string { return escape(text, "") }

// PrintableLines is Printable for text that may have lines and tabs.
func PrintableLines(text string) string { return escape(text, "\n\t") }

func escape(text, allowed string) string {
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		character := text[:size]
		text = text[size:]

		isBadByte := r == utf8.RuneError && size == 1
		if isBadByte || IsControl(r) && !strings.ContainsRune(allowed, r) {
			character = strings.Trim(strconv.QuoteToASCII(character), `"`)
		}
		safe.WriteString(character)
	}
	return safe.String()
}

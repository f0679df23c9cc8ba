package parse

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// Label returns text trimmed and in Unicode's composed form, so that what
// looks the same is the same. Bytes that are not UTF-8 are read as
// Windows-1252, which guessed reports. The verdict is Ambiguous if they are not
// like Western text, where accented letters stand among plain ones.
func Label(text []byte) (label string, guessed bool, verdict Verdict) {
	label = string(text)
	if guessed = !utf8.Valid(text); guessed {
		var decoded strings.Builder
		for run := 0; len(text) > 0; {
			r, size := utf8.DecodeRune(text)
			if r == utf8.RuneError && size == 1 {
				r = charmap.Windows1252.DecodeByte(text[0])
			}
			if run++; r < utf8.RuneSelf {
				run = 0
			}
			if run > 2 || r == utf8.RuneError {
				verdict = Ambiguous
			}
			decoded.WriteRune(r)
			text = text[size:]
		}
		label = decoded.String()
	}
	label = strings.TrimFunc(label, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' })
	return norm.NFC.String(strings.ReplaceAll(label, "\r\n", "\n")), guessed, verdict
}

// IsMissing reports whether trimmed text is one of the ways of writing no number or date.
func IsMissing(text []byte) bool {
	return len(text) <= 4 && slices.Contains([]string{"", "-", "na", "n/a", "#n/a", "nan", "nat", "null", "none", `\n`}, strings.ToLower(string(text)))
}

package parse

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// Label returns text as valid UTF-8, trimmed and in Unicode's composed form, so
// that labels which look the same are the same. Bytes that are not UTF-8 are read
// as Windows-1252; CharsetOf says whether that is likely to be right.
func Label(text []byte) string {
	label := string(text)
	if !utf8.Valid(text) {
		label = string(decodeMixed(text))
	}
	label = strings.TrimFunc(label, isInvisible)
	label = strings.ReplaceAll(label, "\r\n", "\n")
	return norm.NFC.String(label)
}

func isInvisible(r rune) bool {
	const (
		byteOrderMark  = '\ufeff'
		zeroWidthSpace = '\u200b'
	)
	return unicode.IsSpace(r) || r == 0 || r == byteOrderMark || r == zeroWidthSpace
}

// A Charset is the encoding that some text appears to be in.
type Charset int

const (
	// UTF8 text is valid UTF-8.
	UTF8 Charset = iota
	// Windows1252 text is not UTF-8, but is like Western text when read as Windows-1252.
	Windows1252
	// UnknownCharset text is like neither, so Label would garble it.
	UnknownCharset
)

// CharsetOf guesses the encoding of text. In Western text, accented letters stand
// among plain ones. Cyrillic or Chinese read as Windows-1252 has long runs of them.
func CharsetOf(text []byte) Charset {
	const mostAccentsInARow = 2
	if utf8.Valid(text) {
		return UTF8
	}
	accents := 0
	for _, r := range decodeMixed(text) {
		if r < utf8.RuneSelf {
			accents = 0
			continue
		}
		accents++
		if accents > mostAccentsInARow || r == utf8.RuneError {
			return UnknownCharset
		}
	}
	return Windows1252
}

// decodeMixed reads text as UTF-8 wherever it can, and any other byte as Windows-1252.
func decodeMixed(text []byte) []rune {
	runes := make([]rune, 0, len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		runes = append(runes, r)
		text = text[size:]
	}
	return runes
}

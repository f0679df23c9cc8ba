package shapefile

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/densitile/densitile/internal/input/parse"
)

// A textDecoder returns a value as UTF-8, and may return the value itself. One that is unsure
// leaves the bytes alone. A build then tests them as it does a CSV file's text, and asks
// for --encoding only if their column is used.
type textDecoder func(value storedText) []byte

// A storedText is a value without its padding. One that fills its column may have been cut within a character.
type storedText struct {
	bytes       []byte
	fillsColumn bool
}

// ansiLanguage means the code page of the writer's own computer, whichever that was.
const ansiLanguage = 0x57

// languages has the values of a .dbf header's language byte that stand for each code page.
var languages = map[int][]byte{
	437:   {0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b},
	850:   {0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37},
	852:   {0x1f, 0x22, 0x23, 0x40, 0x64, 0x87},
	860:   {0x24},
	863:   {0x1c, 0x6c},
	865:   {0x08, 0x17, 0x66},
	866:   {0x26, 0x65},
	874:   {0x50, 0x7c},
	932:   {0x13, 0x7b},
	936:   {0x4d, 0x7a},
	949:   {0x4e, 0x79},
	950:   {0x4f, 0x78},
	1250:  {0xc8},
	1251:  {0xc9},
	1252:  {0x03, 0x58, 0x59},
	1253:  {0xcb},
	1254:  {0xca},
	1255:  {0x7d},
	1256:  {0x7e},
	1257:  {0xcc},
	10000: {0x04},
	10007: {0x96},
}

// codePageNames has the code pages that are not known as windows-N or cpN.
var codePageNames = map[string]string{
	"932":   "shift_jis",
	"936":   "gbk",
	"949":   "euc-kr",
	"950":   "big5",
	"10000": "macintosh",
	"10007": "x-mac-cyrillic",
	"20866": "koi8-r",
	"28591": "iso-8859-1",
	"28592": "iso-8859-2",
	"54936": "gb18030",
	"65001": "utf-8",
}

// chooseDecoder goes by --encoding, or else the text of the .cpg file, or else the language byte.
// The last two are often a writer's default, so a sample of values that is plainly UTF-8 overrules them.
func chooseDecoder(flag, codePage string, language byte, sample []storedText) textDecoder {
	if stated, err := htmlindex.Get(flag); err == nil {
		return decoderOf(stated)
	}
	declared := encodingNamed(codePage)
	if declared == nil {
		declared = encodingOfLanguage(language)
	}
	switch {
	case provesUTF8(sample):
		return decodeUTF8
	case declared == charmap.Windows1252:
		return unlessUTF8(decoderOf(declared))
	case declared != nil:
		return decoderOf(declared)
	case language == ansiLanguage:
		return unlessUTF8(decodeIfWestern)
	}
	return func(value storedText) []byte { return value.bytes }
}

// numberedCodePage matches 1251, CP1251, ANSI 1251 and OEM 866; and 88595, 8859-5 and ISO 88595.
var numberedCodePage = regexp.MustCompile(`^(?:cp|ms|ansi|oem|iso|windows)?[-_ ]?(8859)?[-_ ]?(\d+)$`)

// encodingNamed returns the encoding that a .cpg file names, or nil.
func encodingNamed(name string) encoding.Encoding {
	names := []string{name}
	if match := numberedCodePage.FindStringSubmatch(strings.ToLower(name)); match != nil {
		number := match[2]
		names = []string{codePageNames[number], "windows-" + number, "cp" + number}
		if isISO := match[1] != ""; isISO {
			names = []string{"iso-8859-" + number}
		}
	}
	for _, name := range names {
		if found, err := htmlindex.Get(name); err == nil {
			return found
		}
		if found, _ := ianaindex.IANA.Encoding(name); found != nil { // This has the code pages of DOS.
			return found
		}
	}
	return nil
}

// encodingOfLanguage returns the encoding that a language byte stands for, or nil.
func encodingOfLanguage(language byte) encoding.Encoding {
	for codePage, values := range languages {
		if slices.Contains(values, language) {
			return encodingNamed(strconv.Itoa(codePage))
		}
	}
	return nil
}

func decoderOf(e encoding.Encoding) textDecoder {
	if e == unicode.UTF8 {
		return decodeUTF8
	}
	decoder := e.NewDecoder()
	return func(value storedText) []byte {
		text, err := decoder.Bytes(value.bytes)
		switch {
		case err != nil:
			return value.bytes
		case value.fillsColumn:
			return bytes.TrimSuffix(text, []byte(string(utf8.RuneError)))
		}
		return text
	}
}

// unlessUTF8 spares a value that is valid UTF-8, as accented Western text hardly ever is by chance.
func unlessUTF8(decode textDecoder) textDecoder {
	return func(value storedText) []byte {
		if utf8.Valid(value.bytes) {
			return value.bytes
		}
		return decode(value)
	}
}

// decodeIfWestern decodes a value that as Windows-1252 has a few accented letters, and no odd symbols.
func decodeIfWestern(value storedText) []byte {
	const firstAccentedLetter = 0xc0
	isSymbol := func(b byte) bool { return b >= utf8.RuneSelf && b < firstAccentedLetter }
	if slices.ContainsFunc(value.bytes, isSymbol) || parse.CharsetOf(value.bytes) != parse.Windows1252 {
		return value.bytes
	}
	return []byte(parse.Label(value.bytes))
}

// decodeUTF8 only drops the start of a character that has been cut off.
func decodeUTF8(value storedText) []byte {
	text := value.bytes
	if !value.fillsColumn || utf8.Valid(text) {
		return text
	}
	last := len(text) - 1
	for last > 0 && !utf8.RuneStart(text[last]) {
		last--
	}
	if !utf8.FullRune(text[last:]) && utf8.Valid(text[:last]) {
		return text[:last]
	}
	return text
}

// provesUTF8 reports whether values are all UTF-8, with too many different characters for that to be chance.
func provesUTF8(values []storedText) bool {
	const enough = 4
	beyondASCII := map[rune]bool{}
	for _, value := range values {
		text := decodeUTF8(value)
		if !utf8.Valid(text) {
			return false
		}
		for _, r := range string(text) {
			if r >= utf8.RuneSelf {
				beyondASCII[r] = true
			}
		}
	}
	return len(beyondASCII) >= enough
}

package markup

import (
	"bufio"
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/transform"

	"github.com/densitile/densitile/internal/input/table"
)

var (
	declaration      = regexp.MustCompile(`^\s*<\?xml\s[^>\n]*\?>`)
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*encoding\s*=\s*["']([^"']*)`)
)

// openText returns a source as UTF-8, by --encoding, a byte-order mark or the XML declaration, in that order.
func openText(source *table.Source) *bufio.Reader {
	// The raw bytes match only if they have no mark and are not UTF-16, whatever they go on to claim.
	match := declaredEncoding.FindStringSubmatch(string(source.Start()))
	text := source.Text()
	if match != nil && source.Encoding == "" {
		declared, err := htmlindex.Get(match[1])
		if name, _ := htmlindex.Name(declared); err == nil && !strings.HasPrefix(name, "utf-") {
			text = declared.NewDecoder().Reader(text)
		}
	}
	buffered := bufio.NewReader(transform.NewReader(text, escaper{}))

	// The declaration has done its work, and encoding/xml would refuse one of version 1.1.
	start, _ := buffered.Peek(buffered.Size()) // An error here recurs on reading.
	_, _ = buffered.Discard(len(declaration.Find(start)))
	return buffered
}

// escapeBase starts a range of private characters that stand for single bytes.
const escapeBase = 0x10fe00

// An escaper gets faulty text past encoding/xml, which would stop at it. It turns a control code
// into a space, and a byte that is not UTF-8 into a private character. unescape restores such
// bytes, so that a build judges them as it does in a CSV file, and only in the columns that it uses.
type escaper struct{ transform.NopResetter }

// Transform implements transform.Transformer.
func (escaper) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := utf8.DecodeRune(src[read:])
		switch {
		case r < ' ' && r != '\t' && r != '\n' && r != '\r':
			r = ' '
		case r == utf8.RuneError && size == 1:
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			r = escapeBase + rune(src[read])
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

func unescape(text []byte) []byte {
	const firstByteOfEscapes = 0xf4
	if bytes.IndexByte(text, firstByteOfEscapes) < 0 {
		return text
	}
	var restored []byte
	for _, r := range string(text) {
		if r >= escapeBase && r <= escapeBase+0xff {
			restored = append(restored, byte(r-escapeBase))
		} else {
			restored = utf8.AppendRune(restored, r)
		}
	}
	return restored
}

// maxTag bounds a tag with its attributes, each of which takes far more memory than bytes.
const maxTag = 1 << 20

var (
	errTagLimit    = fmt.Errorf("a tag is over the limit of %d MiB", maxTag>>20)
	errRecordLimit = fmt.Errorf("an element is over the limit of %d MiB", table.MaxRecord>>20)
)

// A boundedInput fails once a token or a record has taken too many bytes. encoding/xml has no limits of its own.
type boundedInput struct {
	*bufio.Reader
	offset int64
	last   byte
	// Reading fails at limit, with tooLong.
	limit   int64
	tooLong error
	// recordLimit is 0 outside a record.
	recordLimit int64
}

func (b *boundedInput) startRecord() { b.recordLimit = b.offset + table.MaxRecord }

func (b *boundedInput) endRecord() { b.recordLimit = 0 }

func (b *boundedInput) startToken() {
	b.limit = b.offset + table.MaxRecord
	b.tooLong = errRecordLimit
	if b.recordLimit != 0 {
		b.limit = b.recordLimit
	}
	if b.isAtTag() && b.offset+maxTag < b.limit {
		b.limit = b.offset + maxTag
		b.tooLong = errTagLimit
	}
}

// isAtTag reports whether a tag comes next, and not text, a comment or CDATA.
func (b *boundedInput) isAtTag() bool {
	coming, err := b.Peek(2)
	switch {
	case err != nil:
		return false
	case b.last == '<': // The decoder took this to find the end of some text.
		return coming[0] != '!'
	}
	return coming[0] == '<' && coming[1] != '!'
}

// ReadByte is the only way that encoding/xml reads from a reader that has it.
func (b *boundedInput) ReadByte() (c byte, err error) {
	if b.offset >= b.limit {
		return 0, b.tooLong
	}
	b.offset++
	b.last, err = b.Reader.ReadByte()
	return b.last, err
}

package npy

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/densitile/densitile/internal/input/columnar"
)

// A file starts with the signature, two bytes of version, the length of its
// description, and the description, which is a dictionary in Python's syntax.
const (
	signature = "\x93NUMPY"

	maxDescription = 1 << 20
	maxNesting     = 32
)

var errDamaged = errors.New("the header of the NumPy file is damaged")

// readDescription returns the description of the array, and where its data starts.
func readDescription(file io.Reader) (described map[string]any, start int64, err error) {
	const versionSize = 2
	stream := columnar.NewStream(file, maxDescription)
	start = int64(len(signature)) + versionSize
	prefix, err := stream.Take(start)
	if err != nil {
		return nil, 0, err
	}
	version := prefix[len(signature)]
	length := columnar.Numeric{Kind: columnar.Unsigned, Size: 4}
	switch {
	case string(prefix[:len(signature)]) != signature:
		return nil, 0, errors.New("it is not a NumPy .npy file")
	case version == 0 || version > 3:
		return nil, 0, fmt.Errorf("it is .npy version %d, and only versions 1 to 3 are read", version)
	case version == 1:
		length.Size = 2
	}

	raw, err := stream.Take(length.Size)
	if err != nil {
		return nil, 0, err
	}
	size := length.Int(raw)
	if size > maxDescription {
		return nil, 0, fmt.Errorf("%w, or is larger than %d MiB", errDamaged, maxDescription>>20)
	}
	text, err := stream.Take(size)
	if err == nil && version < 3 { // Version 3 is UTF-8.
		text, err = charmap.ISO8859_1.NewDecoder().Bytes(text)
	}
	if err != nil {
		return nil, 0, err
	}

	p := &literalParser{rest: string(text)}
	described, ok := p.value(0).(map[string]any)
	if !ok || p.failed {
		return nil, 0, errDamaged
	}
	return described, start + length.Size + size, nil
}

// A literalParser reads a value in Python's syntax: a map[string]any, a []any for a list or a tuple,
// a string, an int64 or a bool. A failure is remembered, so that the caller need check only at the end.
type literalParser struct {
	rest   string
	failed bool
}

// accept moves past any spaces, and then past a token if it is next.
func (p *literalParser) accept(token string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeft(p.rest, " \t\r\n"), token)
	return found
}

// value reads a value that lies inside depth others.
func (p *literalParser) value(depth int) any {
	switch {
	case depth > maxNesting:
		p.failed = true
		return nil
	case p.accept("{"):
		return p.dictionary(depth)
	case p.accept("["):
		return p.list("]", depth)
	case p.accept("("):
		return p.list(")", depth)
	case p.accept("'"), p.accept("u'"): // Python 2 marked Unicode so.
		return p.text('\'')
	case p.accept(`"`):
		return p.text('"')
	case p.accept("True"):
		return true
	case p.accept("False"):
		return false
	}
	return p.integer()
}

func (p *literalParser) dictionary(depth int) map[string]any {
	entries := map[string]any{}
	for !p.failed && !p.accept("}") {
		key, isText := p.value(depth + 1).(string)
		p.failed = p.failed || !isText || !p.accept(":")
		entries[key] = p.value(depth + 1)
		p.accept(",")
	}
	return entries
}

func (p *literalParser) list(end string, depth int) []any {
	var items []any
	for !p.failed && !p.accept(end) {
		items = append(items, p.value(depth+1))
		p.accept(",")
	}
	return items
}

// text reads the rest of a string. The escapes that Python writes are among Go's.
func (p *literalParser) text(quote byte) string {
	var text []byte
	for !strings.HasPrefix(p.rest, string(quote)) {
		r, _, rest, err := strconv.UnquoteChar(p.rest, quote)
		if err != nil {
			p.failed = true
			return ""
		}
		text = utf8.AppendRune(text, r)
		p.rest = rest
	}
	p.rest = p.rest[1:]
	return string(text)
}

// integer reads a number that has no sign.
func (p *literalParser) integer() int64 {
	rest := strings.TrimLeft(p.rest, "0123456789")
	n, err := strconv.ParseInt(p.rest[:len(p.rest)-len(rest)], 10, 64)
	p.failed = p.failed || err != nil
	p.rest = strings.TrimPrefix(rest, "L") // Python 2 marked a long number so.
	return n
}

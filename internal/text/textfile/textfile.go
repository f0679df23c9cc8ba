// Package textfile reads text as editors and spreadsheets save it.
package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"
	"golang.org/x/text/encoding/unicode"
)

// MaxBoundaries is the size limit, in bytes, of a TopoJSON or GeoJSON file of regions.
const MaxBoundaries = 512 << 20

// The byte-order marks.
const (
	utf8Mark         = "\xef\xbb\xbf"
	littleEndianMark = "\xff\xfe"
	bigEndianMark    = "\xfe\xff"
)

// headLength is how many bytes an encoding is told by: two characters of UTF-16.
const headLength = 4

// UTF8 drops a byte-order mark from r and converts UTF-16, with or without
// a mark. Other text passes through unchanged.
func UTF8(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(headLength) // An error here recurs on reading.
	if bytes.HasPrefix(head, []byte(utf8Mark)) {
		_, _ = buffered.Discard(len(utf8Mark)) // These bytes are already buffered.
		return buffered
	}
	if order, ok := sniffUTF16(head); ok {
		return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(buffered)
	}
	return buffered
}

// sniffUTF16 reports whether a text that starts with head is UTF-16, and in which byte order. Without
// a mark it goes by zeros: in UTF-16, one of the two bytes of every ASCII character is zero.
func sniffUTF16(head []byte) (order unicode.Endianness, ok bool) {
	if len(head) < headLength {
		return order, false
	}
	zerosSecond := head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0
	zerosFirst := head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0
	switch {
	case zerosSecond || bytes.HasPrefix(head, []byte(littleEndianMark)):
		return unicode.LittleEndian, true
	case zerosFirst || bytes.HasPrefix(head, []byte(bigEndianMark)):
		return unicode.BigEndian, true
	default:
		return order, false
	}
}

// Read returns a file's text through UTF8, and refuses one over limit bytes.
func Read(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	tooLarge := fmt.Errorf("%s is over the limit of %s", path, humanize.IBytes(uint64(limit)))
	var text bytes.Buffer
	if info, err := file.Stat(); err == nil {
		if info.Size() > limit {
			return nil, tooLarge
		}
		text.Grow(int(info.Size()) + bytes.MinRead) // With less to spare, ReadFrom would grow it again.
	}
	// A pipe has no size, and UTF-16 can grow as it is converted. One byte past the limit shows either.
	if _, err := text.ReadFrom(io.LimitReader(UTF8(file), limit+1)); err != nil {
		return nil, err
	}
	if int64(text.Len()) > limit {
		return nil, tooLarge
	}
	return text.Bytes(), nil
}

// Beside returns the path of a link that is written in a file. A relative link starts from the file's folder.
func Beside(file, link string) string {
	path := filepath.FromSlash(link)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(file), path)
}

// Unescape undoes the percent signs in a part of a URL's path. Text that is not so escaped stays as it is.
func Unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

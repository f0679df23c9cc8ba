package xlsx

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"unicode/utf16"

	"github.com/densitile/densitile/internal/text/words"
)

const (
	// mostSharedBytes bounds the temporary files of the shared strings.
	mostSharedBytes = 4 << 30
	offsetBytes     = 8
)

// sharedStrings are the texts that cells refer to by number.
type sharedStrings struct {
	texts spill
	// spans has the offset in texts at which each string starts, and that at which it ends.
	spans   spill
	scratch []byte
}

// add reads a child of the table of shared strings.
func (s *sharedStrings) add(p *part, e element) (err error) {
	if e.Name.Local != "si" {
		return nil
	}
	p.startRecord()
	if s.scratch, err = p.appendRichText(s.scratch[:0]); err != nil {
		return err
	}
	if s.texts.size+s.spans.size > mostSharedBytes {
		return fmt.Errorf("the shared strings are over the limit of %d GiB", mostSharedBytes>>30)
	}
	text := unescape(s.scratch)
	var span [2 * offsetBytes]byte
	binary.LittleEndian.PutUint64(span[:], uint64(s.texts.size))
	binary.LittleEndian.PutUint64(span[offsetBytes:], uint64(s.texts.size)+uint64(len(text)))
	return errors.Join(s.texts.write(text), s.spans.write(span[:]))
}

// get returns a copy of the string whose number a cell holds.
func (s *sharedStrings) get(number []byte) ([]byte, error) {
	var span [2 * offsetBytes]byte
	i, err := strconv.ParseInt(string(number), 10, 64)
	if err != nil || i < 0 || i >= s.spans.size/int64(len(span)) {
		return nil, fmt.Errorf("the workbook has no shared string %s", words.Quote(string(number)))
	}
	if err := s.spans.read(span[:], i*int64(len(span))); err != nil {
		return nil, err
	}
	start := binary.LittleEndian.Uint64(span[:])
	end := binary.LittleEndian.Uint64(span[offsetBytes:])
	text := make([]byte, end-start)
	return text, s.texts.read(text, int64(start))
}

func (s *sharedStrings) close() error {
	s.texts.file.Discard()
	s.spans.file.Discard()
	return nil
}

// appendRichText reads a string that may be in runs of several fonts. It leaves out
// the phonetic runs, which show how Japanese words are spoken.
func (p *part) appendRichText(dst []byte) ([]byte, error) {
	appendRun := func(element) (err error) {
		dst, err = p.appendText(dst)
		return err
	}
	err := p.children(func(child element) error {
		switch child.Name.Local {
		case "t":
			return appendRun(child)
		case "r":
			return p.each("t", appendRun)
		}
		return nil
	})
	return dst, err
}

// escapes matches units of UTF-16 that are written as _x000D_, since XML cannot hold them all.
var escapes = regexp.MustCompile(`(?:_x[0-9A-Fa-f]{4}_)+`)

func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escapes.ReplaceAllFunc(text, func(run []byte) []byte {
		var units []uint16
		for ; len(run) > 0; run = run[len("_x000D_"):] {
			unit, _ := strconv.ParseUint(string(run[len("_x"):len("_x000D")]), 16, 16) // It has matched.
			units = append(units, uint16(unit))
		}
		return []byte(string(utf16.Decode(units)))
	})
}

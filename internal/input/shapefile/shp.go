package shapefile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/input/table"
)

// A .shp file and its .shx index start with the same header. A record of the first is a
// number, a length and a shape; an entry of the second is a record's offset and its length.
const (
	signature        = "\x00\x00\x27\x0a"
	fileHeaderSize   = 100
	fileLengthAt     = 24
	recordHeaderSize = 8
	indexEntrySize   = 8
)

// byteCount reads an offset or a length, which the files give in 16-bit words.
func byteCount(data []byte) int64 { return 2 * int64(binary.BigEndian.Uint32(data)) }

// startsIndex tells a .shx or a spatial index (.sbn, .sbx) from a .shp, whose signature they share.
func startsIndex(start []byte) bool {
	if bytes.HasPrefix(start, []byte(signature+"\xff\xff\xfe\x70")) {
		return true
	}
	// A .shp goes on with the number 1, and a .shx with the offset of that record, which lies past the header.
	return len(start) >= fileHeaderSize+indexEntrySize && byteCount(start[fileHeaderSize:]) >= fileHeaderSize
}

// A shapeFile reads the records of a .shp file in the order of its index. An editor leaves
// gaps between records, and moves one that has grown to the end, and only the index knows.
type shapeFile struct {
	file     *io.SectionReader
	buffered *bufio.Reader
	offset   int64 // of the next byte of buffered
	progress func(bytes int64)

	// index is nil if there is none. The records must then follow one another as far as statedSize.
	index      *bufio.Reader
	indexed    int64 // how many entries the index has
	statedSize int64

	count   int64 // how many records have been read
	content []byte
}

func openShapes(source *table.Source, closers *table.Closers) (*shapeFile, error) {
	file, err := source.OpenFile(closers)
	if err != nil {
		return nil, err
	}
	s := &shapeFile{file: file, buffered: bufio.NewReader(file), progress: source.Progress}
	header, err := s.read(0, fileHeaderSize)
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(header, []byte(signature)) {
		return nil, errors.New("it is not a .shp file")
	}
	s.statedSize = byteCount(header[fileLengthAt:])

	index, err := openSidecar(source, "shx", closers)
	if index == nil {
		return s, err
	}
	return s, s.useIndex(index)
}

func (s *shapeFile) useIndex(index io.Reader) error {
	s.index = bufio.NewReader(index)
	header := make([]byte, fileHeaderSize)
	if _, err := io.ReadFull(s.index, header); err != nil {
		return sidecarError("shx", err)
	}
	if !bytes.HasPrefix(header, []byte(signature)) {
		return errors.New("its .shx file is not an index of shapes")
	}
	s.indexed = (byteCount(header[fileLengthAt:]) - fileHeaderSize) / indexEntrySize
	return nil
}

// next returns the shape of the coming record, which is valid until the next call, or io.EOF.
func (s *shapeFile) next() (content []byte, err error) {
	if s.index == nil {
		content, err = s.nextInFile()
	} else {
		content, err = s.nextInIndex()
	}
	if errors.Is(err, io.EOF) {
		return nil, err
	}
	s.count++
	if err != nil {
		return nil, fmt.Errorf("record %d: %w", s.count, err)
	}
	return content, nil
}

func (s *shapeFile) nextInIndex() ([]byte, error) {
	if s.count >= s.indexed {
		return nil, io.EOF
	}
	var entry [indexEntrySize]byte
	if _, err := io.ReadFull(s.index, entry[:]); err != nil {
		return nil, sidecarError("shx", err)
	}
	offset := byteCount(entry[:])
	length := byteCount(entry[4:])
	if length == 0 {
		return nil, nil
	}
	header, err := s.read(offset, recordHeaderSize)
	if err != nil {
		return nil, err
	}
	// Some writers count the record's header in the index's length.
	ownLength := byteCount(header[4:])
	if ownLength != length && ownLength+recordHeaderSize != length {
		return nil, errors.New("it is not where the .shx file says; are the two from the same download?")
	}
	return s.read(s.offset, ownLength)
}

func (s *shapeFile) nextInFile() ([]byte, error) {
	if s.offset >= s.statedSize && s.file.Size()-s.offset < recordHeaderSize {
		return nil, io.EOF
	}
	isPastEnd := s.offset >= s.statedSize
	header, err := s.read(s.offset, recordHeaderSize)
	if err != nil {
		return nil, err
	}
	// Records are numbered from 1, or by a few writers from 0.
	number := int64(binary.BigEndian.Uint32(header))
	length := byteCount(header[4:])
	switch {
	case length > 0 && (number == s.count+1 || number == s.count):
		return s.read(s.offset, length)
	case isPastEnd: // The rest is padding.
		return nil, io.EOF
	}
	return nil, errors.New("it does not follow the one before; put the .shx file, which locates it, beside the .shp")
}

// read returns some bytes of the file, which are valid until the next call.
func (s *shapeFile) read(offset, length int64) ([]byte, error) {
	if offset+length > s.file.Size() {
		return nil, table.ErrCutShort
	}
	if length > table.MaxRecord {
		return nil, fmt.Errorf("the shape is over the limit of %d MiB", table.MaxRecord>>20)
	}
	if offset != s.offset {
		if _, err := s.file.Seek(offset, io.SeekStart); err != nil {
			return nil, err
		}
		s.buffered.Reset(s.file)
	}
	s.content = slices.Grow(s.content[:0], int(length))[:length]
	_, err := io.ReadFull(s.buffered, s.content)
	s.offset = offset + length
	s.progress(length)
	return s.content, table.ReadError(err)
}

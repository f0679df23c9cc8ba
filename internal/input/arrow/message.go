package arrow

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/densitile/densitile/internal/input/flatbuf"
	"github.com/densitile/densitile/internal/input/table"
)

// A stream is a row of messages. Each is the continuation, the length of its
// metadata, that metadata as a FlatBuffer, and a body. A length of 0 ends the stream.
//
// A file is the signature, a stream, a footer that lists the stream's
// messages, the length of the footer, and the signature again.
const (
	fileSignature = "ARROW1"
	continuation  = "\xff\xff\xff\xff"
	lengthSize    = 4
	// blockSize is the bytes in an entry of the footer's lists, which starts with the offset of a message.
	blockSize = 24

	// maxMetadata bounds a footer, or the metadata of one message.
	maxMetadata = 64 << 20
)

// The slots of a message and of a footer.
const (
	versionSlot = 0

	messageKind     = 1
	messageHeader   = 2
	messageBodySize = 3

	footerSchema       = 1
	footerDictionaries = 2
	footerBatches      = 3
)

// The kinds of message.
const (
	schemaMessage = iota + 1
	dictionaryMessage
	batchMessage
)

// version4 is the oldest version of the metadata that is read. It came with Arrow 0.8, in 2017.
const version4 = 3

type message struct {
	kind    byte
	version int64
	header  flatbuf.Table
	body    *io.SectionReader
}

// A messageReader reads the messages of a stream in their order, or those of a file in the order of its footer.
type messageReader struct {
	file   *io.SectionReader
	source *table.Source

	offset int64 // of the next message
	isFile bool
	blocks []byte // the entries of a file's footer that are still to be read
	ended  bool
}

// readSchema returns the schema, and must be called first.
func (r *messageReader) readSchema() (message, error) {
	start, err := r.read(0, int64(len(fileSignature)))
	if err != nil {
		return message{}, err
	}
	r.isFile = string(start) == fileSignature
	if r.isFile {
		return r.readFooter()
	}
	m, err := r.next()
	if errors.Is(err, io.EOF) || err == nil && m.kind != schemaMessage {
		err = errors.New("it is not an Arrow file or stream")
	}
	return m, err
}

func (r *messageReader) readFooter() (message, error) {
	const tailSize = lengthSize + int64(len(fileSignature))
	end := r.file.Size() - tailSize
	tail, err := r.read(end, tailSize)
	if err != nil {
		return message{}, err
	}
	if string(tail[lengthSize:]) != fileSignature {
		return message{}, table.ErrCutShort
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	footer, err := r.readMetadata(end-size, size)
	if err != nil {
		return message{}, err
	}
	r.blocks = slices.Concat(footer.Vector(footerDictionaries, blockSize), footer.Vector(footerBatches, blockSize))
	return message{version: footer.Uint16(versionSlot, 0), header: footer.Table(footerSchema)}, nil
}

// next returns the next message, or io.EOF.
func (r *messageReader) next() (message, error) {
	if r.isFile {
		return r.nextInFile()
	}
	if r.ended {
		return message{}, io.EOF
	}
	if r.offset == r.file.Size() { // This is allowed, but is also what a writer leaves if it is stopped.
		r.source.Hints.Add("%s lacks the mark that ends an Arrow stream; if its writer was stopped, rows are missing",
			r.source.Name)
		r.ended = true
		return message{}, io.EOF
	}
	m, err := r.readMessage()
	r.ended = errors.Is(err, io.EOF)
	if r.ended && r.offset < r.file.Size() {
		return m, errors.New("more data follows the end of the Arrow stream; give each stream as a file of its own")
	}
	return m, err
}

func (r *messageReader) nextInFile() (message, error) {
	if len(r.blocks) == 0 {
		return message{}, io.EOF
	}
	r.offset = int64(binary.LittleEndian.Uint64(r.blocks))
	r.blocks = r.blocks[blockSize:]
	m, err := r.readMessage()
	if errors.Is(err, io.EOF) {
		err = errDamaged
	}
	return m, err
}

// readMessage moves past the message at the offset. For the end of a stream it returns io.EOF.
func (r *messageReader) readMessage() (message, error) {
	start := r.offset
	size, err := r.readLength()
	if err != nil {
		return message{}, err
	}
	if size == 0 {
		return message{}, io.EOF
	}
	metadata, err := r.readMetadata(r.offset, size)
	if err != nil {
		return message{}, err
	}
	r.offset += size

	bodySize := metadata.Int64(messageBodySize)
	m := message{
		kind:    metadata.Byte(messageKind),
		version: metadata.Uint16(versionSlot, 0),
		header:  metadata.Table(messageHeader),
		body:    io.NewSectionReader(r.file, r.offset, bodySize),
	}
	if metadata.Damaged() || !m.header.Exists() || bodySize < 0 {
		return m, errDamaged
	}
	if bodySize > r.file.Size()-r.offset {
		return m, table.ErrCutShort
	}
	r.offset += bodySize
	r.source.Progress(r.offset - start)
	return m, nil
}

// readLength moves past the length of a message's metadata, and past the continuation that old streams lack.
func (r *messageReader) readLength() (int64, error) {
	word, err := r.read(r.offset, lengthSize)
	if string(word) == continuation {
		r.offset += lengthSize
		word, err = r.read(r.offset, lengthSize)
	}
	if err != nil {
		return 0, err
	}
	r.offset += lengthSize
	return int64(binary.LittleEndian.Uint32(word)), nil
}

func (r *messageReader) readMetadata(offset, size int64) (flatbuf.Table, error) {
	if size > maxMetadata {
		return flatbuf.Table{}, fmt.Errorf("%w, or its metadata is larger than %d MiB", errDamaged, maxMetadata>>20)
	}
	data, err := r.read(offset, size)
	return flatbuf.Root(data), err
}

func (r *messageReader) read(offset, size int64) ([]byte, error) {
	if offset < 0 || size > r.file.Size()-offset {
		return nil, table.ErrCutShort
	}
	data := make([]byte, size)
	_, err := io.ReadFull(io.NewSectionReader(r.file, offset, size), data)
	return data, err
}

package xlsx

import (
	"bufio"

	"github.com/densitile/densitile/internal/tempfile"
)

// spillAfter is how many bytes a spill keeps in memory.
const spillAfter = 2 << 20

// A spill is bytes that are appended and then read at any offset. It keeps the first in
// memory, which suits shared strings, whose commonest come early. The rest go to a temporary file.
type spill struct {
	folder string
	size   int64
	head   []byte
	file   *tempfile.File
	writer *bufio.Writer
}

func (s *spill) write(data []byte) (err error) {
	s.size += int64(len(data))
	fitting := min(len(data), spillAfter-len(s.head))
	s.head = append(s.head, data[:fitting]...)
	if fitting == len(data) {
		return nil
	}
	if s.file == nil {
		if s.file, err = tempfile.Create(s.folder, "strings"); err != nil {
			return err
		}
		s.writer = bufio.NewWriter(s.file)
	}
	_, err = s.writer.Write(data[fitting:])
	return err
}

// read fills dst from an offset.
func (s *spill) read(dst []byte, offset int64) error {
	copied := copy(dst, s.head[min(offset, int64(len(s.head))):])
	if copied == len(dst) {
		return nil
	}
	if err := s.writer.Flush(); err != nil {
		return err
	}
	_, err := s.file.ReadAt(dst[copied:], offset+int64(copied)-spillAfter)
	return err
}

package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// JSONError rewords an error from parsing text so that it gives a line.
// Other errors, and nil, pass through.
func JSONError(text []byte, err error) error {
	line := func(offset int64) int {
		return 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n"))
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		if len(bytes.TrimSpace(text)) == 0 {
			return errors.New("the file is empty")
		}
		return fmt.Errorf("line %d: the JSON ends early; is a closing bracket or quote missing?", line(int64(len(text))))
	}
	if e, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		if errors.Is(e.Err, jsontext.ErrDuplicateName) {
			return fmt.Errorf("line %d: the key %q is given twice", line(e.ByteOffset), e.JSONPointer.LastToken())
		}
		return fmt.Errorf("line %d: not valid JSON: %w", line(e.ByteOffset), e.Err)
	}
	if e, ok := errors.AsType[*json.SemanticError](err); ok {
		return fmt.Errorf("line %d: %s: %w", line(e.ByteOffset), e.JSONPointer, cmp.Or(e.Err, errors.New("the value is of the wrong kind")))
	}
	return err
}

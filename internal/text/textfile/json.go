package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// JSONError rewords an error from parsing text so that it gives a line.
// Other errors, and nil, pass through.
func JSONError(text []byte, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		if len(bytes.TrimSpace(text)) == 0 {
			return errors.New("the file is empty")
		}
		lastLine := lineAt(text, int64(len(text)))
		return fmt.Errorf("line %d: the JSON ends early; is a closing bracket or quote missing?", lastLine)
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		line := lineAt(text, syntax.ByteOffset)
		if errors.Is(syntax.Err, jsontext.ErrDuplicateName) {
			return fmt.Errorf("line %d: the key %q is given twice", line, syntax.JSONPointer.LastToken())
		}
		return fmt.Errorf("line %d: not valid JSON: %w", line, syntax.Err)
	}
	if semantic, ok := errors.AsType[*json.SemanticError](err); ok {
		line := lineAt(text, semantic.ByteOffset)
		if semantic.Err == nil {
			return fmt.Errorf("line %d: %s: the value is of the wrong kind", line, semantic.JSONPointer)
		}
		return fmt.Errorf("line %d: %s: %w", line, semantic.JSONPointer, semantic.Err)
	}
	return err
}

// lineAt returns the line, counting from 1, that a byte of text is on.
func lineAt(text []byte, offset int64) int {
	before := text[:min(offset, int64(len(text)))]
	return 1 + bytes.Count(before, []byte("\n"))
}

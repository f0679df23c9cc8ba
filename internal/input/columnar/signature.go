package columnar

import (
	"bytes"

	"github.com/densitile/densitile/internal/input/table"
)

// Signature is table.Signature for a prefix of letters and digits, with which the
// header of a CSV file could start too. No text may follow the prefix.
func Signature(prefix string) func(*table.Source) bool {
	const examined = 64
	return func(source *table.Source) bool {
		rest, ok := bytes.CutPrefix(source.Start(), []byte(prefix))
		return ok && (len(rest) == 0 || bytes.ContainsFunc(rest[:min(len(rest), examined)], isControl))
	}
}

func isControl(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }

package dtile

import (
	"bytes"
	"context"

	"github.com/densitile/densitile/internal/atomicfile"
)

// Claim is atomicfile.Claim for a dataset.
func Claim(ctx context.Context, path string, notify func(message string)) (release func(), err error) {
	const magic, magicOffset = "\xed\xda\x0c\xed", 16 // of bbolt
	hasMagic := func(start []byte) bool {
		return len(start) > magicOffset && bytes.HasPrefix(start[magicOffset:], []byte(magic))
	}
	return atomicfile.Claim(ctx, path, atomicfile.Kind{Name: "a dataset", Ending: ".dtile", Matches: hasMagic}, notify)
}

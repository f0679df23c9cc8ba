// Package hints gathers the sentences that tell a user what was guessed, and
// which flag would change it.
package hints

import (
	"fmt"
	"slices"
	"sync"

	"github.com/densitile/densitile/internal/text/words"
)

// most keeps a folder of many files from burying the summary in hints.
const most = 10

// A List holds each hint once. It is safe for concurrent use, and a nil List
// discards what it is given.
type List struct {
	mu    sync.Mutex
	hints []string
}

// Add formats a hint as one printable line, and keeps it, unless the list has it already or is full.
func (l *List) Add(format string, args ...any) {
	if l == nil {
		return
	}
	hint := words.Printable(fmt.Sprintf(format, args...))

	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.hints) < most && !slices.Contains(l.hints, hint) {
		l.hints = append(l.hints, hint)
	}
}

// All returns the hints in the order that they were added.
func (l *List) All() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.hints)
}

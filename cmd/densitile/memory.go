package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/pipeline"
)

// runtimeSlack is what the garbage collector may use beyond the budget.
const runtimeSlack = 48 << 20

// limitMemory holds the garbage collector to a budget, until restore is called.
func limitMemory(budget uint64) (restore func()) {
	before := debug.SetMemoryLimit(int64(min(cmp.Or(budget, pipeline.DefaultMemory), 1<<60)) + runtimeSlack)
	return func() { debug.SetMemoryLimit(before) }
}

type byteSize uint64

func (b *byteSize) UnmarshalText(text []byte) error {
	n, err := humanize.ParseBytes(string(text))
	if err != nil {
		return fmt.Errorf("%q is not a size such as 256MiB", text)
	}
	*b = byteSize(n)
	return nil
}

// raiseHeapFloor spares a small, busy heap dozens of collections a second, until
// lower is called. Its ballast is never touched, so only the extra garbage takes real memory.
func raiseHeapFloor() (lower func()) {
	ballast := make([]byte, 16<<20)
	return func() { runtime.KeepAlive(ballast) }
}

package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/pipeline"
)

const (
	// runtimeSlack is what the garbage collector may use beyond a budget.
	runtimeSlack = 48 << 20
	// largestBudget keeps a budget and its slack within an int64.
	largestBudget = 1 << 60
	ballastSize   = 16 << 20
)

// limitMemory holds the garbage collector to a budget in bytes, until restore is called. 0 means the default budget.
func limitMemory(budget uint64) (restore func()) {
	if budget == 0 {
		budget = pipeline.DefaultMemory
	}
	limit := int64(min(budget, largestBudget)) + runtimeSlack
	before := debug.SetMemoryLimit(limit)
	return func() { debug.SetMemoryLimit(before) }
}

// raiseHeapFloor spares a small, busy heap dozens of collections a second, until lower is called.
//
// The collector runs each time the heap doubles, so a ballast that counts as live makes it run less often.
// The ballast is never touched, so only the extra garbage takes real memory.
func raiseHeapFloor() (lower func()) {
	ballast := make([]byte, ballastSize)
	return func() { runtime.KeepAlive(ballast) }
}

// A byteSize is a flag such as 256MiB or 2GB.
type byteSize uint64

func (b *byteSize) UnmarshalText(text []byte) error {
	n, err := humanize.ParseBytes(string(text))
	if err != nil {
		return fmt.Errorf("%q is not a size such as 256MiB", text)
	}
	*b = byteSize(n)
	return nil
}

package main

import (
	"cmp"
	"runtime/debug"

	"github.com/densitile/densitile/pipeline"
)

// runtimeSlack is what the garbage collector may use beyond the budget.
const runtimeSlack = 48 << 20

// limitMemory holds the garbage collector to a budget, until restore is called.
func limitMemory(budget uint64) (restore func()) {
	before := debug.SetMemoryLimit(int64(min(cmp.Or(budget, pipeline.DefaultMemory), 1<<60)) + runtimeSlack)
	return func() { debug.SetMemoryLimit(before) }
}

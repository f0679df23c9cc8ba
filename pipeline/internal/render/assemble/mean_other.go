//go:build !amd64 || purego

package assemble

// vectorMean returns nil: this build has only the portable mean.
func vectorMean([]termTable, []float64) shortcut { return nil }

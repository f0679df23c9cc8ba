//go:build !linux

// Package resident keeps a mapped file from counting as a program's memory once it has been read.
package resident

// Release does nothing on this system.
func Release(uintptr, int64) {}

// Package resident keeps a mapped file from counting as a program's memory once it has been read.
package resident

import "syscall"

// Release tells the system that part of a read-only map of a file is not needed for now. Its pages stay in the system's
// cache, and come back when they are next read. It is only advice, so it cannot fail.
func Release(address uintptr, size int64) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, uintptr(size), syscall.MADV_DONTNEED)
}

//go:build !unix

package atomicfile

import "io/fs"

const keepsOpenFiles = true

// copyOwner does nothing. On Windows a new file takes its rights from its folder.
func copyOwner(string, fs.FileInfo) {}

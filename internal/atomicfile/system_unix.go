//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// keepsOpenFiles is true if the system refuses to remove a file that is open.
const keepsOpenFiles = false

// copyOwner does as much as the user may: only root can give a file away, but a member can keep its group.
func copyOwner(path string, from fs.FileInfo) {
	const unchanged = -1
	old, ok := from.Sys().(*syscall.Stat_t)
	if ok && os.Chown(path, int(old.Uid), int(old.Gid)) != nil {
		_ = os.Chown(path, unchanged, int(old.Gid))
	}
}

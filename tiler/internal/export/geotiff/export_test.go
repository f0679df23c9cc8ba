package geotiff

import "testing"

// LimitClassicFiles makes any file over a size a BigTIFF, until the test ends.
func LimitClassicFiles(t *testing.T, bytes int64) {
	usual := mostClassicBytes
	mostClassicBytes = bytes
	t.Cleanup(func() { mostClassicBytes = usual })
}

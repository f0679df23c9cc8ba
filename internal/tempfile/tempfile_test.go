package tempfile

import (
	"errors"
	"os"
	"runtime"
	"testing"
)

func TestAFileHoldsItsDataAndLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	wantEmptyDir := func(when string) {
		if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
			t.Errorf("%s, the folder has %v, %v", when, left, err)
		}
	}
	file, err := Create(dir, "test")
	if err != nil {
		t.Fatal(err)
	}
	if runtime.GOOS != "windows" {
		wantEmptyDir("while the file is open")
	}

	got := make([]byte, 4)
	_, writeErr := file.WriteString("some data")
	_, readErr := file.ReadAt(got, 5)
	if err := errors.Join(writeErr, readErr); err != nil || string(got) != "data" {
		t.Errorf("read %q, %v", got, err)
	}

	file.Discard()
	file.Discard()
	(*File)(nil).Discard()
	wantEmptyDir("once the file is discarded")
	if _, err := file.ReadAt(got, 0); !errors.Is(err, os.ErrClosed) {
		t.Errorf("a read of a discarded file gave %v", err)
	}
}

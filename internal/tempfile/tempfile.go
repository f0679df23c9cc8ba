// Package tempfile makes files for data that has outgrown memory, and that no one wants afterwards.
package tempfile

import "os"

// A File is a temporary file that is used only while it is open. Where the system can remove
// an open file, it has no name from the start, so that not even a kill leaves it behind.
type File struct {
	*os.File
	removed bool
}

// Create makes a file in dir, or in the system's temporary folder if dir is "". The purpose is a word
// for the file's name, which errors show. The caller must call Discard.
func Create(dir, purpose string) (*File, error) {
	file, err := os.CreateTemp(dir, ".densitile-"+purpose+"-*")
	if err != nil {
		return nil, err
	}
	return &File{File: file, removed: os.Remove(file.Name()) == nil}, nil
}

// Discard closes and removes the file. It may be called again, or on nil.
// It reports no error, since the contents are no longer wanted.
func (f *File) Discard() {
	if f == nil {
		return
	}
	_ = f.Close()
	f.removed = f.removed || os.Remove(f.Name()) == nil
}

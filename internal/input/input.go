// Package input turns users' files into tables of rows. Find lists the files at
// some paths, looking into folders and zip archives, and File.Open decompresses
// one, tells its format by its first bytes and reads its header.
//
// Each format is a package below this one, and an entry in formats. Package
// table says what a format must provide.
package input

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/densitile/densitile/internal/input/delimited"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// Options say how files are found and read.
type Options struct {
	table.Options
	// Stream, if not nil, is read for the path "-" in place of standard input.
	// StreamName is what messages call it.
	Stream     io.Reader
	StreamName string
}

// check refuses flags that have no meaning.
func (o *Options) check() error {
	if o.Format != "" && formatNamed(o.Format) == nil {
		return fmt.Errorf("--format %s is unknown; %s", o.Format, words.Choices(o.Format, FormatNames()))
	}
	if _, err := htmlindex.Get(o.Encoding); o.Encoding != "" && err != nil {
		return fmt.Errorf("--encoding %s is unknown; try utf-8, utf-16le, windows-1252, windows-1251, gbk or shift_jis",
			o.Encoding)
	}
	return delimited.CheckDelimiter(o.Delimiter)
}

// Files are the data files at some paths, in the order that they are read.
type Files struct {
	List []*File

	options *Options
	// onDisk are the plain files and archives that the list is read from.
	onDisk  []os.FileInfo
	closers table.Closers
}

// Find lists the files at paths, of which "-" is the stream. The caller must close them.
func Find(paths []string, options Options) (*Files, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	files := &Files{options: &options}
	for _, path := range paths {
		if err := files.addPath(path); err != nil {
			return nil, errors.Join(err, files.Close())
		}
	}
	return files, nil
}

// Reads reports whether path is one of the files, by any name, or an archive that holds one.
func (f *Files) Reads(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	return slices.ContainsFunc(f.onDisk, func(file os.FileInfo) bool { return os.SameFile(file, info) })
}

// Size returns the bytes in all the files, or -1 if one is a stream.
func (f *Files) Size() int64 {
	var total int64
	for _, file := range f.List {
		if file.isStream() {
			return -1
		}
		total += file.size
	}
	return total
}

// Keep copies any stream to a temporary file, so that every file can be opened more than once.
func (f *Files) Keep() error {
	for _, file := range f.List {
		if err := f.keep(file); err != nil {
			return fmt.Errorf("%s: %w", file.Name, err)
		}
	}
	return nil
}

// Close releases the archives and removes the temporary copies.
func (f *Files) Close() error { return f.closers.Close() }

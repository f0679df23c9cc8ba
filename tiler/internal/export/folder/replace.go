package folder

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/tiler/internal/encode"
)

// signature is in the page of every export.
const signature = `<meta name="generator" content="Densitile">`

// Claim is atomicfile.Claim for a folder. There must be nothing there, or an
// empty folder, or an earlier export to which nothing has been added.
func Claim(ctx context.Context, dir string, notify func(string)) (release func(), err error) {
	release, err = atomicfile.Lock(ctx, dir, notify)
	if err != nil {
		return nil, err
	}
	if err := checkReplaceable(dir); err != nil {
		release()
		return nil, fmt.Errorf("cannot write %s: %w", dir, err)
	}
	return release, nil
}

// replace has fill write a new folder, and swaps it for whatever is at dir.
func replace(dir string, fill func(dir string) error) error {
	target, work, err := prepare(dir)
	if err != nil {
		return err
	}
	defer os.RemoveAll(work) //nolint:errcheck // What stays is hidden, and harms nothing.

	fresh := filepath.Join(work, "new")
	if err := os.Mkdir(fresh, 0o777); err != nil {
		return err
	}
	if err := fill(fresh); err != nil {
		return err
	}
	if err := checkReplaceable(target); err != nil { // Hours may have passed.
		return err
	}

	atomicfile.Inherit(fresh, target)
	// A folder cannot be renamed over one that has files, so the old one first moves into work, to go with it.
	old := filepath.Join(work, "old")
	if err := os.Rename(target, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Rename(fresh, target); err != nil {
		_ = os.Rename(old, target) // There may have been no old folder.
		return err
	}
	return nil
}

// prepare returns the place that dir leads to, and a new hidden folder beside it, which the caller must remove.
func prepare(dir string) (target, work string, err error) {
	target, err = atomicfile.Resolve(dir)
	if err != nil {
		return "", "", err
	}
	work, err = os.MkdirTemp(filepath.Dir(target), "."+filepath.Base(target)+".*.tmp")
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return "", "", failure.Err // The hidden folder's name would only puzzle the user.
	}
	return target, work, err
}

// checkReplaceable makes sure that removing dir would lose nothing but an earlier export.
func checkReplaceable(dir string) error {
	info, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if !info.IsDir() {
		return errors.New("it is a file, not a folder")
	}

	html, _ := os.ReadFile(filepath.Join(dir, pageFile)) // Without its page, the folder is no export.
	isExport := bytes.Contains(html, []byte(signature))
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if name == "." || (isExport && belongsInExport(name)) {
			return nil
		}
		return fmt.Errorf("it holds %s, which is not from an earlier export; choose a new or empty folder", name)
	})
}

var (
	legendPath = regexp.MustCompile(`^` + legendFolder + `(/\d+\.(json|svg))?$`)
	tileFolder = regexp.MustCompile(`^\d+(/\d+)?$`)
	tileStem   = regexp.MustCompile(`^\d+/\d+/\d+$`)
)

// belongsInExport reports whether a slashed path is one that an export writes, in any encoding,
// or one that the file browser of macOS leaves behind.
func belongsInExport(name string) bool {
	if name == pageFile || name == tileJSONFile || name == styleFile || path.Base(name) == ".DS_Store" {
		return true
	}
	if stem, encoding := encode.CutEnding(name); encoding != nil && tileStem.MatchString(stem) {
		return true
	}
	return tileFolder.MatchString(name) || legendPath.MatchString(name)
}

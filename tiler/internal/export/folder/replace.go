package folder

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// ours matches what an export holds, and what file browsers leave in it.
var ours = regexp.MustCompile(`^(\.|index\.html|tiles\.json|legend(/\d+\.(json|svg))?|\d+(/\d+(/\d+\.png)?)?|(.*/)?\.DS_Store)$`)

// signature is in the page of every export.
const signature = `<meta name="generator" content="Densitile">`

// Check returns the error that Write would meet in creating path, so that it
// can be reported before long work. There must be nothing there, or an empty
// folder, or an earlier export to which nothing has been added.
func Check(path string) error {
	_, work, err := prepare(path)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return os.Remove(work)
}

// prepare returns the place that path leads to, and a new hidden folder beside it.
func prepare(path string) (target, work string, err error) {
	if target, err = filepath.Abs(path); err != nil {
		return "", "", err
	}
	if linked, err := filepath.EvalSymlinks(target); err == nil {
		target = linked
	}
	if err := replaceable(target); err != nil {
		return "", "", err
	}
	work, err = os.MkdirTemp(filepath.Dir(target), "."+filepath.Base(target)+".*.tmp")
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return target, work, err
}

func replaceable(dir string) error {
	switch info, err := os.Lstat(dir); {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.IsDir():
		return errors.New("it is a file, not a folder")
	}
	index, _ := os.ReadFile(filepath.Join(dir, "index.html")) // Without it, this is no export.
	exported := bytes.Contains(index, []byte(signature))
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && name != "." && (!exported || !ours.MatchString(name)) {
			return fmt.Errorf("it holds %s, which is not from an earlier export; choose a new or empty folder", name)
		}
		return err
	})
}

// replace has fill write a new folder, and swaps it for whatever is at path.
func replace(path string, fill func(dir string) error) error {
	target, work, err := prepare(path)
	if err != nil {
		return err
	}
	defer os.RemoveAll(work) //nolint:errcheck // What stays is hidden, and harms nothing.
	fresh, old := filepath.Join(work, "new"), filepath.Join(work, "old")
	if err := os.Mkdir(fresh, 0o777); err != nil {
		return err
	}
	if err := fill(fresh); err != nil {
		return err
	}
	if err := replaceable(target); err != nil { // Hours may have passed.
		return err
	}
	if err := os.Rename(target, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Rename(fresh, target); err != nil {
		_ = os.Rename(old, target) // There may have been none.
		return err
	}
	return nil
}

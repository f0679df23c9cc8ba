package catalog

import (
	"fmt"
	"os"
	"path/filepath"
)

// checkInside refuses a file that is not in the styles folder once links are followed.
// Whoever can see a style's tiles can see its boundaries, and their properties.
func checkInside(dir, path string) error {
	realDir, err := realPath(dir)
	if err != nil {
		return err
	}
	target, err := realPath(path)
	if err != nil {
		return err
	}
	relative, err := filepath.Rel(realDir, target)
	if err != nil || !filepath.IsLocal(relative) {
		return fmt.Errorf("%s is outside the styles folder %s; "+
			"a served style can use only files that are in it, so copy it there", target, dir)
	}
	return checkRegular(path)
}

// realPath returns an absolute path with no links in it.
func realPath(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	if filepath.IsAbs(path) {
		return path, nil
	}
	// filepath.Abs would undo a leading .. against a working directory that may itself be a link.
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	here, err = filepath.EvalSymlinks(here)
	if err != nil {
		return "", err
	}
	return filepath.Join(here, path), nil
}

// checkRegular refuses pipes and devices, which could keep the loader waiting for ever.
func checkRegular(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	return nil
}

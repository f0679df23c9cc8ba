package main

import (
	"errors"
	"os"
)

// billion builds a hundred times the rows from a file, and times screens of them.
func (b *bench) billion() (err error) {
	const budgetMiB = 1024
	if err := b.generateCSV("billion", 100*b.rows); err != nil {
		return err
	}
	peakMiB, took, err := b.buildWithin("billion", budgetMiB)
	if err := errors.Join(err, os.Remove(b.path("billion.csv"))); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(b.path("billion.dtile"))) }()
	info, err := os.Stat(b.path("billion.dtile"))
	if err != nil {
		return err
	}
	note("the build; its peak; the file", "%8.0f s; %.0f MiB; %.2f GB", took.Seconds(), peakMiB, float64(info.Size())/1e9)

	return b.serveUncached(func(s *server) error {
		filters := each("exclude=class:%s", "a", "b", "c", "d", "e")
		_, _, err := b.compareScreens(s, change{"a screen under a filter", "billion", "default", "", filters})
		return err
	})
}

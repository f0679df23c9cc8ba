// Package store opens .dtile files: zoom pyramids of per-class histograms, kept
// in bbolt. pipeline.Build writes them, and docs/format.md describes the bytes.
package store

import "github.com/densitile/densitile/internal/store/dtile"

// ErrDamaged is in the chain of any error that comes of a dataset's contents.
var ErrDamaged = dtile.ErrDamaged

// A Box is a rectangle in data coordinates: degrees on a map, and the data's
// own units on a plane. Its fields are West, South, East and North, and as text
// it is those four in that order, with commas. On a map, West > East crosses
// the antimeridian.
type Box = dtile.Box

// A Dataset is an open .dtile file. It is safe for concurrent use.
type Dataset dtile.File

// Open opens a dataset for reading. It checks the file's description; the rest
// is checked as it is read, or all at once by Verify.
func Open(path string) (*Dataset, error) {
	file, err := dtile.Open(path)
	return (*Dataset)(file), err
}

// ID returns a hash of the grid and the counts. The same points give the same
// ID in any order, and whether they were built at once or merged.
func (d *Dataset) ID() string { return (*dtile.File)(d).Meta().ID }

// Verify reads the whole file, and checks every checksum and that every zoom adds up.
func (d *Dataset) Verify() error { return (*dtile.File)(d).Verify() }

// Close waits for reads in progress, then releases the file.
func (d *Dataset) Close() error { return (*dtile.File)(d).Close() }

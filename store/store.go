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

// A Dataset is an open .dtile file. It is safe for concurrent use. Until it is
// closed it holds a shared lock on the file, and a memory map of it.
type Dataset dtile.File

// Open opens a dataset for reading. It checks the file's description; the rest
// is checked as it is read, or all at once by Verify.
func Open(path string) (*Dataset, error) {
	file, err := dtile.Open(path)
	return (*Dataset)(file), err
}

// file returns d with the methods that are no part of the public API.
func (d *Dataset) file() *dtile.File { return (*dtile.File)(d) }

// ID returns a hash of the grid and the counts. The same points give the same
// ID in any order, and whether they were built at once or merged.
func (d *Dataset) ID() string { return d.file().Meta().ID }

// Verify reads the whole file, and checks every checksum and that every zoom adds up.
func (d *Dataset) Verify() error { return d.file().Verify() }

// Close waits for reads in progress, then releases the file. Later reads fail.
func (d *Dataset) Close() error { return d.file().Close() }

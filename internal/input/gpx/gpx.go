// Package gpx recognises GPX files.
package gpx

import (
	"errors"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is GPX, which is recognised only to be refused by name.
var Format = &table.Format{
	Matches: table.Signature("<gpx"),
	Open: func(*table.Source) (table.Table, error) {
		return nil, errors.New("this is a GPX file; save it as CSV, Parquet or GeoPackage")
	},
}

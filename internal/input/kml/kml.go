// Package kml recognises KML files.
package kml

import (
	"errors"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is KML, which is recognised only to be refused by name.
var Format = &table.Format{
	Matches: table.Signature("<kml"),
	Open: func(*table.Source) (table.Table, error) {
		return nil, errors.New("this is a KML file; save it as CSV, Parquet or GeoPackage")
	},
}

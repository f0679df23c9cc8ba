// Package shapefile recognises Shapefile files.
package shapefile

import (
	"errors"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is Shapefile, which is recognised only to be refused by name.
var Format = &table.Format{
	Matches: table.Signature("\x00\x00\x27\x0a"),
	Open: func(*table.Source) (table.Table, error) {
		return nil, errors.New("this is a Shapefile file; save it as CSV, Parquet or GeoPackage")
	},
}

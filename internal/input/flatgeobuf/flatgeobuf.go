// Package flatgeobuf recognises FlatGeobuf files.
package flatgeobuf

import (
	"errors"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is FlatGeobuf, which is recognised only to be refused by name.
var Format = &table.Format{
	Matches: table.Signature("fgb\x03"),
	Open: func(*table.Source) (table.Table, error) {
		return nil, errors.New("this is a FlatGeobuf file; save it as CSV, Parquet or GeoPackage")
	},
}

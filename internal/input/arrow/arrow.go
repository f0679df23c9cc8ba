// Package arrow recognises Arrow files.
package arrow

import (
	"errors"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is Arrow, which is recognised only to be refused by name.
var Format = &table.Format{
	Matches: table.Signature("ARROW1"),
	Open: func(*table.Source) (table.Table, error) {
		return nil, errors.New("this is a Arrow file; save it as CSV, Parquet or GeoPackage")
	},
}

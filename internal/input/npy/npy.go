// Package npy recognises NumPy files.
package npy

import (
	"errors"

	"github.com/densitile/densitile/internal/input/table"
)

// Format is NumPy, which is recognised only to be refused by name.
var Format = &table.Format{
	Matches: table.Signature("\x93NUMPY"),
	Open: func(*table.Source) (table.Table, error) {
		return nil, errors.New("this is a NumPy file; save it as CSV, Parquet or GeoPackage")
	},
}

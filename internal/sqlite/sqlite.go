// Package sqlite opens SQLite files by path, with no cgo.
package sqlite

import (
	"database/sql"
	"net/url"
	"path/filepath"
	"strings"

	_ "modernc.org/sqlite" // the driver
)

// Open opens the database at a path. options is the query of a SQLite URI, such as "mode=ro".
func Open(path, options string) (*sql.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// A URI's path starts with a slash even on Windows, and url.URL escapes any ? or # in it.
	uriPath := "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")
	uri := url.URL{Scheme: "file", Path: uriPath, RawQuery: options}
	return sql.Open("sqlite", uri.String())
}

// Package sqlite opens SQLite files by path, with no cgo.
package sqlite

import (
	"database/sql"
	"net/url"
	"path/filepath"
	"strings"

	_ "modernc.org/sqlite" // the driver
)

// Signature starts every database.
const Signature = "SQLite format 3\x00"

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

// Texts returns the whole answer to a query. Each row has its values by their columns' names in lower case.
// NULL is "".
func Texts(db *sql.DB, query string) ([]map[string]string, error) {
	rows, err := db.Query(query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	names, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	values := make([]sql.NullString, len(names))
	pointers := make([]any, len(names))
	for i := range values {
		pointers[i] = &values[i]
	}

	var all []map[string]string
	for rows.Next() {
		if err := rows.Scan(pointers...); err != nil {
			return nil, err
		}
		row := map[string]string{}
		for i, name := range names {
			row[strings.ToLower(name)] = values[i].String
		}
		all = append(all, row)
	}
	return all, rows.Err()
}

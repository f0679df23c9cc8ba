package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/store/query"
)

// writeFile writes a picture to path, which it replaces whole or not at all. "-" is standard output.
func writeFile(con console, path string, picture []byte) error {
	if strings.EqualFold(filepath.Ext(path), ".dtile") {
		return fmt.Errorf("a picture is not written to %s, which is the name of a dataset", path)
	}
	if path != "-" {
		return atomicfile.Write(path, func(temp string) error {
			return os.WriteFile(temp, picture, 0o666)
		})
	}
	if isTerminal(con.out) {
		return errors.New("a picture cannot be shown here; give -o a file")
	}
	_, err := con.out.Write(picture)
	return err
}

// plural returns "1 row" or "1,200 rows".
func plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

// amount returns a total such as "1,200.5".
func amount(a query.Amount) string {
	return humanize.Commaf(a.Float())
}

// fileSize returns a size such as "1.2 MB".
func fileSize(bytes int64) string {
	return humanize.Bytes(uint64(bytes))
}

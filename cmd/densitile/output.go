package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/atomicfile"
	"github.com/densitile/densitile/internal/text/numfmt"
)

// writePicture replaces path, whole or not at all, with what draw returns. "-" is standard output.
// It finds out whether it can before it calls draw.
func writePicture(ctx context.Context, con console, path string, kind atomicfile.Kind, draw drawFunc) error {
	if strings.EqualFold(filepath.Ext(path), ".dtile") {
		return fmt.Errorf("a picture is not written to %s, which is the name of a dataset", path)
	}
	if path == "-" {
		return printPicture(con, draw)
	}
	release, err := atomicfile.Claim(ctx, path, kind, con.say)
	if err != nil {
		return err
	}
	defer release()
	picture, err := draw()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(temp string) error { return os.WriteFile(temp, picture, 0o666) })
}

// A drawFunc returns the bytes of a picture's file.
type drawFunc func() ([]byte, error)

func printPicture(con console, draw drawFunc) error {
	if isTerminal(con.out) {
		return errors.New("a picture cannot be shown here; give -o a file")
	}
	picture, err := draw()
	if err != nil {
		return err
	}
	_, err = con.out.Write(picture)
	return err
}

// plural returns "1 row" or "1,200 rows".
func plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

// amount writes a total such as "1,200.5", in the unit of a query.Info. Counts and weights are exact. A length
// has no decimals beyond its fourth digit, since those of a sum of millimetres tell a person nothing.
func amount(total float64, unit string) string {
	const digits, leastWithoutDecimals = 4, 1000
	switch {
	case unit == "":
		return humanize.Commaf(total)
	case total < leastWithoutDecimals:
		return humanize.Commaf(numfmt.Round(total, digits))
	default:
		return humanize.Commaf(math.Round(total))
	}
}

// fileSize returns a size such as "1.2 MB".
func fileSize(bytes int64) string {
	return humanize.Bytes(uint64(bytes))
}

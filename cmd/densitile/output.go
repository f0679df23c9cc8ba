package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/internal/atomicfile"
)

func printJSON(con console, value any) error {
	out := json.NewEncoder(con.out)
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(value)
}

// writeFile replaces a file whole. "-" is standard output.
func writeFile(con console, path string, data []byte) error {
	if strings.EqualFold(filepath.Ext(path), ".dtile") {
		return fmt.Errorf("a picture is not written to %s, which is the name of a dataset", path)
	}
	if path != "-" {
		return atomicfile.Write(path, func(temp string) error { return os.WriteFile(temp, data, 0o666) })
	}
	if isTerminal(con.out) {
		return errors.New("a picture cannot be shown here; give -o a file")
	}
	_, err := con.out.Write(data)
	return err
}

func plural(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

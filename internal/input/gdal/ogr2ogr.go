package gdal

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// skippedDrivers are those that fetch from servers, follow a file to other files, or run programs.
var skippedDrivers = []string{
	"OGR_VRT", "VRT", "GTI", "GDALG", "PDS4", "OGR_PDS", "GMLAS", "GPSBabel", "OGR_OGDI",
	"HTTP", "WFS", "OAPIF", "OGCAPI", "CSW", "Elasticsearch", "Carto", "AmigoCloud", "NGW", "PLSCENES", "EEDA",
	"PostgreSQL", "MySQL", "MSSQLSpatial", "ODBC", "ADBC", "OCI", "HANA", "MongoDBv3",
}

// offline keeps the other drivers to their own file. The proxy is of a kind that curl does
// not know, so any request that a driver still makes fails before a socket is opened.
var offline = []string{
	"GDAL_SKIP=" + strings.Join(skippedDrivers, ","),
	"GML_DOWNLOAD_WFS_SCHEMA=NO",
	"GML_DOWNLOAD_SCHEMA=NO",
	"GML_SKIP_RESOLVE_ELEMS=ALL",
	"OGR_SQLITE_LIST_VIRTUAL_OGR=NO",
	"PROJ_NETWORK=OFF",
	"GDAL_HTTP_PROXY=offline://none",
	"GDAL_HTTPS_PROXY=offline://none",
	"NO_PROXY=",
	"no_proxy=",
}

// Installed reports whether ogr2ogr is on PATH.
func Installed() bool {
	_, err := exec.LookPath("ogr2ogr")
	return err == nil
}

// A failure is GDAL's own first error.
type failure string

func (f failure) Error() string { return "ogr2ogr could not convert it: " + words.Printable(string(f)) }

var errNoDriver = errors.New("no driver of GDAL knows the file")

// ogr2ogr runs that program in dir. It fails if the program reports any error, since
// ogr2ogr keeps the rows that it has read from a damaged file, and may then exit with 0.
func ogr2ogr(ctx context.Context, dir string, arguments ...string) error {
	command := exec.CommandContext(ctx, "ogr2ogr", arguments...)
	command.Dir = dir
	command.Env = slices.Concat(os.Environ(), offline, []string{"CPL_TMPDIR=.", "CPL_MAX_ERROR_REPORTS=-1"})
	messages, err := command.StderrPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	reported := firstError(messages)
	err = command.Wait()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case strings.HasPrefix(reported, "Unable to open datasource"):
		return errNoDriver
	case reported != "":
		return failure(reported)
	case err != nil:
		return fmt.Errorf("ogr2ogr could not convert it: %w", err)
	}
	return nil
}

// firstError reads all of GDAL's messages, and returns the first that is not a warning, or "".
func firstError(messages io.Reader) string {
	const longest = 300
	defer func() { _, _ = io.Copy(io.Discard, messages) }() // The program waits while its pipe is full.
	for lines := bufio.NewReader(messages); ; {
		start, _, err := lines.ReadLine()
		if err != nil {
			return ""
		}
		line := string(start[:min(len(start), longest)])
		if strings.HasPrefix(line, "Unable to open datasource") {
			return line
		}
		if level, text, _ := strings.Cut(line, ": "); strings.HasPrefix(level, "ERROR") || level == "FAILURE" {
			return text
		}
	}
}

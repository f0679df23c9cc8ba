package gdal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/table"
)

// A Dataset is what GDAL is given.
type Dataset struct {
	Kind *Kind
	// Name is the file's own, after which GDAL may name its layer.
	Name string
	// Path holds its bytes. It is "" for a dataset that is a folder.
	Path string
	// Others are its sidecars, or the files of the folder.
	Others []*archive.Member
}

// A Conversion is a dataset in a form that has a reader. It lasts until it is closed.
type Conversion struct {
	ctx  context.Context
	dir  string
	file string // in dir
}

const (
	geoPackageFile = "converted.gpkg"
	workbookFile   = "converted.xlsx"
	inputFolder    = "in"
)

// Refusal says how to get at a file when ogr2ogr may not be run, or is not installed.
func (k *Kind) Refusal(forbidden bool) error {
	advice := "export it as CSV, Parquet or GeoPackage"
	if k.isWorkbook {
		advice = "save it as .xlsx"
	}
	if !forbidden {
		advice += ", or install GDAL for its ogr2ogr " +
			"(apt install gdal-bin, brew install gdal, or conda install -c conda-forge gdal)"
	}
	if k == Unknown {
		return errors.New("this is no format that can be read; " + advice)
	}
	return fmt.Errorf("this is %s, which is not read as it is; %s", k.Title, advice)
}

// Convert converts a dataset in a new folder of options.TempDir. It takes only
// the layer that options name, if there is such a layer, and otherwise all.
func Convert(ctx context.Context, dataset Dataset, options *table.Options) (*Conversion, error) {
	dir, err := os.MkdirTemp(options.TempDir, "densitile-gdal-*")
	if err != nil {
		return nil, err
	}
	c := &Conversion{ctx: ctx, dir: dir}
	if err := c.convert(dataset, options.Layer); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func (c *Conversion) convert(dataset Dataset, layer string) error {
	input, err := c.stage(dataset)
	if err != nil {
		return err
	}
	if dataset.Kind.isWorkbook {
		c.file = workbookFile
		err = ogr2ogr(c.ctx, c.dir, "-f", "XLSX", c.file, input)
	} else {
		c.file = geoPackageFile
		err = c.toGeoPackage(input, layer)
	}
	if errors.Is(err, errNoDriver) {
		return fmt.Errorf("this is no format that can be read: it is %s, and ogr2ogr cannot open it; "+
			"export it as CSV or Parquet", dataset.Kind.Title)
	}
	return errors.Join(err, os.RemoveAll(filepath.Join(c.dir, inputFolder)))
}

func (c *Conversion) toGeoPackage(input, layer string) error {
	arguments := []string{
		"-f", "GPKG", "-lco", "SPATIAL_INDEX=NO", "-nlt", "CONVERT_TO_LINEAR",
		"-lco", "FID=ogc_fid", "-unsetFid", // Many sources have a field named fid, which is no row number.
		"-forceNullable", // A source may lack values, such as GML's ids, that its own schema requires.
		c.file, input,
	}
	if layer != "" && !strings.ContainsAny(layer[:1], "-\x00") { // ogr2ogr would take "-x" for an option.
		err := ogr2ogr(c.ctx, c.dir, append(arguments, layer)...)
		if cause, ok := errors.AsType[failure](err); !ok || !strings.Contains(string(cause), "fetch requested layer") {
			return err
		}
		_ = os.Remove(filepath.Join(c.dir, c.file)) // It may not have been made.
	}
	return ogr2ogr(c.ctx, c.dir, arguments...)
}

// stage puts a dataset in a folder of its own, and returns its path from c.dir. GDAL
// then finds no other files beside it, and writes none beside the user's.
func (c *Conversion) stage(dataset Dataset) (string, error) {
	stem := archive.Stem(path.Base(filepath.ToSlash(dataset.Name)))
	input := filepath.Join(inputFolder, stem+"."+cmp.Or(dataset.Kind.Ending, archive.Ending(dataset.Name), "data"))
	files := map[string]*archive.Member{}
	for _, other := range dataset.Others {
		if dataset.Path == "" {
			files[filepath.Join(input, path.Base(other.Name))] = other
		} else {
			files[filepath.Join(inputFolder, stem+"."+archive.Ending(other.Name))] = other
		}
	}
	if dataset.Path != "" {
		files[input] = archive.Plain("", dataset.Path, 0)
	}
	for name, member := range files {
		if err := place(member, filepath.Join(c.dir, name)); err != nil {
			return "", table.ReadError(err)
		}
	}
	return input, nil
}

// place makes a member appear at a path: by a hard link if it can, and otherwise as a copy.
// GDAL would follow a symbolic link back to the user's folder.
func place(member *archive.Member, path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	if member.Path != "" && !archive.IsCompressed(member.Name) {
		if target, err := filepath.EvalSymlinks(member.Path); err == nil && os.Link(target, path) == nil {
			return nil
		}
	}
	from, err := member.OpenDecompressed()
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

// Format returns the value of --format that the converted file has.
func (c *Conversion) Format() string { return archive.Ending(c.file) }

// Layer returns the path of a file with the layer that options choose, and the --layer to read that file with.
func (c *Conversion) Layer(options *table.Options) (path, layer string, err error) {
	path = filepath.Join(c.dir, c.file)
	if c.file == workbookFile {
		return path, options.Layer, nil
	}
	const filled = `SELECT table_name FROM gpkg_contents JOIN gpkg_ogr_contents USING (table_name) WHERE feature_count > 0`
	query := filled + ` ORDER BY 1`
	if options.Layer == "" {
		query = filled + ` AND data_type = 'features' ORDER BY 1`
	}
	layers, err := column(path, query) // GDAL makes layers that may be empty, such as OpenStreetMap's five.
	if err != nil || layers == nil {   // The reader chooses among tables with no geometry.
		return path, options.Layer, err
	}
	layer, err = options.ChooseLayer("layer", layers)
	return path, layer, err
}

// Close removes the converted files.
func (c *Conversion) Close() error { return os.RemoveAll(c.dir) }

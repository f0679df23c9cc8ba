package input

import (
	"cmp"

	"github.com/densitile/densitile/internal/input/archive"
	"github.com/densitile/densitile/internal/input/gdal"
	"github.com/densitile/densitile/internal/input/table"
)

// openConverted reads a file through ogr2ogr, which is run only the first time.
func (f *File) openConverted(source *table.Source) (table.Table, error) {
	if f.conversion == nil {
		if err := f.convert(source); err != nil {
			return nil, err
		}
	}
	path, layer, err := f.conversion.Layer(source.Options)
	if err != nil {
		return nil, err
	}
	source.Hints.Add("%s was converted by GDAL's ogr2ogr", f.Name)
	source.Progress(f.member.Size)

	options := table.Options{
		Format:        f.conversion.Format(),
		Layer:         layer,
		NoHeader:      source.NoHeader,
		TempDir:       source.TempDir,
		NamesPosition: source.NamesPosition,
		Hints:         source.Hints,
	}
	return f.files.newFile(f.Name, archive.Plain("", path, 0)).open(&options, nil)
}

func (f *File) convert(source *table.Source) (err error) {
	dataset := gdal.Dataset{Kind: gdal.Geodatabase, Name: f.Name, Others: f.folder}
	if f.folder == nil {
		dataset.Kind = cmp.Or(gdal.Recognise(source), gdal.Unknown)
		if err := dataset.Kind.CheckSelfContained(source); err != nil {
			return err
		}
	}
	if forbidden := f.files.options.NoGDAL; forbidden || !gdal.Installed() {
		return dataset.Kind.Refusal(forbidden)
	}
	if f.folder == nil {
		dataset.Others = f.sidecars()
		if dataset.Path, err = source.OnDisk(); err != nil {
			return err
		}
	}
	if f.conversion, err = gdal.Convert(f.files.options.Context, dataset, source.Options); err != nil {
		return err
	}
	f.files.closers.Add(f.conversion.Close)
	return nil
}

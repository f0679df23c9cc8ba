// Package kml reads KML, and KMZ, which is KML in a zip archive. Each Placemark
// is a row, and so is each point of a gx:Track.
package kml

import (
	"fmt"

	"github.com/densitile/densitile/internal/input/markup"
	"github.com/densitile/densitile/internal/input/table"
	"github.com/densitile/densitile/internal/text/words"
)

// Format is KML and KMZ.
var Format = &table.Format{
	Name:    "kml",
	Aliases: []string{"kmz"},
	Title:   "KML, KMZ",
	Endings: []string{"kml", "kmz"},
	Matches: func(s *table.Source) bool { return isKMZ(s) || hasKMLRoot(s) },
	Open:    open,
}

// hasKMLRoot allows for the old files that do without <kml>.
var hasKMLRoot = markup.HasRoot("kml", "Document", "Folder", "Placemark")

const geometryColumn = "geometry"

// maxLinks bounds the network links that are remembered.
const maxLinks = 10_000

var errTooManyLinks = fmt.Errorf("its network links are over the limit of %d", maxLinks)

func open(source *table.Source) (table.Table, error) {
	header := &table.Header{Names: []string{geometryColumn}, Geometry: geometryColumn, System: "EPSG:4326"}
	return markup.NewTable(header, func(rows *markup.Rows) error {
		r := &reader{rows: rows, wantsLines: source.Lines}
		read := r.readKML
		if isZip(source) {
			read = r.readKMZ
		}
		links, err := read(source)
		switch {
		case err != nil || len(links) == 0:
			return err
		case r.placemarks == 0:
			return fmt.Errorf("%w but for links to other files; download those and give them instead: %s",
				table.ErrEmpty, words.List(links))
		}
		source.Hints.Add("%s links to other files, which it does not hold: %s", source.Name, words.List(links))
		return nil
	})
}

type reader struct {
	*markup.Document
	rows       *markup.Rows
	placemarks int
	// wantsLines makes the rows of a track its steps, and not its points.
	wantsLines bool
	// links are the addresses of the current document's network links.
	links []string
}

// readKML emits the rows of one document, and returns the addresses that it links to.
func (r *reader) readKML(source *table.Source) (links []string, err error) {
	r.Document = markup.Open(source)
	r.links = nil
	err = r.Roots(func(root markup.Element) error { return r.readFeature(root, place{}) })
	return r.links, err
}

// A place is where a feature lies among the containers.
type place struct {
	// folder is the name of the innermost one. The outermost Document is the whole file, and no folder.
	folder      []byte
	isContained bool
}

func (r *reader) readFeature(feature markup.Element, at place) error {
	switch feature.Name {
	case "kml":
		return r.Children(feature, func(child markup.Element) error { return r.readFeature(child, at) })
	case "Document", "Folder":
		return r.readContainer(feature, at)
	case "Placemark":
		r.placemarks++
		return r.Record(func() error { return r.readPlacemark(feature, at.folder) })
	case "NetworkLink":
		return r.Record(func() error { return r.readLink(feature) })
	}
	return r.Skip(feature)
}

func (r *reader) readContainer(container markup.Element, at place) error {
	isFolder := container.Name == "Folder" || at.isContained
	at.isContained = true
	return r.Children(container, func(child markup.Element) (err error) {
		if child.Name == "name" && isFolder {
			at.folder, err = r.Text(child)
			return err
		}
		return r.readFeature(child, at)
	})
}

func (r *reader) readLink(link markup.Element) error {
	const longestAddress = 2000
	return r.Children(link, func(child markup.Element) error {
		if child.Name != "Link" && child.Name != "Url" {
			return r.Skip(child)
		}
		if len(r.links) >= maxLinks {
			return errTooManyLinks
		}
		return r.Leaves(child, func(name string, text []byte) {
			if name == "href" && len(r.links) < maxLinks {
				r.links = append(r.links, string(text[:min(len(text), longestAddress)]))
			}
		})
	})
}

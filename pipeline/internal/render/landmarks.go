package render

import (
	"context"
	"crypto/sha256"
	"fmt"
	"image"
	"slices"

	"github.com/paulmach/orb"

	"github.com/densitile/densitile/internal/geo/atlas"
	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/lazy"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/internal/text/credit"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
	"github.com/densitile/densitile/pipeline/internal/render/decorate"
	"github.com/densitile/densitile/pipeline/internal/render/landmark"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// A Naming is the landmarks of a plan.
type Naming struct {
	spec *grammar.Landmarks
	// own are the style's, and towns those of the atlas, or nil.
	own, towns []*landmark.Landmark
	// classes name the classes, if the style asks for that. Finding them reads the dataset.
	classes lazy.Value[[]*landmark.Landmark]
	// extents hold all the landmarks between them.
	extents []landmark.Extent
	// framed is true if each class has a frame of its own.
	framed    bool
	ink, halo paint.Color
}

// A siteCache holds the landmarks of a style's files. Like a regionCache, it needs no lock.
type siteCache map[siteKey][]*landmark.Landmark

type siteKey struct {
	document [sha256.Size]byte
	feature  string
	boundary.SiteKeys
}

// newNaming returns nil if neither the plan's style nor the query names anything.
// classes are those of the plan, before an assembly adds them up.
func (p *plan) newNaming(classes *buffer.Selection, cache siteCache, q Query) (*Naming, error) {
	spec := p.spec.Landmarks
	if q.Names {
		spec = spec.WithNames(p.grid().Plane)
	}
	if spec == nil {
		return nil, nil
	}
	own, err := cache.landmarks(spec, p.grid())
	if err != nil {
		return nil, fmt.Errorf("landmarks: %w", err)
	}
	n := &Naming{spec: spec, own: own, framed: p.frames() > 1}
	n.ink, n.halo = decorate.LabelInks(spec, decorate.Backdrop(p.spec))
	if spec.Places && !p.grid().Plane {
		n.towns = landmark.Towns()
	}
	if fixed, ok := landmark.ExtentOf(slices.Concat(n.own, n.towns), spec.Size); ok {
		n.extents = append(n.extents, fixed)
	}
	if spec.Classes {
		cells := landmark.Extent{WorldBound: cellBound(p.data.Meta())}
		for _, class := range classes.Classes {
			cells.Reach = max(cells.Reach, landmark.Reach(landmark.Class, class.Label, spec.Size))
		}
		n.extents = append(n.extents, cells)
	}
	n.classes = lazy.New(func(ctx context.Context) (*[]*landmark.Landmark, error) {
		if !spec.Classes || classes.Attribute == "" {
			return new([]*landmark.Landmark), nil
		}
		found, err := landmark.Classes(ctx, p.data, classes)
		return &found, err
	})
	return n, nil
}

// landmarks returns those that a style writes out, and then those of its file.
func (c siteCache) landmarks(spec *grammar.Landmarks, grid dtile.Grid) ([]*landmark.Landmark, error) {
	var written []boundary.Site
	for i, point := range spec.Points {
		site, err := boundary.NewSite(string(point.Name), orb.Point{*point.X, *point.Y}, grid)
		if err != nil {
			return nil, fmt.Errorf("points[%d]: %w", i, err)
		}
		written = append(written, site)
	}
	if spec.Document == nil {
		return landmark.FromSites(written), nil
	}
	key := siteKey{spec.Document.Sum, spec.Feature, boundary.SiteKeys{Name: spec.Name, Rank: spec.Rank}}
	if c[key] == nil {
		sites, err := boundary.ReadSites(fileOf(spec.Document), spec.Feature, key.SiteKeys, grid)
		if err != nil {
			return nil, err
		}
		c[key] = landmark.FromSites(sites)
	}
	return append(landmark.FromSites(written), c[key]...), nil
}

// Place lays the names out on a frame.
func (n *Naming) Place(ctx context.Context, frame landmark.Frame) (*landmark.Layout, error) {
	classes, err := n.classes(ctx)
	if err != nil {
		return nil, err
	}
	return landmark.Place(slices.Concat(n.own, *classes, n.towns), n.spec.Size, frame), nil
}

// placeInWorld lays the names out for the tiles of a zoom.
func (n *Naming) placeInWorld(ctx context.Context, zoom int) (*landmark.Layout, error) {
	size := dtile.WorldSize(zoom)
	return n.Place(ctx, landmark.Frame{Size: image.Pt(size, size), Shows: wholeWorld})
}

// Inks returns how the names are inked in one of a window's frames.
func (n *Naming) Inks(frame int) landmark.Inks {
	if !n.framed {
		frame = -1
	}
	return landmark.Inks{Ink: n.ink, Halo: n.halo, Class: frame}
}

// HasTowns reports whether the names of the atlas are written, and so must be credited. n may be nil.
func (n *Naming) HasTowns() bool { return n != nil && n.towns != nil }

// Attribution returns, as HTML, the credit for all that the layer draws at any zoom.
func (l *Layer) Attribution() string {
	own := l.data.Meta().Attribution
	if slices.ContainsFunc(l.plans, func(p *plan) bool { return p.naming.HasTowns() }) {
		return credit.Join(own, atlas.PlacesCredit)
	}
	return own
}

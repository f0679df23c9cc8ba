// Package landmark writes names on the map: the landmarks of the sixth stage of the model (Jo et al., 2019, section 6.3).
//
// Place settles which names are written, and where, for the whole of a Frame at once. The frame of tiles is
// the world at a zoom, so every tile draws its part of the same labels. That of a figure is its map.
package landmark

import (
	"math"
	"sync"

	"github.com/densitile/densitile/internal/geo/atlas"
	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

// A Kind is what a landmark names, which sets how it is written.
type Kind int

// The kinds of landmark.
const (
	Point  Kind = iota // a style's own point
	Region             // a style's own polygon
	Class
	Town // of the embedded atlas
)

// A manner is how one Kind of landmark is written. Lengths are multiples of the style's size.
type manner struct {
	size float64
	bold bool
	// dot is the radius of the dot that the name stands beside, or 0 if the name is centred on its place.
	dot float64
	// clearance is how far the name keeps from those before it.
	clearance float64
}

var manners = [...]manner{
	Point:  {size: 1, bold: true, dot: 0.25},
	Region: {size: 1, clearance: 0.2},
	Class:  {size: 1.25, bold: true},
	Town:   {size: 0.92, dot: 0.15, clearance: 1.6},
}

// longestName is the width, as a multiple of its size, at which a name is cut short.
const longestName = 24

// A Landmark is a name for a place. Layers share it, so it must not be copied or changed.
type Landmark struct {
	Kind Kind
	Name string
	At   space.WorldPoint
	// Class is the index of the class that a landmark of that Kind names.
	Class int
	// fromWorldSize is the least width of the world, in screen pixels, at which it is shown.
	fromWorldSize float64

	// Most towns are never shown, so a name is measured only when it is first tried.
	measured sync.Once
	words    string  // the name, on one line and cut short
	width    float64 // of words, as a multiple of their size
}

func (l *Landmark) measure() {
	l.measured.Do(func() {
		font := scene.Font{Size: 16, Bold: manners[l.Kind].bold} // Widths are in proportion, so any size will do.
		l.words = font.Fit(l.Name, longestName*font.Size)
		l.width = font.Width(l.words) / font.Size
	})
}

// FromSites returns a landmark for each site.
func FromSites(sites []boundary.Site) []*Landmark {
	landmarks := make([]*Landmark, len(sites))
	for i, site := range sites {
		landmarks[i] = &Landmark{Kind: Point, Name: site.Name, At: site.At}
		if site.Area > 0 {
			landmarks[i].Kind = Region
		}
	}
	return landmarks
}

// Towns returns the places of the embedded atlas, the greatest first. The caller must not change the slice.
var Towns = sync.OnceValue(func() []*Landmark {
	// A town is shown once it is large for the zoom, or the emptiest lands would have as many names as the fullest.
	const (
		leastAtZoom0 = 8e6
		fallPerZoom  = 2.3
	)
	var towns []*Landmark
	for _, place := range atlas.Places() {
		east, south := dtile.Grid{}.Project(place.Lon, place.Lat)
		zoom := math.Log(leastAtZoom0/place.Weight) / math.Log(fallPerZoom)
		towns = append(towns, &Landmark{
			Kind:          Town,
			Name:          place.Name,
			At:            space.WorldPoint{east, south},
			fromWorldSize: dtile.TileSize * math.Exp2(zoom),
		})
	}
	return towns
})

// An Extent is a part of the world that holds some landmarks, and how far from it their ink may lie.
type Extent struct {
	space.WorldBound
	Reach float64 // in screen pixels
}

// ExtentOf returns the extent of landmarks in a style of some size, or false if none of them is in the world.
func ExtentOf(landmarks []*Landmark, size float64) (extent Extent, ok bool) {
	world := space.WorldBound{Max: space.WorldPoint{1, 1}}
	for _, l := range landmarks {
		if !world.Contains(l.At) {
			continue
		}
		if !ok {
			extent.WorldBound = space.WorldBound{Min: l.At, Max: l.At}
			ok = true
		}
		extent.WorldBound = extent.Extend(l.At)
		extent.Reach = max(extent.Reach, Reach(l.Kind, l.Name, size))
	}
	return extent, ok
}

// Reach returns the farthest that a name's ink lies from its landmark, in screen pixels. Measuring
// would be slow, so it takes each byte for a square character.
func Reach(kind Kind, name string, size float64) float64 {
	const room = 3 // for the dot, the halo, and a name above or below
	reach := float64(min(len(name), longestName)+room) * manners[kind].size * size
	if kind == Class {
		return 2 * reach // It may be moved into the frame, and then a whole width aside.
	}
	return reach
}

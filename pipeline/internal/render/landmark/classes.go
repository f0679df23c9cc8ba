package landmark

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/geo/space"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/pipeline/internal/render/buffer"
)

const (
	// surveyWidth is the most pixels across the data at the zoom where densities are compared.
	surveyWidth = 96
	// surveyReach is the radius, in those pixels, that a density is taken over. It makes a class's
	// main cluster outweigh a small pile.
	surveyReach = 5
)

// Classes returns a landmark for each class, at a cell where the class is densest. Larger classes come first.
func Classes(ctx context.Context, data *dtile.File, classes *buffer.Selection) ([]*Landmark, error) {
	meta := data.Meta()
	finest := meta.Grid.MaxZoom
	zoom := finest
	for zoom > 0 && max(meta.Bounds.Dx(), meta.Bounds.Dy())>>(finest-zoom) > surveyWidth {
		zoom--
	}
	pixels := dtile.Cover(meta.Bounds, finest-zoom)
	spots, err := classes.Read(nil, data, zoom, pixels)
	if err != nil {
		return nil, err
	}

	var landmarks []*Landmark
	for index, class := range classes.Classes {
		own := ofClass(slices.Clone(spots), index)
		if len(own) == 0 || class.Label == "" {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		at, err := heaviestCell(data, classes, densest(own, pixels), zoom)
		if err != nil {
			return nil, err
		}
		landmarks = append(landmarks, &Landmark{Kind: Class, Name: class.Label, At: at, Class: index})
	}
	slices.SortStableFunc(landmarks, func(a, b *Landmark) int {
		return cmp.Compare(classes.Classes[b.Class].Total, classes.Classes[a.Class].Total)
	})
	return landmarks, nil
}

// ofClass removes the spots of other classes, in place.
func ofClass(spots []buffer.Spot, class int) []buffer.Spot {
	return slices.DeleteFunc(spots, func(spot buffer.Spot) bool { return int(spot.Class) != class })
}

// densest returns the spot that has the most round it, under a kernel that falls to nothing at its reach.
// The spots lie within pixels.
func densest(spots []buffer.Spot, pixels image.Rectangle) buffer.Spot {
	// Even zoom 0 may be finer than surveyWidth.
	reach := max(surveyReach, surveyReach*max(pixels.Dx(), pixels.Dy())/surveyWidth)
	padded := pixels.Inset(-reach)
	values := make([]float64, padded.Dx()*padded.Dy())
	index := func(spot buffer.Spot) int {
		return (int(spot.Y)-padded.Min.Y)*padded.Dx() + int(spot.X) - padded.Min.X
	}
	for _, spot := range spots {
		values[index(spot)] += spot.Value
	}

	var best buffer.Spot
	var bestDensity float64
	for _, spot := range spots {
		var density float64
		for dy := -reach; dy <= reach; dy++ {
			row := values[index(spot)+dy*padded.Dx()-reach:]
			for dx := -reach; dx <= reach; dx++ {
				density += row[reach+dx] * float64(max(reach*reach-dx*dx-dy*dy, 0))
			}
		}
		if density >= bestDensity {
			best = spot
			bestDensity = density
		}
	}
	return best
}

// heaviestCell follows a spot of a zoom down the pyramid, into its heaviest quarter each time.
func heaviestCell(data *dtile.File, classes *buffer.Selection, spot buffer.Spot, zoom int) (space.WorldPoint, error) {
	for ; zoom < data.Meta().Grid.MaxZoom; zoom++ {
		quarters := image.Rect(0, 0, 2, 2).Add(image.Pt(2*int(spot.X), 2*int(spot.Y)))
		spots, err := classes.Read(nil, data, zoom+1, quarters)
		if err != nil {
			return space.WorldPoint{}, err
		}
		spots = ofClass(spots, int(spot.Class))
		if len(spots) == 0 {
			break
		}
		spot = slices.MaxFunc(spots, func(a, b buffer.Spot) int { return cmp.Compare(a.Value, b.Value) })
	}
	worldSize := math.Ldexp(dtile.TileSize, zoom)
	return space.WorldPoint{(float64(spot.X) + 0.5) / worldSize, (float64(spot.Y) + 0.5) / worldSize}, nil
}

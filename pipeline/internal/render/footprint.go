package render

import (
	"github.com/densitile/densitile/internal/styles/grammar"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/landmark"
)

// About how many bytes a layer holds for each thing.
const (
	bytesPerScale = 48 << 10 // its tables of intensities, or those of a value
	bytesPerClass = 8 << 10  // its table of colours
	bytesPerSet   = 64
	bytesPerTotal = 16 // of one class in one region
)

// Footprint returns about the most bytes that the layer comes to hold, once every zoom has been drawn.
func (l *Layer) Footprint() int {
	meta := l.data.Meta()
	bytes := l.style.Footprint()
	for zoom := range l.zooms {
		p := l.zooms[zoom].plan
		cells := meta.Cells[min(zoom, meta.Grid.MaxZoom)]
		scales := 1
		if p.spec.Rescale.PerClass {
			scales += len(p.classes.Classes)
		}
		bytes += scales * bytesPerScale * grammar.MaxPixelRatio
		bytes += 2 * bytesPerClass * len(p.classes.Classes) // Features may have tables of their own.
		bytes += assemble.Footprint(&p.spec.Compose, int(cells))
		if p.naming != nil {
			bytes += landmark.BytesPerLabel * (len(p.naming.own) + len(p.naming.towns))
		}
	}
	for _, p := range l.plans {
		bytes += p.footprint()
	}
	for _, regions := range l.regions {
		bytes += regions.Footprint()
	}
	return bytes
}

func (p *plan) footprint() int {
	bytes := bytesPerSet * len(p.data.Meta().Sets)
	if p.regions != nil {
		bytes += bytesPerTotal * p.regions.Len() * (len(p.classes.Classes) + len(p.counted.Classes))
	}
	if p.formula != nil {
		bytes += p.formula.Footprint()
		if p.regions != nil {
			bytes += bytesPerTotal * p.regions.Len() * p.formula.Buffers()
		}
	}
	if p.texture != nil {
		bytes += p.texture.footprint()
	}
	return bytes
}

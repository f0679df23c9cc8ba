package assemble

import (
	"encoding/binary"
	"slices"

	"github.com/densitile/densitile/internal/pool"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/rebin"
)

// A flat assembly gives each bin one colour, from the values of its classes.
// It is what the paper calls mixing.
type flat struct {
	color    func(values []float64) paint.Color
	classes  int
	follows  string   // for the legend
	shortcut shortcut // or nil
}

// A shortcut finds the pixels of pixel bins on no background, faster than
// flat.color and with the same result. It returns how many it has done: it stops
// at or just before the first bin that it cannot do.
type shortcut func(pixels []uint32, values []float64, cover []uint8) (done int)

func (s *Setting) flat(color func(values []float64) paint.Color, follows string) flat {
	return flat{color: color, classes: len(s.Classes), follows: follows}
}

func (f flat) Legend() LegendParts {
	shade := func(class int, value float64) paint.Color {
		values := make([]float64, f.classes)
		values[class] = value
		return f.color(values)
	}
	return LegendParts{Shade: shade, Mix: f.color, Follows: f.follows}
}

var pixelBuffers = pool.New[[]uint32]()

func (f flat) Draw(canvas *paint.Canvas, bins *rebin.Bins) error {
	Fill(canvas, bins, func(pixelOf []uint32) { f.colorBins(pixelOf, canvas, bins) })
	return nil
}

// Fill has colorBins set the pixel of each bin once, and then looks up each pixel of the canvas by its bin.
func Fill(canvas *paint.Canvas, bins *rebin.Bins, colorBins func(pixelOf []uint32)) {
	kept := pixelBuffers.Get()
	defer pixelBuffers.Put(kept)
	*kept = slices.Grow((*kept)[:0], bins.Len)[:bins.Len]
	pixelOf := *kept

	colorBins(pixelOf)
	// Setting one pixel at its offset takes about as long as looking up this many in a row.
	const scatterCost = 8
	if bins.Offsets != nil && scatterCost*bins.Len < len(bins.Of) && pixelOf[0] == 0 {
		scatter(canvas, bins, pixelOf)
		return
	}
	for y := bins.Rect.Min.Y; y < bins.Rect.Max.Y; y++ {
		lookUpRow(canvas.Row(y), bins.Row(y), pixelOf)
	}
}

// scatter is the fast path of Fill for a few bins of one pixel each, on no background.
func scatter(canvas *paint.Canvas, bins *rebin.Bins, pixelOf []uint32) {
	for y := bins.Rect.Min.Y; y < bins.Rect.Max.Y; y++ {
		clear(canvas.Row(y))
	}
	width := uint32(bins.Rect.Dx()) // Division is quicker in 32 unsigned bits.
	for bin := 1; bin < bins.Len; bin++ {
		offset := uint32(bins.Offsets[bin])
		paint.SetPixel(canvas.Pix[int(offset/width)*canvas.Stride:], int(offset%width), pixelOf[bin])
	}
}

// colorBins sets the pixel of each bin.
func (f flat) colorBins(pixelOf []uint32, canvas *paint.Canvas, bins *rebin.Bins) {
	useShortcut := f.shortcut != nil && bins.Cover != nil && canvas.Background.A == 0
	for bin := 0; bin < len(pixelOf); bin++ {
		if useShortcut {
			bin += f.shortcut(pixelOf[bin:], bins.Values[bin*bins.Classes:], bins.Cover[bin:])
			if bin == len(pixelOf) {
				return
			}
		}
		ink := f.color(bins.Vector(bin))
		pixelOf[bin] = canvas.Flat(bins.Covered(bin, ink))
	}
}

// lookUpRow writes the pixel of each bin in a row. It takes eight pixels at a
// time, and stores two in each word. Most stretches of eight have only bin 0,
// which is no bin, and so need no lookup.
func lookUpRow(row []byte, bins []int32, pixelOf []uint32) {
	const stretch = 8
	pair := func(left, right int32) uint64 { return uint64(pixelOf[left]) | uint64(pixelOf[right])<<32 }
	emptyPair := pair(0, 0)
	for len(bins) >= stretch {
		// Pointers to arrays spare the checks of bounds.
		b := (*[stretch]int32)(bins)
		out := (*[stretch * paint.BytesPerPixel]byte)(row)
		if b[0]|b[1]|b[2]|b[3]|b[4]|b[5]|b[6]|b[7] != 0 {
			binary.LittleEndian.PutUint64(out[0:], pair(b[0], b[1]))
			binary.LittleEndian.PutUint64(out[8:], pair(b[2], b[3]))
			binary.LittleEndian.PutUint64(out[16:], pair(b[4], b[5]))
			binary.LittleEndian.PutUint64(out[24:], pair(b[6], b[7]))
		} else {
			binary.LittleEndian.PutUint64(out[0:], emptyPair)
			binary.LittleEndian.PutUint64(out[8:], emptyPair)
			binary.LittleEndian.PutUint64(out[16:], emptyPair)
			binary.LittleEndian.PutUint64(out[24:], emptyPair)
		}
		bins = bins[stretch:]
		row = row[len(out):]
	}
	for x, bin := range bins {
		paint.SetPixel(row, x, pixelOf[bin])
	}
}

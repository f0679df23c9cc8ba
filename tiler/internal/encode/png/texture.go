package png

import (
	"image"
	"math/bits"
)

// A texture is the look of a picture, as far as that decides how it is best compressed.
type texture int

const (
	// shapes are areas of one colour, with or without soft edges, such as dots and bins. Most tiles have them.
	shapes texture = iota
	// grain is where most pixels are unlike their neighbours, as in a dense cloud of points.
	grain
	// gradients are where pixels differ from their neighbours by little, as after smoothing.
	gradients
)

// The limits between textures. They were fitted to the tiles of the built-in styles, on points and on lines.
const (
	// A picture has gradients if at least these shares of its pixels, and of those with ink, are changes...
	leastChanges      = 0.02
	leastInkedChanges = 0.3
	// ...and if a filter leaves a change with fewer significant bits than this, on average. The limit rises with
	// the share of inked pixels that are changes, since there are then fewer repeats for the filter to spoil.
	gradientBits     = 8.5
	gradientBitsRise = 3
	// Otherwise it has grain if more than this share of its pixels are changes.
	grainChanges = 0.35

	// A picture with fewer colours than this is not worth a census.
	leastGradientColors = 64
)

// A census counts the kinds of pixel in a sample of a picture.
type census struct {
	pixels, inked float64
	// changes are the pixels that repeat neither the one to the left nor the one above.
	changes float64
	// residualBits adds up the significant bits that the Paeth filter leaves of those pixels.
	residualBits float64
}

// textureOf judges a picture by about one pixel in 35.
func textureOf(picture *image.NRGBA) texture {
	c := takeCensus(picture)
	changesOften := c.changes > max(leastChanges*c.pixels, leastInkedChanges*c.inked)
	switch {
	case changesOften && c.residualBits/c.changes < c.mostGradientBits():
		return gradients
	case c.changes > grainChanges*c.pixels:
		return grain
	default:
		return shapes
	}
}

func (c *census) mostGradientBits() float64 {
	return gradientBits + gradientBitsRise*c.changes/max(c.inked, c.changes)
}

func takeCensus(picture *image.NRGBA) census {
	// The steps are prime, and each row starts elsewhere, so that the sample does not fall in step with a grid of bins.
	const rowStep, columnStep = 7, 5

	var c census
	for y := 1; y < picture.Rect.Dy(); y += rowStep {
		here := row(picture, y)
		above := row(picture, y-1)
		for x := pixelBytes * (y % columnStep); x+wordBytes <= len(here); x += pixelBytes * columnStep {
			c.add(le.Uint64(here[x:]), le.Uint64(above[x:]))
		}
	}
	return c
}

// add counts the second of a pair of pixels, given the pair above.
func (c *census) add(pair, pairAbove uint64) {
	pixel := pair >> 32
	left := uint64(uint32(pair))
	up := pairAbove >> 32
	c.pixels++
	if pixel != 0 {
		c.inked++
	}
	if pixel == left || pixel == up {
		return
	}
	c.changes++
	residuals := paeth(pixel, left, up, pairAbove)
	significant := 0
	for channel := range pixelBytes {
		residual := int(int8(residuals >> (8 * channel)))
		significant += bits.Len(uint(max(residual, -residual)))
	}
	c.residualBits += float64(significant)
}

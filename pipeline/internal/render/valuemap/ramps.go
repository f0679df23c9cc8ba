package valuemap

import (
	"slices"

	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// The ramps of a style that names none. Each changes in hue as well as lightness, so that a faded bin is not taken for
// a low one, and neither end is so pale or so dark that a base map hides it. Lone pixels need stronger colours than
// areas do.
var (
	sequentialAreas  = rampOf(0xfdeca6, 0xfccd7e, 0xfaa866, 0xf38163, 0xe15d6d, 0xc3437d, 0x9b348a, 0x6f2d8e, 0x42298a)
	sequentialPoints = rampOf(0xf7cb3c, 0xf9ad3d, 0xf68d4a, 0xec6d5b, 0xda4f6e, 0xbd3982, 0x982f93, 0x6f309d, 0x43319e)
	divergingAreas   = rampOf(0x2a62ac, 0x4f8fc6, 0x86b6da, 0xbdd7e8, 0xeeeae3, 0xf8cbab, 0xf09c78, 0xdc6650, 0xb52a35)
	divergingPoints  = rampOf(0x1a4fb4, 0x2872d0, 0x4b95dc, 0x86b0d6, 0xbdbab6, 0xeaa47e, 0xec7c4f, 0xdb4c35, 0xb5182b)
)

func rampOf(colors ...uint32) paint.Ramp {
	ramp := make(paint.Ramp, len(colors))
	for i, color := range colors {
		ramp[i] = paint.RGB(color)
	}
	return ramp
}

// ramp returns the style's ramp, or else one that suits the scale and the bins.
func (s *Setting) ramp(diverges bool) paint.Ramp {
	switch {
	case s.Look.Ramp != nil:
		return paint.RampOf(s.Look.Ramp)
	case diverges && (s.Points || s.Dark):
		return divergingPoints
	case diverges:
		return divergingAreas
	case s.Dark: // There, brighter reads as more.
		ramp := slices.Clone(sequentialAreas[:len(sequentialAreas)-1])
		slices.Reverse(ramp)
		return ramp
	case s.Points:
		return sequentialPoints
	default:
		return sequentialAreas
	}
}

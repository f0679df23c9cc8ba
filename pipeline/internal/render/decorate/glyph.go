package decorate

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/densitile/densitile/pipeline/internal/render/assemble"
	"github.com/densitile/densitile/pipeline/internal/render/paint"
)

// addGlyph adds an example of the glyph, and says what becomes of the bins that are too small for one.
func (l *Legend) addGlyph(s *Subject, glyph *assemble.Glyph, showsSizes bool) {
	const (
		shrunkNote = "a glyph on a grey plate is shrunk to fit; read it against the plate"
		shadedNote = "a bin that is all grey has no room for a glyph"
	)
	mayShrink := s.HasSmallBins
	if s.Regions != nil {
		cramped := glyph.Cramped(s.Regions)
		mayShrink = cramped.Shrunk > 0
		if cramped.Shaded > 0 {
			l.Warnings = append(l.Warnings, fmt.Sprintf("no room for a glyph in %s of %s regions, which are grey",
				humanize.Comma(int64(cramped.Shaded)), humanize.Comma(int64(cramped.Occupied))))
		}
	}
	if mayShrink && glyph.Plated {
		l.Notes = append(l.Notes, shrunkNote)
	}
	if s.HasSmallBins {
		l.Notes = append(l.Notes, shadedNote)
	}
	l.Notes = append(l.Notes, l.Warnings...)
	if len(l.Classes) > 1 || mayShrink || !showsSizes {
		l.Glyph = glyph.Example(l.totals(), mayShrink)
	}
}

// addGlyphAlone shows the example of the glyph, where it has no row of sizes to stand in.
func (s *sheet) addGlyphAlone(stretch float64) {
	const gapAbove = 8
	s.y += gapAbove
	s.addSymbolRow([]symbol{stretched(s.legend.Glyph, stretch, "by class")})
}

// stretched returns a symbol of marks, enlarged as the map is.
func stretched(marks []paint.Mark, stretch float64, label string) symbol {
	enlarged := symbol{label: label}
	for _, mark := range marks {
		enlarged.marks = append(enlarged.marks, mark.Moved(stretch, [2]float64{}))
	}
	return enlarged
}

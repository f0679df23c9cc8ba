package decorate

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/text/numfmt"
	"github.com/densitile/densitile/pipeline/internal/render/assemble"
)

// addNotes says in words what the ramps and the sizes cannot.
func (l *Legend) addNotes(s *Subject, parts assemble.LegendParts) {
	var howRead []string
	hasRamps := l.Scale != nil || l.PerClass && parts.Shade != nil
	if (hasRamps || l.PerClass || l.Sizes != nil && !l.Sizes.shares) && (len(l.Classes) > 1 || l.Summed) {
		l.Follows = parts.Follows
		howRead = append(howRead, parts.Follows)
	}
	sizedByScale := (l.Sizes != nil || l.PerClass) && parts.Sizes != nil && parts.Sizes.ByScale
	if (hasRamps || sizedByScale) && s.Scale.Varies() {
		howRead = append(howRead, s.Scale.Name+" scale")
	}
	if howRead != nil {
		l.Notes = append(l.Notes, strings.Join(howRead, "; "))
	}
	if sizedByScale {
		measure := map[string]string{"height": "height", "radius": "area"}[parts.Sizes.Of]
		note := "shown by " + cmp.Or(parts.Sizes.ShownBy, measure)
		if s.Scale.Floor > 0 {
			note += fmt.Sprintf(", from a floor of %.3g%%", 100*s.Scale.Floor)
		}
		l.Notes = append(l.Notes, note)
	}
	if l.Note = parts.Note; l.Note != "" {
		l.Notes = append(l.Notes, l.Note)
	}
	if l.PerClass {
		l.Notes = append(l.Notes, "the scales differ from class to class")
	}
	if s.Outside > 0 {
		l.Notes = append(l.Notes, outsideNote(s))
	}
}

// outsideNote says how much lies in no region.
func outsideNote(s *Subject) string {
	percent := strconv.FormatFloat(numfmt.Round(100*s.Outside/s.Classes.Total(), 2), 'f', -1, 64)
	return fmt.Sprintf("in no region: %s, or %s%% of all", numfmt.Format{}.Text(s.Outside), percent)
}

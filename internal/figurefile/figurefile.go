// Package figurefile names the kinds of file that a figure is written as, for the command line and the server alike.
// Their encoders are in tiler/internal/encode, which the command cannot import.
package figurefile

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/densitile/densitile/internal/atomicfile"
)

// A Format is one kind of file.
type Format struct {
	Name      string // for people
	Ending    string // with its dot, in lower case
	MediaType string
	// Animated is true if frames are shown one after another, and false if they are drawn side by side.
	Animated bool

	signature string // the first bytes of the files that are written
}

// The format of a figure of pixels that is not animated, of one that is, and of one whose text stays text.
var (
	Still     = Format{Name: "PNG", Ending: ".png", MediaType: "image/png", signature: "\x89PNG"}
	Animation = Format{Name: "GIF", Ending: ".gif", MediaType: "image/gif", Animated: true, signature: "GIF8"}
	Drawing   = Format{Name: "SVG", Ending: ".svg", MediaType: "image/svg+xml", signature: "<svg"}
)

// Formats lists every format.
var Formats = []Format{Still, Animation, Drawing}

// Kind returns the kind of file that a figure in the format may replace.
func (f Format) Kind() atomicfile.Kind {
	return atomicfile.KindWithPrefix("a picture in "+f.Name, f.signature)
}

// ForPath returns the format that a path's ending asks for, in either case. Standard output, "-", gets a Still.
func ForPath(path string) (Format, error) {
	if path == "-" {
		return Still, nil
	}
	var endings []string
	for _, format := range Formats {
		if strings.ToLower(filepath.Ext(path)) == format.Ending {
			return format, nil
		}
		endings = append(endings, format.Ending)
	}
	return Format{}, fmt.Errorf("cannot write %s: a figure is a %s", path, strings.Join(endings, " or a "))
}

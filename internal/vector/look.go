package vector

// A Look is how the features of one zoom are drawn, apart from what each says of itself. Colours are in CSS, and
// widths in screen pixels.
type Look struct {
	// Backdrop is the opaque colour that the features are meant to lie on.
	Backdrop string `json:"backdrop"`
	// Outline is the colour of the lines round bins. If there are none, OutlineWidth is 0.
	Outline      string  `json:"outline"`
	OutlineWidth float64 `json:"outlineWidth"`
	// LineWidth is the width of contours.
	LineWidth float64 `json:"lineWidth"`
}

package paint

import "encoding/json"

// markJSON is a Mark as a legend's JSON has it.
type markJSON struct {
	// Box is the left, the top, the right and the bottom.
	Box    [4]float64 `json:"box"`
	Round  bool       `json:"round,omitempty"`
	Hole   float64    `json:"hole,omitempty"`
	Slices []Slice    `json:"slices"`
}

// MarshalJSON writes the JSON that docs/server.md describes.
func (m Mark) MarshalJSON() ([]byte, error) {
	box := [4]float64{m.Box.Min.X(), m.Box.Min.Y(), m.Box.Max.X(), m.Box.Max.Y()}
	return json.Marshal(markJSON{Box: box, Round: m.Round, Hole: m.Hole, Slices: m.Slices})
}

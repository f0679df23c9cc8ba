package decorate

import (
	"github.com/densitile/densitile/pipeline/internal/render/paint"
	"github.com/densitile/densitile/pipeline/internal/render/scene"
)

func isDark(c paint.Color) bool { return 0.3*c.R+0.6*c.G+0.1*c.B < 0.45 }

// A theme is the inks of words and rules that can be read on a backdrop.
type theme struct {
	text, quiet, rule paint.Color
}

func themeOn(backdrop paint.Color) theme {
	if isDark(backdrop) {
		return theme{paint.RGB(0xe8ecf1), paint.RGB(0xa5afbd), paint.RGB(0x5b6675)}
	}
	return theme{paint.RGB(0x1b2430), paint.RGB(0x5b6675), paint.RGB(0xb4bcc6)}
}

var (
	titleFont = scene.Font{Size: 13, Bold: true}
	labelFont = scene.Font{Size: 12}
	smallFont = scene.Font{Size: 11}
)

// frame draws a rule just outside a rectangle.
func (t theme) frame(s *scene.Scene, x, y, width, height float64) {
	s.Add(
		scene.Rect(x-1, y-1, width+2, 1, t.rule), scene.Rect(x-1, y+height, width+2, 1, t.rule),
		scene.Rect(x-1, y, 1, height, t.rule), scene.Rect(x+width, y, 1, height, t.rule),
	)
}

// spaced drops the labels that would run into one before them, or into the last.
func spaced(labels []scene.Text) (kept []scene.Text) {
	const gap = 3
	left := func(t scene.Text) float64 { return t.X - t.Anchor*t.Width(t.Words) }
	before := func(a, b scene.Text) bool { return left(a)+a.Width(a.Words)+gap <= left(b) }
	for i, label := range labels {
		if last := len(labels) - 1; i == last || before(label, labels[last]) && (kept == nil || before(kept[len(kept)-1], label)) {
			kept = append(kept, label)
		}
	}
	return kept
}

package vegalite

import "github.com/densitile/densitile/internal/styles/grammar"

// An axis places the rows of one bin along x or y.
type axis struct {
	field   string // or "" if the channel is not used
	stack   grammar.Stack
	classes int
	total   float64
	// alone is true if the other axis parts the classes, so that each is a stack by itself.
	alone bool
	// isVertical is true if values grow against the direction of pixels.
	isVertical bool
	// firstAtEnd is true if the first class is on top of its stack, as it is of the key.
	firstAtEnd bool
}

// A place is where a bar starts and ends along an axis, and the point at which a symbol lies.
type place struct{ from, to, point float64 }

func (p place) times(length float64) place {
	return place{from: p.from * length, to: p.to * length, point: p.point * length}
}

// newAxis takes the axis's own channel and that of the other axis. Either may be nil.
func newAxis(own, other *grammar.VegaPosition, classes int, total float64) axis {
	a := axis{classes: classes, total: total, alone: other.Shows(grammar.CategoryField)}
	if own != nil {
		a.field = own.Field
		a.stack = own.Stack
	}
	return a
}

// place returns a row's place, from 0 at the left or the top to 1. before is the sum of the shares of earlier rows.
func (a axis) place(class int, row Row, before float64) place {
	switch a.field {
	case "":
		return place{from: 0, to: 1, point: 0.5}
	case grammar.CategoryField:
		band := place{from: float64(class), to: float64(class) + 1, point: float64(class) + 0.5}
		return band.times(1 / float64(a.classes))
	}
	start, end := a.stacked(row, before)
	if a.isVertical {
		return place{from: 1 - end, to: 1 - start, point: 1 - end}
	}
	return place{from: start, to: end, point: end}
}

// stacked returns the values, from 0 to 1, between which a row lies.
func (a axis) stacked(row Row, before float64) (start, end float64) {
	length := a.total
	share := row.Share
	switch {
	case a.stack == grammar.Unstacked || a.alone:
		length = row.Value
		share = 1
		before = 0
	case a.firstAtEnd:
		before = 1 - before - share
	}
	var base float64
	switch a.stack {
	case grammar.StackNormalize:
		length = 1
	case grammar.StackCenter:
		base = (1 - length) / 2
	}
	return base + length*before, base + length*(before+share)
}

package buffer

import (
	"bytes"
	"math"
)

// wideDisc is the radius, in pixels, from which discs are stamped by a spanStamper.
const wideDisc = 5

// A spanStamper stamps wide discs, at a cost in proportion to their radius and not their area. For each row
// of a disc it notes only where the value starts and where it stops. One running sum then fills in the rows.
//
// Floats that were added and taken away again would leave a residue, which would differ from one
// window to the next. So it works in whole numbers of Kernel.quantum, which cancel exactly.
type spanStamper struct {
	// steps has, for each pixel and one more at the end of each row, by how much each class's value
	// differs from that to the west. A last entry is the same for the number of discs that cover it fully.
	steps []int64
	// rim is the cover that each pixel has from the rims of discs.
	rim []uint8
	// touched says which rows have any step. All three slices are zero between uses.
	touched []bool
	// solid has, for each row of the kernel's quadrant, how many of its pixels are fully covered.
	solid []int
}

// stamp adds the spots to an empty field. It gives up once stopped returns true.
func (s *spanStamper) stamp(f *Field, k *Kernel, spots Spots, stopped func() bool) {
	s.steps = resized(s.steps, (f.Rect.Dx()+1)*f.Rect.Dy()*(f.Classes+1))
	s.rim = resized(s.rim, len(f.Of))
	s.touched = resized(s.touched, f.Rect.Dy())
	s.solid = s.solid[:0]
	for _, row := range k.quadrant {
		s.solid = append(s.solid, bytes.Count(row, []byte{fullCover}))
	}

	spots(func(batch []Spot) {
		for i, spot := range batch {
			if i%spotsPerPoll == 0 && stopped() {
				return
			}
			// The classes of one pixel come together, and all cover the same pixels.
			s.addSpans(f, k, spot, i == 0 || spot.pixel() != batch[i-1].pixel())
		}
	})
	for y, touched := range s.touched {
		if touched {
			s.sumRow(f, y, k.quantum)
		}
	}
	clear(s.touched)
}

// addSpans notes the ends of each row of a spot's square and disc, and if it is asked to, their cover.
func (s *spanStamper) addSpans(f *Field, k *Kernel, spot Spot, withCover bool) {
	width := f.Rect.Dx()
	stride := f.Classes + 1
	square := k.Square(spot).Sub(f.Rect.Min)
	amount := int64(math.Round(spot.Value / k.quantum))
	if spot.Value > 0 { // However small it is, it must not leave its pixels empty.
		amount = max(amount, 1)
	}
	inRow := func(x int) int { return max(0, min(x, width)) }

	for y := max(square.Min.Y-k.discRadius(), 0); y < min(square.Max.Y+k.discRadius(), f.Rect.Dy()); y++ {
		dy := max(square.Min.Y-y, y-square.Max.Y+1, 0)
		cover := k.quadrant[dy]
		reach := len(cover) - 1
		row := s.steps[y*(width+1)*stride:]
		row[inRow(square.Min.X-reach)*stride+int(spot.Class)] += amount
		row[inRow(square.Max.X+reach)*stride+int(spot.Class)] -= amount
		if !withCover {
			continue
		}

		s.touched[y] = true
		rim := s.rim[y*width:][:width]
		solid := s.solid[dy]
		if solid > 0 {
			row[inRow(square.Min.X-solid+1)*stride+f.Classes]++
			row[inRow(square.Max.X+solid-1)*stride+f.Classes]--
		} else { // The whole row is rim, and so is what lies over the square.
			for x := inRow(square.Min.X); x < inRow(square.Max.X); x++ {
				rim[x] = max(rim[x], cover[0])
			}
		}
		for dx := solid; dx <= reach; dx++ {
			for _, x := range [...]int{square.Min.X - dx, square.Max.X - 1 + dx} {
				if uint(x) < uint(width) { // A negative number is huge when unsigned.
					rim[x] = max(rim[x], cover[dx])
				}
			}
		}
	}
}

// sumRow adds up the steps of a row into the field, and clears them.
func (s *spanStamper) sumRow(f *Field, y int, quantum float64) {
	width := f.Rect.Dx()
	stride := f.Classes + 1
	row := s.steps[y*(width+1)*stride:][:(width+1)*stride]
	rim := s.rim[y*width:][:width]
	f.reserve(width)

	var running [MaxClasses + 1]int64
	sums := running[:stride]
	for x, cover := range rim {
		for i, step := range row[x*stride:][:stride] {
			sums[i] += step
		}
		if sums[f.Classes] > 0 {
			cover = fullCover
		}
		if cover == 0 {
			continue
		}
		offset := int32(y*width + x)
		number := f.next
		f.next++
		f.Of[offset] = number
		f.offsets[number] = offset
		f.cover[number] = cover
		values := f.Vector(int(number))
		for class := range values {
			values[class] = float64(sums[class]) * quantum
		}
	}
	clear(row)
	clear(rim)
}

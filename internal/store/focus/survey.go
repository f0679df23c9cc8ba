package focus

import (
	"image"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
)

const (
	// surveySide is the most pixels along a side of a survey.
	surveySide = dtile.TileSize
	// pileShare is the least share of the total that makes one finest pixel a pile.
	pileShare = 0.01
	// Among this few occupied pixels a pile is no oddity.
	fewPlaces = 10
)

// A surveyor reads the weights of places. It discounts the piles in which a geocoder may have put all that it
// could not find, so that they attract no view: the largest pile weighs as an ordinary pixel, and one at 0,0 nothing.
type surveyor struct {
	data *dtile.File
	grid dtile.Grid
	// excess has what is taken off the weight of those piles, and total is the weight that is left.
	excess map[image.Point]uint64
	total  uint64
}

func newSurveyor(data *dtile.File) (*surveyor, error) {
	meta := data.Meta()
	s := &surveyor{data: data, grid: meta.Grid, excess: map[image.Point]uint64{}, total: meta.Total()}
	occupied := uint64(meta.Occupied[len(meta.Occupied)-1])
	if occupied <= fewPlaces {
		return s, nil
	}
	piles, err := s.findPiles()
	if err != nil {
		return nil, err
	}

	origin := s.grid.Pixel(s.grid.Project(0, 0))
	isAtOrigin := func(p place) bool { return p.square.Min == origin }
	if i := slices.IndexFunc(piles, isAtOrigin); i >= 0 && !s.grid.Plane {
		s.discount(piles[i], 0)
		piles = slices.Delete(piles, i, i+1)
	}
	if len(piles) > 0 {
		largest := piles.heaviest()
		ordinary := max((s.total-largest.weight)/(occupied-1), 1)
		s.discount(largest, min(ordinary, largest.weight))
	}
	return s, nil
}

// discount lowers the weight of a pile.
func (s *surveyor) discount(pile place, weight uint64) {
	s.excess[pile.square.Min] = pile.weight - weight
	s.total -= pile.weight - weight
}

func (s *surveyor) worldSize() int { return dtile.WorldSize(s.grid.MaxZoom) }

// findPiles returns the finest pixels that have pileShare of the total.
func (s *surveyor) findPiles() (places, error) {
	heavy, err := s.data.HeavyPixels(uint64(math.Ceil(pileShare * float64(s.total))))
	var piles places
	for _, pixel := range heavy {
		piles = append(piles, place{square: pixel.Pos.Square(0), weight: pixel.Count})
	}
	return piles, err
}

// survey returns the places in a window, at the deepest zoom at which it is small.
func (s *surveyor) survey(window image.Rectangle) (places, error) {
	zoom := s.grid.MaxZoom
	for zoom > 0 && longerSide(window)>>(s.grid.MaxZoom-zoom) > surveySide {
		zoom--
	}
	found, err := s.read(zoom, window)
	if err != nil {
		return nil, err
	}
	for pile, excess := range s.excess {
		nextCopy := pile.Add(image.Pt(s.worldSize(), 0))
		for i := range found {
			if p := &found[i]; pile.In(p.square) || nextCopy.In(p.square) {
				p.weight -= excess
			}
		}
	}
	return found, nil
}

// read returns the occupied pixels of a zoom that meet a window, with all their sets added up.
func (s *surveyor) read(zoom int, window image.Rectangle) (places, error) {
	zoomsOut := s.grid.MaxZoom - zoom
	var found places
	for _, shift := range []image.Point{{}, {X: s.worldSize()}} {
		err := s.data.Scan(zoom, dtile.Cover(window.Sub(shift), zoomsOut), func(cells []dtile.Cell) {
			for i, c := range cells {
				if i == 0 || c.Pos != cells[i-1].Pos {
					found = append(found, place{square: c.Pos.Square(zoomsOut).Add(shift)})
				}
				found[len(found)-1].weight += c.Count
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

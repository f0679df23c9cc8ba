package tiler

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/tiler/internal/export/tileset"
)

const (
	usualTiles = 50_000
	// Past these an export must be forced.
	mostTiles = 5_000_000
	mostBytes = 20_000_000_000

	// surveyTiles is the most tiles of a level that an estimate follows down the quadtree.
	surveyTiles = 512
	// trialTiles is the most tiles of a zoom that an estimate draws.
	trialTiles = 48
)

// An exportPlan is an estimate.
type exportPlan struct {
	ExportSize
	// visits includes the tiles that will turn out to be blank.
	visits int64
}

// A survey is an even sample of the tiles of a zoom that may have ink, and about how many there are.
type survey struct {
	sample []tileset.Address
	tiles  float64
}

// plan settles the zooms, and refuses an export that is too large. Its cost does not grow with the export's.
func (e *export) plan(ctx context.Context) (p exportPlan, err error) {
	var surveys []survey
	last := *cmp.Or(e.MaxZoom, new(max(e.grid().MaxZoom, e.MinZoom)))
	for zoom := e.MinZoom; zoom <= last; zoom++ {
		s, err := e.survey(ctx, zoom)
		if err != nil {
			return p, err
		}
		visits := p.visits + int64(s.tiles)
		if e.MaxZoom == nil && zoom > e.MinZoom && visits > usualTiles {
			break
		}
		if visits > mostTiles && !e.Force {
			return p, tooLarge(fmt.Sprintf("zooms %d to %d have about %s tiles", e.MinZoom, zoom, humanize.Comma(visits)), humanize.Comma(mostTiles))
		}
		p.MinZoom, p.MaxZoom, p.visits, surveys = e.MinZoom, zoom, visits, append(surveys, s)
	}
	if p.visits == 0 {
		return p, errNoInk
	}
	if p.Tiles, p.Bytes, err = e.weigh(ctx, surveys); err == nil && p.Bytes > mostBytes && !e.Force {
		err = tooLarge(fmt.Sprintf("zooms %d to %d take about %s", p.MinZoom, p.MaxZoom, humanize.Bytes(uint64(p.Bytes))), humanize.Bytes(mostBytes))
	}
	return p, err
}

func tooLarge(size, limit string) error {
	return fmt.Errorf("%s, over the limit of %s; lower --max-zoom, give a --bbox, or add --force", size, limit)
}

// survey descends the quadtree a level at a time, thinning any level that has too many tiles.
func (e *export) survey(ctx context.Context, zoom int) (survey, error) {
	level, weight := []tileset.Address{{}}, 1.0
	for depth := 0; ; depth++ {
		var kept []tileset.Address
		for _, a := range level {
			wanted, err := e.wanted(ctx, zoom, a)
			if err != nil {
				return survey{}, err
			}
			if wanted {
				kept = append(kept, a)
			}
		}
		if depth == zoom || len(kept) == 0 {
			return survey{thin(kept, trialTiles), weight * float64(len(kept))}, nil
		}
		parents := thin(kept, surveyTiles)
		level, weight = level[:0], weight*float64(len(kept))/float64(len(parents))
		for _, a := range parents {
			children := a.Children()
			level = append(level, children[:]...)
		}
	}
}

// thin picks one from each of n equal stretches. The place in a stretch varies, or it could always be the same quadrant.
func thin(all []tileset.Address, n int) []tileset.Address {
	if len(all) <= n {
		return all
	}
	picked := make([]tileset.Address, n)
	for i := range picked {
		_, offset := math.Modf(float64(i+1) * math.Phi)
		picked[i] = all[int((float64(i)+offset)*float64(len(all))/float64(n))]
	}
	return picked
}

// weigh draws the samples, to estimate the tiles that have ink and their bytes.
// Zooms go side by side, since the first tile of each must find its scale.
func (e *export) weigh(ctx context.Context, surveys []survey) (tiles, bytes int64, err error) {
	sizes := make([]ExportSize, len(surveys))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, s := range slices.Backward(surveys) {
		group.Go(func() (err error) {
			sizes[i], err = e.weighZoom(ctx, s)
			return err
		})
	}
	err = group.Wait()
	for _, size := range sizes {
		tiles, bytes = tiles+size.Tiles, bytes+size.Bytes
	}
	return tiles, bytes, err
}

func (e *export) weighZoom(ctx context.Context, s survey) (size ExportSize, err error) {
	var drawn []tileset.Tile
	copies := map[tileset.Sum]int{}
	for _, a := range s.sample {
		tile, err := e.draw(ctx, a)
		if err != nil {
			return size, err
		}
		if tile.PNG != nil {
			drawn = append(drawn, tile)
			copies[tile.Sum]++
		}
	}
	var tiles, bytes float64
	for _, tile := range drawn {
		weight := s.tiles / float64(len(s.sample))
		tiles += weight
		if n := copies[tile.Sum]; n > 1 { // It is common, and is stored once.
			weight = 1 / float64(n)
		}
		bytes += weight * float64(len(tile.PNG))
	}
	return ExportSize{Tiles: int64(math.Round(tiles)), Bytes: int64(bytes)}, nil
}

// wanted reports whether any tile of a zoom that lies under a may belong in the export.
func (e *export) wanted(ctx context.Context, zoom int, a tileset.Address) (bool, error) {
	pixels := a.Pixels(zoom)
	if err := ctx.Err(); err != nil || e.Box != nil && !touches(*e.Box, e.grid().Box(zoom, pixels)) {
		return false, err
	}
	return e.layer.MayInk(ctx, zoom, pixels)
}

// touches reports whether box, which may cross the antimeridian, shares area with tile.
func touches(box, tile dtile.Box) bool {
	eastOfWest, westOfEast := tile.East > box.West, tile.West < box.East
	across := eastOfWest && westOfEast
	if box.West > box.East {
		across = eastOfWest || westOfEast
	}
	return across && tile.North > box.South && tile.South < box.North
}

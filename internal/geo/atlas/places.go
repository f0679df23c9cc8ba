package atlas

import (
	"bytes"
	"compress/gzip"
	_ "embed"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// PlacesCredit is the attribution, in HTML, that must go with the names of Places.
const PlacesCredit = `Place names: <a href="https://www.geonames.org/">GeoNames</a>, CC BY 4.0`

//go:embed places.tsv.gz
var placesFile []byte

// A Place is a city or a town.
type Place struct {
	Name     string
	Lon, Lat float64
	// Weight is its population, raised for a capital.
	Weight float64
}

// Places returns the world's capitals and its towns of 15,000 people or more, from the
// greatest weight down. Each call reads them anew. It panics on an error, since the file is part of the program.
func Places() []Place {
	reader, err := gzip.NewReader(bytes.NewReader(placesFile))
	if err != nil {
		panic(err)
	}
	text, err := io.ReadAll(reader)
	if err != nil {
		panic(err)
	}
	var places []Place
	for line := range strings.Lines(string(text)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		number := func(i int) float64 {
			v, err := strconv.ParseFloat(fields[i], 64)
			if err != nil {
				panic(fmt.Errorf("the place %s: %w", fields[0], err))
			}
			return v
		}
		places = append(places, Place{Name: fields[0], Lon: number(1), Lat: number(2), Weight: number(3)})
	}
	return places
}

package gtfs

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/densitile/densitile/internal/text/words"
)

// A shape is what the feed says of one before its points are read.
type shape struct {
	points int
	uses   []use
}

// A use is the trips of one route along a shape.
type use struct {
	route
	trips int
}

type route struct{ id, name, mode string }

// index returns the shapes by their ids.
func (f Feed) index() (map[string]*shape, error) {
	shapes := map[string]*shape{}
	err := f.eachRow(ShapesFile, []string{"shape_id"}, nil, func(_ int64, fields []string) error {
		id := fields[0]
		if shapes[id] == nil {
			shapes[id] = new(shape)
		}
		shapes[id].points++
		return nil
	})
	if err != nil {
		return nil, err
	}
	routes, err := f.routes()
	if err != nil {
		return nil, err
	}
	repeats, err := f.repeats()
	if err != nil {
		return nil, err
	}

	optional := []string{"trip_id", "shape_id"}
	return shapes, f.eachRow("trips.txt", []string{"route_id"}, optional, func(_ int64, fields []string) error {
		routeID, tripID, shapeID := fields[0], fields[1], fields[2]
		if s := shapes[shapeID]; s != nil {
			s.addTrips(cmp.Or(routes[routeID], route{id: routeID, name: routeID}), cmp.Or(repeats[tripID], 1))
		}
		return nil
	})
}

func hasTrips(shapes map[string]*shape) bool {
	for _, s := range shapes {
		if len(s.uses) > 0 {
			return true
		}
	}
	return false
}

func (s *shape) addTrips(r route, trips int) {
	i := slices.IndexFunc(s.uses, func(u use) bool { return u.id == r.id })
	if i < 0 {
		i = len(s.uses)
		s.uses = append(s.uses, use{route: r})
	}
	s.uses[i].trips += trips
}

// routes returns the routes by their ids.
func (f Feed) routes() (map[string]route, error) {
	routes := map[string]route{}
	optional := []string{"route_short_name", "route_long_name", "route_type"}
	return routes, f.eachRow("routes.txt", []string{"route_id"}, optional, func(_ int64, fields []string) error {
		id, shortName, longName, routeType := fields[0], fields[1], fields[2], fields[3]
		routes[id] = route{id: id, name: cmp.Or(shortName, longName, id), mode: modeOf(routeType)}
		return nil
	})
}

// modes names the values of route_type. Those from 100 are the extended types, each of which starts a hundred.
var modes = map[int]string{
	0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "cable tram", 6: "aerial lift", 7: "funicular",
	11: "trolleybus", 12: "monorail",
	100: "rail", 200: "coach", 400: "metro", 700: "bus", 800: "trolleybus", 900: "tram", 1000: "ferry", 1100: "air",
	1200: "ferry", 1300: "aerial lift", 1400: "funicular", 1500: "taxi",
}

func modeOf(routeType string) string {
	code, err := strconv.Atoi(routeType)
	if err != nil {
		return routeType
	}
	if code >= 100 {
		code -= code % 100
	}
	return cmp.Or(modes[code], routeType)
}

// repeats returns how many times each trip runs that is given by a headway, and not by a timetable.
func (f Feed) repeats() (map[string]int, error) {
	repeats := map[string]int{}
	columns := []string{"trip_id", "start_time", "end_time", "headway_secs"}
	return repeats, f.eachRow("frequencies.txt", columns, nil, func(line int64, fields []string) error {
		start, hasStart := secondsOf(fields[1])
		end, hasEnd := secondsOf(fields[2])
		headway, err := strconv.Atoi(fields[3])
		if !hasStart || !hasEnd || err != nil || headway <= 0 {
			return fmt.Errorf("line %d: %s is not two times and a headway in seconds",
				line, words.Quote(strings.Join(fields[1:], ",")))
		}
		repeats[fields[0]] += int(math.Ceil(float64(max(end-start, 0)) / float64(headway)))
		return nil
	})
}

// secondsOf reads a time such as 25:10:00, whose seconds may be left out.
func secondsOf(text string) (seconds int, ok bool) {
	var hours, minutes int
	parts, _ := fmt.Sscanf(text, "%d:%d:%d", &hours, &minutes, &seconds)
	return 3600*hours + 60*minutes + seconds, parts >= 2
}

// eachRow is the function of that name for one of the feed's files. A file that the feed lacks has no rows.
func (f Feed) eachRow(name string, required, optional []string, visit func(line int64, fields []string) error) error {
	file, err := f.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		defer file.Close()
		err = eachRow(f.Options.Decode(file), required, optional, visit)
	}
	if err != nil && name != ShapesFile { // The caller names that one.
		return fmt.Errorf("the feed's %s: %w", name, err)
	}
	return err
}

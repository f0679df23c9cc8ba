package jsonrows

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/densitile/densitile/internal/geo/crs"
	"github.com/densitile/densitile/internal/text/words"
)

// firstESRICode is the least wkid that is ESRI's own, and not EPSG's.
const firstESRICode = 32768

// systemKeys are those that declare a coordinate system, in GeoJSON before RFC 7946 and in ESRI JSON.
var systemKeys = []string{"crs", "spatialReference"}

func isSystemKey(key string) bool { return slices.Contains(systemKeys, key) }

// System returns the coordinate system that the value of "crs" or "spatialReference" declares, for crs.Parse; or "".
func System(value []byte) string {
	var name string
	if json.Unmarshal(value, &name, lenient...) == nil { // No standard has a bare string here, so it may mean anything.
		if _, err := crs.Parse(name); err != nil && !errors.Is(err, crs.ErrNotCovered) {
			return ""
		}
		return name
	}

	var declared struct {
		Properties struct {
			Name string         `json:"name"`
			URN  string         `json:"urn"`
			Code jsontext.Value `json:"code"`
		} `json:"properties"`
		WKID       int    `json:"wkid"`
		LatestWKID int    `json:"latestWkid"`
		WKT        string `json:"wkt"`
		WKT2       string `json:"wkt2"`
	}
	_ = json.Unmarshal(value, &declared, lenient...) // What has another form declares nothing.
	wkid := cmp.Or(declared.LatestWKID, declared.WKID)
	switch {
	case wkid >= firstESRICode:
		return fmt.Sprint("ESRI:", wkid)
	case wkid > 0:
		return fmt.Sprint("EPSG:", wkid)
	case declared.Properties.Code != nil:
		return "EPSG:" + string(fieldText(declared.Properties.Code))
	}
	return cmp.Or(declared.Properties.Name, declared.Properties.URN, declared.WKT2, declared.WKT)
}

// findSystem takes the coordinate system from the nearest object round the table that declares one.
func (l *layout) findSystem() error {
	for _, holder := range l.holders {
		if holder.member("transform").member("originPosition") != nil {
			return errors.New("its coordinates are quantized; ask the service without quantizationParameters")
		}
		for _, key := range systemKeys {
			if declaration := holder.member(key); declaration != nil {
				l.system = cmp.Or(System(declaration.appendJSON(nil)), l.system)
			}
		}
	}
	return nil
}

func (r *reader) readSystem(d *decoder) error {
	value, err := d.ReadValue()
	if err != nil {
		return err
	}
	return r.declareSystem(value)
}

// declareSystem takes a declaration that is met among the records, and refuses one that comes too late.
func (r *reader) declareSystem(value jsontext.Value) error {
	if len(value) == 0 || string(value) == r.lastDeclaration {
		return nil
	}
	r.lastDeclaration = string(value)
	system := System(value)
	known := r.header.System
	switch {
	case system == "" || system == known:
		return nil
	case known == "" && !r.settled:
		r.header.System = system
		return nil
	case sameSystem(system, cmp.Or(known, "EPSG:4326")):
		return nil
	case known != "":
		return fmt.Errorf("it declares two coordinate systems, %s and %s; build each part on its own",
			words.Quote(known), words.Quote(system))
	}
	return fmt.Errorf("the coordinate system %s is declared only after the features; "+
		"that is read from a plain file, so save or unpack this one first", words.Quote(system))
}

func sameSystem(a, b string) bool {
	first, firstErr := crs.Parse(a)
	second, secondErr := crs.Parse(b)
	if firstErr != nil || secondErr != nil {
		return false
	}
	isOneOfAKind := first.Kind() == crs.Degrees || first.Kind() == crs.WebMercator
	return first.String() == second.String() || isOneOfAKind && first.Kind() == second.Kind()
}

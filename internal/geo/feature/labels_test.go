package feature

import (
	"fmt"
	"testing"
)

func TestLabelsTellRegionsApart(t *testing.T) {
	// Each case is the properties of the feature with a number.
	for properties, want := range map[string]Labels{
		`"Name":"same", "nom":"n%d"`:                                   {Name: "name"},
		`"name":null, "nom":"n%d", "code":"%[1]d"`:                     {Name: "nom", ID: "code"},
		`"LAD13CD":"E%d", "LAD13NM":"n%[1]d", "LAD13NMW":"w%[1]d"`:     {Name: "LAD13NM", ID: "LAD13CD"},
		`"boro_code":%d, "boro_name":"n%[1]d"`:                         {Name: "boro_name", ID: "boro_code"},
		`"STATE_NAME":"s", "COUNTY_NAME":"c%d"`:                        {Name: "COUNTY_NAME"},
		`"STATE_NAME":"s", "STATE_CODE":1, "area":%d`:                  {},
		`"GID_1":"g", "GID_2":"g%d", "NAME_1":"s", "NAME_2":"c%[1]d"`:  {Name: "NAME_2", ID: "GID_2"},
		`"fid":%d, "GEOID10":"0%[1]d", "NAME10":"%[1]d.1"`:             {ID: "GEOID10"},
		`"NAME10":"%d", "NAMELSAD10":"Tract %[1]d"`:                    {Name: "NAMELSAD10"},
		`"AGS":"0%d", "GEN":"n%[1]d", "BEZ":"Kreis"`:                   {Name: "GEN", ID: "AGS"},
		`"NUTS_ID":"DE%d", "NUTS_NAME":"n%[1]d", "NAME_LATN":"l%[1]d"`: {Name: "NUTS_NAME", ID: "NUTS_ID"},
		`"shapeName":"n%d", "shapeID":"i%[1]d"`:                        {Name: "shapeName", ID: "shapeID"},
		`"ADMIN":"n%d", "ISO_A3":"C%[1]d"`:                             {Name: "ADMIN", ID: "ISO_A3"},
		`"NAME_DE":"d%d", "NAME_EN":"e%[1]d"`:                          {Name: "NAME_EN"},
		`"GM_NAAM":"n%d", "GM_CODE":"GM%[1]d"`:                         {Name: "GM_NAAM", ID: "GM_CODE"},
	} {
		var c Collection
		for i := range 5 {
			c.Features = append(c.Features, Feature{Properties: fmt.Appendf(nil, "{"+properties+"}", i)})
		}
		if got := c.Labels(); got != want {
			t.Errorf("%s: got %+v; want %+v", properties, got, want)
		}
	}
}

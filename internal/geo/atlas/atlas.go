// Package atlas embeds the countries of the world, for the viewer's base map
// and the demo. NOTICE has their credit.
package atlas

import _ "embed"

// Countries is TopoJSON with the objects "countries" and "land".
//
//go:embed countries.json
var Countries []byte

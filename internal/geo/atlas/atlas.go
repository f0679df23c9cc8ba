// Package atlas embeds the countries and the towns of the world, for base maps, figures,
// landmarks and the demo. NOTICE has their credit.
package atlas

import _ "embed"

// Countries is TopoJSON with the objects "countries" and "land".
//
//go:embed countries.json
var Countries []byte

package feature

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/densitile/densitile/internal/input/table"
)

const (
	// sampledFeatures is how many features, evenly spaced, the labels are chosen by.
	sampledFeatures = 2000
	// sampledProperties bounds the properties that are looked at, in a file whose features all have different ones.
	sampledProperties = 10_000
	// Of the properties that have nearly as many distinct values as the best one, the one with the surest name wins.
	// The names of places repeat, but ids hardly ever do.
	nearlyAllNames = 0.8
	nearlyAllIDs   = 0.95
)

// The names of properties that label regions, as table.Loose makes them, the surest first.
var (
	namePatterns = compileAll(
		`(name|nom|nombre|naam|nome|namn|navn|nimi|nazwa|nazev|gen|admin|nameen|shapename|nutsname)\d*`,
		`name.*`,                 // NAMELSAD, NAME_LONG
		`.*name\d*`,              // boro_name, SA2_NAME21
		`.*nm`,                   // LAD13NM
		`(nom|nm|naam|denom?).*`, // NOM_DEPT, NM_MUN, DEN_REG
		`.*(nom|nombre|naam|nome|namn|navn|nimi)`, // GM_NAAM, kommunenavn
		`adm\d(en|fr|es|pt)`,
		`label|title|libelle|libgeo|bezeichnung`,
		`country|state|province|region|county|district|municipality|commune|city|borough|ward|zone|neighbou?rhood`,
	)
	idPatterns = compileAll(
		`id`,
		`(geoid|fips|code|nutsid|shapeid|gid|ags|insee(com|dep|reg)?|cvegeo|isoa3|adm0a3|iso3?)\d*`,
		`.*(code|\dcd|geoid|fips|uid)\d*`, // boro_code, LAD13CD, CDUID
		`(code?|cd|codigo).*`,
		`fid|objectid|ogcfid`, // These only number the rows.
	)
)

func compileAll(patterns ...string) []*regexp.Regexp {
	compiled := make([]*regexp.Regexp, len(patterns))
	for i, pattern := range patterns {
		compiled[i] = regexp.MustCompile(`^(` + pattern + `)$`)
	}
	return compiled
}

// Labels are the properties that tell the features of a file apart. Either is "" if there is none.
type Labels struct {
	Name string
	// ID is for a file whose features have no ids of their own.
	ID string
}

// Labels finds the properties by their names, and tests them against their values.
func (c *Collection) Labels() Labels {
	values := c.sampleValues()
	var labels Labels
	if !slices.ContainsFunc(c.Features, func(f Feature) bool { return f.ID != "" }) {
		labels.ID = mostDistinct(values, idPatterns, nearlyAllIDs, func(texts []string, distinct int) bool {
			return float64(distinct) >= nearlyAllIDs*float64(len(texts))
		})
	}
	for property := range values {
		if strings.EqualFold(property, "name") {
			labels.Name = "name"
			return labels
		}
	}
	labels.Name = mostDistinct(values, namePatterns, nearlyAllNames, func(texts []string, distinct int) bool {
		return 2*distinct > len(texts) && 2*countWithLetters(texts) > len(texts)
	})
	return labels
}

// sampleValues returns, for each property, the values that are not empty in a sample of the features.
func (c *Collection) sampleValues() map[string][]string {
	values := map[string][]string{}
	step := 1 + len(c.Features)/sampledFeatures
	for i := 0; i < len(c.Features) && len(values) < sampledProperties; i += step {
		for property, value := range c.Features[i].Properties.values() {
			if text := textOf(value); text != "" {
				values[property] = append(values[property], text)
			}
		}
	}
	return values
}

// mostDistinct returns the property with the most distinct values, among those that match a pattern and fit. Any
// that has a share of that number counts as equal, and among equals the earlier pattern wins.
func mostDistinct(
	values map[string][]string, patterns []*regexp.Regexp, share float64, fits func(texts []string, distinct int) bool,
) string {
	type candidate struct {
		property       string
		rank, distinct int
	}
	var candidates []candidate
	most := 0
	for _, property := range slices.Sorted(maps.Keys(values)) {
		loose := table.Loose(property)
		rank := slices.IndexFunc(patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(loose) })
		if rank < 0 {
			continue
		}
		distinct := len(slices.Compact(slices.Sorted(slices.Values(values[property]))))
		if fits(values[property], distinct) {
			candidates = append(candidates, candidate{property, rank, distinct})
			most = max(most, distinct)
		}
	}

	best := candidate{rank: len(patterns)}
	for _, c := range candidates {
		isSurer := c.rank < best.rank || c.rank == best.rank && c.distinct > best.distinct
		if isSurer && float64(c.distinct) >= share*float64(most) {
			best = c
		}
	}
	return best.property
}

func countWithLetters(texts []string) int {
	count := 0
	for _, text := range texts {
		if strings.ContainsFunc(text, unicode.IsLetter) {
			count++
		}
	}
	return count
}

package build

import (
	"fmt"
	"math"
	"slices"

	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/text/words"
	"github.com/densitile/densitile/pipeline/internal/build/bin"
)

// hintAtSums says which measures have no means, or only rough ones.
func (b *build) hintAtSums(schema *dtile.Schema) {
	const fewestDigits = 4
	for _, name := range schema.Measures {
		i, err := schema.SumIndex(name)
		name = words.Printable(name)
		switch {
		case b.Binning != standardBinning:
			b.hints.Add("--binning %s moves counts and not their measures, so %s has no means", b.Binning, name)
		case err != nil:
			b.hints.Add("%s has values too large to add up exactly, so it has no means; "+
				"if they stand for no data, leave them empty, and otherwise scale the column down", name)
		case schema.Sums[i].Largest > 0 && schema.Sums[i].Largest < math.Pow10(fewestDigits-dtile.MaxSumDecimals):
			b.hints.Add("%s is added up to %d decimal places, and its largest value is %g; scale the column up",
				name, dtile.MaxSumDecimals, schema.Sums[i].Largest)
		}
	}
}

// sumOf returns the index in a part's Sums of a measure, which is an index of Measures, or -1 if it has no sums.
func (p *part) sumOf(measure int) int {
	meta := p.Meta()
	return slices.Index(meta.SumNames(), meta.Measures[measure])
}

// uniteSums gives a merged schema the sums that every part has, and that fit in cells of some total weight. It tells
// each part which of its own those are, and notify of any measure that is left with none.
func uniteSums(schema *dtile.Schema, parts []*part, weight float64, notify func(string)) {
	schema.Sums = nil
	for measure, name := range schema.Measures {
		united := bin.Precision{Decimals: schema.Decimals, Sums: []dtile.Summed{{Name: name}}}
		lacking := slices.IndexFunc(parts, func(p *part) bool { return p.sumOf(measure) < 0 })
		if lacking >= 0 {
			notify(fmt.Sprintf("Hint: %[1]s has no sums of %[2]s, so the result has no means of it; "+
				"to get them, build it again with --measure %[2]s", parts[lacking].path, words.Printable(name)))
			continue
		}
		for _, p := range parts {
			united.Include(bin.PrecisionOf(&p.Meta().Schema).Select([]int{p.sumOf(measure)}))
		}
		if len(united.Fitting(weight)) == 0 {
			notify(fmt.Sprintf("Hint: %s is too large to add up exactly, so the result has no means of it",
				words.Printable(name)))
			continue
		}
		schema.Sums = append(schema.Sums, united.Sums[0])
		for _, p := range parts {
			p.sums = append(p.sums, p.sumOf(measure))
		}
	}
}

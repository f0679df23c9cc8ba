package query

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/densitile/densitile/internal/geo/boundary"
	"github.com/densitile/densitile/internal/store/cell"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
)

// A Number is a value as decimal text, or "" if there is none. In JSON it is a number or null.
type Number string

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if n == "" {
		return []byte("null"), nil
	}
	return []byte(n), nil
}

// A column works out one value for a row of a table.
type column func(row tallyKey) Number

// countValues returns the table of a query that has values. Each is worked out from exact totals, and rounded once.
func (c *counter) countValues(ctx context.Context, q CountQuery) (*Counts, error) {
	meta := c.data.Meta()
	values, err := c.parseValues(q)
	if err != nil {
		return nil, err
	}
	rows, err := groupByJust(meta, q.By, q.Filter)
	if err != nil {
		return nil, err
	}
	bySet, err := c.tally(ctx, c.data, groupBySet(rows))
	if err != nil {
		return nil, err
	}
	t := &table{counter: c, rows: rows, bySet: bySet, counts: bySet.regroup(rows.ofSet), measures: map[int]totals{}}
	if len(q.By) == 0 {
		t.listEveryRegion()
	}

	columns := map[string]column{}
	for _, v := range values {
		if columns[v.Text], err = t.column(ctx, v, q.Since); err != nil {
			return nil, err
		}
	}
	counts := c.describe(rows, t.counts)
	for i, key := range t.counts.sortedKeys() {
		counts.Sets[i].Value = map[string]Number{}
		for name, column := range columns {
			counts.Sets[i].Value[name] = column(key)
		}
	}
	return counts, nil
}

// parseValues checks a query's values, before anything is counted.
func (c *counter) parseValues(q CountQuery) ([]value.Value, error) {
	var values []value.Value
	for _, text := range q.Values {
		v, err := value.Parse(c.data.Meta(), text)
		switch {
		case err != nil:
			return nil, err
		case v.Kind == value.Per && c.regions == nil:
			return nil, fmt.Errorf("value: %s divides by a property of regions; give regions too", v.Text)
		case v.Kind == value.Change && (q.Since == "" || c.data.Range() == nil):
			return nil, errors.New("value: change is the count in one range less that in another; give time and since")
		case v.Kind != value.Count:
			values = append(values, v)
		}
	}
	return values, nil
}

// A table is the totals that values are worked out from.
type table struct {
	*counter
	rows *groups
	// counts has a key for each row of the table. In bySet each set is a group of its own.
	counts, bySet totals
	// measures has the totals of each measure that has been read, by its index in Schema.Sums.
	measures map[int]totals
}

// listEveryRegion gives a row to each region, or to the whole if there are none, even if it is empty.
func (t *table) listEveryRegion() {
	if t.regions == nil {
		t.list(tallyKey{region: boundary.None})
		return
	}
	for region := range t.regions.Len() {
		t.list(tallyKey{region: region})
	}
}

func (t *table) list(row tallyKey) { t.counts.add(row, total{}) }

func (t *table) column(ctx context.Context, v value.Value, since string) (column, error) {
	switch v.Kind {
	case value.Share:
		part := t.countsOf(v.Attribute, v.A)
		return func(row tallyKey) Number { return ratio(part.count(row), t.counts.count(row)) }, nil
	case value.Difference:
		return t.difference(v), nil
	case value.Per:
		return t.per(v.Property)
	case value.Change:
		return t.change(ctx, since)
	default:
		return t.sumOrMean(ctx, v)
	}
}

// countsOf returns the totals of the sets that have one value of an attribute.
func (t *table) countsOf(attribute, value int) totals {
	ofSet := slices.Clone(t.rows.ofSet)
	for set, values := range t.data.Meta().Sets {
		if values[attribute] != value {
			ofSet[set] = filteredOut
		}
	}
	return t.bySet.regroup(ofSet)
}

func (t *table) difference(v value.Value) column {
	ofA := t.countsOf(v.Attribute, v.A)
	ofB := t.countsOf(v.Attribute, v.B)
	return func(row tallyKey) Number {
		a := ofA.count(row)
		b := ofB.count(row)
		return ratio(new(big.Int).Sub(a, b), new(big.Int).Add(a, b))
	}
}

func (t *table) per(property string) (column, error) {
	divisors, err := t.regions.Divisors(property)
	if err != nil {
		return nil, fmt.Errorf("value: %w", err)
	}
	unit := cell.Pow10(t.data.Meta().Decimals).Big()
	return func(row tallyKey) Number {
		if row.region == boundary.None || divisors[row.region] == 0 {
			return ""
		}
		count := new(big.Rat).SetFrac(t.counts.count(row), unit)
		return nearest(count.Quo(count, new(big.Rat).SetFloat64(divisors[row.region])))
	}, nil
}

// change adds to the table the rows that had a count only in the earlier range.
func (t *table) change(ctx context.Context, since string) (column, error) {
	data, err := t.data.DuringText("since", since)
	if err != nil {
		return nil, err
	}
	before, err := t.tally(ctx, data, t.rows)
	if err != nil {
		return nil, err
	}
	for row := range before {
		t.list(row)
	}
	return func(row tallyKey) Number {
		now := t.counts[row].count
		then := before[row].count
		size := Amount{count: max(now, then) - min(now, then), decimals: data.Meta().Decimals}
		if now < then {
			return Number("-" + size.String())
		}
		return Number(size.String())
	}, nil
}

func (t *table) sumOrMean(ctx context.Context, v value.Value) (column, error) {
	sums, isRead := t.measures[v.Measure]
	if !isRead {
		var err error
		if sums, err = t.tally(ctx, t.data.Measure(v.Measure), t.rows); err != nil {
			return nil, err
		}
		t.measures[v.Measure] = sums
	}
	meta := t.data.Meta()
	return func(row tallyKey) Number {
		sum := sums[row]
		switch {
		case sum.measured() == 0:
			return ""
		case v.Kind == value.Sum:
			return Number(meta.SumText(v.Measure, sum.Total))
		default:
			return nearest(sum.mean(meta, v.Measure))
		}
	}, nil
}

// mean returns the mean of a measure, an index of Schema.Sums. Some of the count must be measured.
func (t total) mean(meta *dtile.Meta, measure int) *big.Rat {
	weight := new(big.Int).SetUint64(t.measured())
	weight.Mul(weight, cell.Pow10(meta.Sums[measure].Decimals).Big())
	return new(big.Rat).SetFrac(t.Total.Big(), weight)
}

// ratio returns a / b, which has no value if b is 0.
func ratio(a, b *big.Int) Number {
	if b.Sign() == 0 {
		return ""
	}
	return nearest(new(big.Rat).SetFrac(a, b))
}

// nearest returns the shortest text of the nearest float64. A number that is too large for one has no value.
func nearest(exact *big.Rat) Number {
	rounded, _ := exact.Float64()
	if math.IsInf(rounded, 0) {
		return ""
	}
	return Number(strconv.FormatFloat(rounded, 'f', -1, 64))
}

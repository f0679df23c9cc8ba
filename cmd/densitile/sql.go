package main

import (
	"cmp"
	"errors"

	"github.com/densitile/densitile/internal/input/sqlbin"
	"github.com/densitile/densitile/internal/store/dtile"
)

type sqlCmd struct {
	Dialect string `required:"" enum:"clickhouse,duckdb,postgres" help:"clickhouse, duckdb or postgres."`
	Table   string `required:"" placeholder:"[SCHEMA.]TABLE" help:"The table or view. Its columns are lon and lat unless --x and --y say otherwise."`
	pointFlags
	valueFlags
}

func (c *sqlCmd) Run(con console) error {
	query, err := c.query(c.Dialect, c.Table, &c.valueFlags)
	if err != nil {
		return err
	}
	con.printf("%s\n", lines(query))
	return nil
}

// query returns the SQL that bins a table's points as the flags say.
func (p *pointFlags) query(dialect, table string, values *valueFlags) (string, error) {
	if len(p.Log) > 0 || p.Aspect != "" {
		return "", errors.New("a database cannot bin with --log or --aspect; " +
			"build from its rows, or select logarithms in a view and give a square --extent")
	}
	query := sqlbin.Query{
		Dialect:  dialect,
		Table:    table,
		X:        cmp.Or(p.X, "lon"),
		Y:        cmp.Or(p.Y, "lat"),
		Weight:   p.Weight,
		Classes:  p.Class,
		Measures: values.Measure,
		Time:     values.Time,
		CRS:      p.CRS,
		Extent:   p.Extent,
		MaxZoom:  dtile.DefaultMaxZoom,
	}
	if p.MaxZoom != nil {
		query.MaxZoom = *p.MaxZoom
	}
	return query.SQL()
}

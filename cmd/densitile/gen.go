package main

import (
	"fmt"

	"github.com/densitile/densitile/internal/gen"
)

const maxGeneratedClasses = 1000

type genCmd struct {
	Rows    int64  `required:"" placeholder:"N" help:"The number of points."`
	Classes int    `default:"5" help:"The number of classes."`
	Seed    uint64 `default:"1" help:"The same seed gives the same points."`
	Time    bool   `help:"Add the column time: a year, with the rhythm of days and seasons."`
	Measure bool   `help:"Add the column fare: a number that a few rows lack."`
}

func (c *genCmd) Validate() error {
	if c.Rows < 0 || c.Classes < 1 || c.Classes > maxGeneratedClasses {
		return fmt.Errorf("--rows must be 0 or more, and --classes from 1 to %d", maxGeneratedClasses)
	}
	return nil
}

func (c *genCmd) Run(con console) error {
	return gen.WriteWith(con.out, c.Rows, c.Classes, c.Seed, gen.Extras{Time: c.Time, Measure: c.Measure})
}

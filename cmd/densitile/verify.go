package main

import "github.com/densitile/densitile/internal/store/dtile"

type verifyCmd struct {
	File string `arg:"" help:"A .dtile file."`
}

func (c *verifyCmd) Run(con console) error {
	data, err := dtile.Open(c.File)
	if err != nil {
		return err
	}
	defer data.Close()
	if err := data.Verify(); err != nil {
		return err
	}
	con.printf("%s: ok; every checksum holds and zooms 0 to %d add up\n", c.File, data.Meta().Grid.MaxZoom)
	return nil
}

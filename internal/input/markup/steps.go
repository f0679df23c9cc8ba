package markup

// Steps turns the points of one track into rows of lines: one for each step, with the values of the point it starts at.
type Steps struct {
	rows   *Rows
	column string

	// The last point waits for the next. Its row is nil before the first.
	line     int64
	row      Row
	position string
	hasStep  bool
}

// NewSteps returns the steps of a new track, whose geometries go in a column.
func (r *Rows) NewSteps(column string) *Steps { return &Steps{rows: r, column: column} }

// Add takes the track's next point, whose position is as in WKT: a longitude, a space and a latitude.
func (s *Steps) Add(line int64, row Row, position string) (err error) {
	if s.row != nil {
		s.hasStep = true
		err = s.emit(s.position + "," + position)
	}
	s.line = line
	s.row = append(Row{}, row...)
	s.position = position
	return err
}

// End follows the last point. A track of one point is a row too, so that a build can account for it.
func (s *Steps) End() error {
	if s.row == nil || s.hasStep {
		return nil
	}
	return s.emit(s.position)
}

func (s *Steps) emit(positions string) error {
	s.rows.Set(&s.row, s.column, []byte("LINESTRING("+positions+")"))
	return s.rows.Emit(s.line, s.row)
}

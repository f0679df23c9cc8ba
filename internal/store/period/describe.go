package period

// Describe writes a range of u's slots for people to read, such as "March 2023" or "2 to 8 January 2023".
func (u Unit) Describe(r Range) string {
	minutes := Range{First: u.FirstMinute(r.First), Last: u.LastMinute(r.Last)}
	first := timeOfMinute(minutes.First)
	last := timeOfMinute(minutes.Last)
	isWhole := func(unit Unit) bool { return unit.Starts(minutes.First) && unit.Starts(minutes.Last+1) }
	isWithin := func(unit Unit) bool { return unit.Of(minutes.First) == unit.Of(minutes.Last) }

	// What the two ends share is written once, as far as that reads well.
	const date, clock = "2 January 2006", "15:04"
	from, to := date+", "+clock, date+", "+clock
	switch {
	case isWhole(Year):
		from, to = "2006", "2006"
	case isWhole(Month) && isWithin(Year):
		from, to = "January", "January 2006"
	case isWhole(Month):
		from, to = "January 2006", "January 2006"
	case isWhole(Day) && isWithin(Month):
		from, to = "2", date
	case isWhole(Day) && isWithin(Year):
		from, to = "2 January", date
	case isWhole(Day):
		from, to = date, date
	case isWithin(Day) && !isWithin(Minute):
		to = clock
	}
	if first.Format(from) == last.Format(from) {
		return last.Format(to)
	}
	return first.Format(from) + " to " + last.Format(to)
}

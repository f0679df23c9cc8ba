package tileset

// generation is how many other pictures a Seen may meet before it can forget one.
const generation = 1 << 18

// A Seen remembers where pictures were stored, in bounded memory. One that
// keeps coming back, as the inside of a region does, is never forgotten.
// The zero value is empty.
type Seen[Place any] struct {
	recent, older map[Sum]Place
}

// Find returns where a picture is.
func (s *Seen[Place]) Find(sum Sum) (place Place, ok bool) {
	if place, ok = s.recent[sum]; ok {
		return place, true
	}
	if place, ok = s.older[sum]; ok {
		s.Add(sum, place)
	}
	return place, ok
}

// Add records where a picture is.
func (s *Seen[Place]) Add(sum Sum, place Place) {
	if s.recent == nil || len(s.recent) == generation {
		s.recent, s.older = map[Sum]Place{}, s.recent
	}
	s.recent[sum] = place
}

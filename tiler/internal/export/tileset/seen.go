package tileset

// generation is how many other tiles a Seen may meet before it can forget one.
const generation = 1 << 18

// A Seen remembers where the bytes of tiles were stored, in bounded memory. The zero value is empty.
// It is not safe for concurrent use.
//
// It keeps two generations, and drops the older when the recent one is full. Finding a tile makes it recent again,
// so one that keeps coming back, as the inside of a region does, is never forgotten.
type Seen[Place any] struct {
	recent map[Sum]Place
	older  map[Sum]Place
}

// Find returns where the bytes with a sum are, or false if they are new or forgotten.
func (s *Seen[Place]) Find(sum Sum) (Place, bool) {
	if place, ok := s.recent[sum]; ok {
		return place, true
	}
	place, ok := s.older[sum]
	if ok {
		s.Add(sum, place)
	}
	return place, ok
}

// Add records where the bytes with a sum are.
func (s *Seen[Place]) Add(sum Sum, place Place) {
	if s.recent == nil || len(s.recent) == generation {
		s.older = s.recent
		s.recent = map[Sum]Place{}
	}
	s.recent[sum] = place
}

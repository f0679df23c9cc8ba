package buffer

// spotsPerPoll is how many spots are stamped between checks of Scratch.Done.
const spotsPerPoll = 256

// Scratch is the memory that a Kernel works in. The zero value is ready to use.
// It is meant to be reused, by one goroutine at a time.
type Scratch struct {
	// Once Done is closed, long work ends early. The work's result is then wrong,
	// and the Scratch must be thrown away. A nil Done never ends anything.
	Done <-chan struct{}

	stamped  Field
	smoothed Field
	discs    discStamper
	spans    spanStamper
	smoother smoother
	plane    []float32
}

func (s *Scratch) stopped() bool {
	select {
	case <-s.Done:
		return true
	default:
		return false
	}
}

package main

const sampledRows = 1_500_000

// sample times the whole command, from opening a dataset to its last line of CSV.
// The styles section compares the style's tiles with the default's.
func (b *bench) sample() error {
	if err := b.generate("sampled", sampledRows); err != nil {
		return err
	}
	samplingAt := func(zoom string) func() error {
		return func() error { return b.densitile("sample", b.path("sampled.dtile"), "--zoom", zoom) }
	}
	// At zoom 5 the points are 1,340 pixels wide, near the paper's 1,600.
	took, err := medians(samplingAt("5"), samplingAt("8"))
	if err != nil {
		return err
	}
	b.atMost("seconds to sample 1.5 million points", took[0].Seconds(), 1)
	note("the same 10,700 pixels wide, in blocks", "%8.2f s", took[1].Seconds())
	return nil
}

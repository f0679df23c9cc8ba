package main

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

const redrawEvery = 50 * time.Millisecond

// A progress shows one bar at a time, and only on a terminal.
type progress struct {
	terminal io.Writer // nil if there is none
	stage    string
	bar      *progressbar.ProgressBar
}

func newProgress(w io.Writer) *progress {
	if !isTerminal(w) {
		return new(progress)
	}
	return &progress{terminal: w}
}

// update shows how far a stage has got, and starts a new bar for a new stage.
// A negative total means that the total is unknown, and that done is in bytes.
func (p *progress) update(stage string, done, total int64) {
	if p.terminal == nil {
		return
	}
	if stage != p.stage {
		p.clear()
		p.stage = stage
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionShowBytes(total < 0),
			progressbar.OptionThrottle(redrawEvery),
			progressbar.OptionClearOnFinish(),
		)
	}
	_ = p.bar.Set64(done) // A bar that cannot be drawn is no reason to stop.
}

// clear takes any bar off the terminal. It must be called before anything else is written there.
func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}

// showActivity shows that work of unknown length goes on, if it is not soon over: on a terminal as a spinner
// with the time so far, and elsewhere as one line. stop takes the spinner away, and may be called more than once.
func showActivity(con console, doing string) (stop func()) {
	const patience = time.Second
	ctx, cancel := context.WithCancel(context.Background())
	var showing sync.WaitGroup
	showing.Go(func() {
		select {
		case <-ctx.Done():
		case <-time.After(patience):
			if isTerminal(con.log) {
				spin(ctx, con.log, doing)
			} else {
				con.logf("Still %s…\n", doing)
			}
		}
	})
	return func() {
		cancel()
		showing.Wait()
	}
}

// spin shows a spinner until a context ends.
func spin(ctx context.Context, terminal io.Writer, doing string) {
	const unknown = -1
	spinner := progressbar.NewOptions(unknown,
		progressbar.OptionSetWriter(terminal),
		progressbar.OptionSetDescription(doing),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)
	<-ctx.Done()
	_ = spinner.Finish()
}

// Command densitile builds, inspects and serves multiclass density maps.
package main

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/densitile/densitile/internal/input"
	"github.com/densitile/densitile/internal/store/dtile"
	"github.com/densitile/densitile/internal/store/value"
	"github.com/densitile/densitile/tiler"
)

// commands is the whole command line. Each verb has a file of its name, with its flags and a Run method.
type commands struct {
	Demo    demoCmd    `cmd:"" help:"Serve maps of Atlantic storms and of the world's towns."`
	Build   buildCmd   `cmd:"" help:"Bin points into a dataset."`
	Merge   mergeCmd   `cmd:"" help:"Add datasets up."`
	Serve   serveCmd   `cmd:"" help:"Serve datasets as tiles, with a viewer."`
	Tile    tileCmd    `cmd:"" help:"Draw one tile."`
	Render  renderCmd  `cmd:"" help:"Draw a finished figure, with its legend and axes."`
	Export  exportCmd  `cmd:"" help:"Write tiles to PMTiles, MBTiles or a folder, for static hosting; or numbers to a GeoTIFF."`
	Styles  stylesCmd  `cmd:"" help:"List the built-in styles, print one, or check a style file."`
	Info    infoCmd    `cmd:"" help:"Describe a dataset."`
	Verify  verifyCmd  `cmd:"" help:"Check a dataset's checksums, and that each zoom adds up."`
	Counts  countsCmd  `cmd:"" help:"Print a dataset's totals, shares or means as CSV: whole, in a box or by region."`
	Sample  sampleCmd  `cmd:"" help:"Print a sample of real points that keeps outliers and rare classes."`
	Matrix  matrixCmd  `cmd:"" help:"Sample the rows of a table over several columns, and print them or draw a scatterplot matrix."`
	Advise  adviseCmd  `cmd:"" help:"Measure what binning would lose of some points, and recommend settings."`
	SQL     sqlCmd     `cmd:"" help:"Print the query that bins a table inside a database, for build --pixels."`
	Gen     genCmd     `cmd:"" help:"Print synthetic points as CSV."`
	Version versionCmd `cmd:"" help:"Print the version."`
}

// Exit statuses.
const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	os.Exit(run(context.Background(), os.Args[1:], console{out: os.Stdout, log: os.Stderr}))
}

// run carries out a command line, and returns the exit status.
func run(ctx context.Context, args []string, con console) int {
	ctx, finish := context.WithCancel(ctx)
	defer finish()

	out := &watchedWriter{Writer: con.out}
	con.out = out
	parser := newParser(ctx, con)
	helped := false
	parser.Exit = func(int) { helped = true } // kong would end the program once it has printed help.
	if len(args) == 0 {
		parser.Stdout = con.log
		_, _ = parser.Parse([]string{"--help"}) // It prints the help, and then misses the command.
		return exitUsage
	}
	command, err := parser.Parse(args)
	if helped {
		return exitSuccess
	}
	if err != nil {
		con.logf("densitile: %v\nSee `%s --help`.\n", err, misusedCommand(err))
		return exitUsage
	}

	err = cmp.Or(command.Run(), out.err)
	if errors.Is(err, context.Canceled) {
		con.logf("densitile: interrupted\n")
		return exitFailure
	}
	if err != nil {
		con.logf("densitile: %v\n", err)
		return exitFailure
	}
	return exitSuccess
}

// newParser returns a parser whose commands' Run methods may take a console and a context.
func newParser(ctx context.Context, con console) *kong.Kong {
	return kong.Must(new(commands),
		kong.Name("densitile"),
		kong.Description("A tile server for millions to billions of labelled points."),
		kong.Writers(con.out, con.log),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.WithHyphenPrefixedParameters(true), // as in --bbox -10,35,30,60
		kong.Vars{
			"maxzoom":      strconv.Itoa(dtile.DefaultMaxZoom),
			"queue":        strconv.Itoa(tiler.DefaultMaxQueue),
			"values":       strings.Join(value.Forms, ", "),
			"formatNames":  strings.Join(input.FormatNames(), ", "),
			"formatTitles": strings.Join(input.FormatTitles(), ", "),
		},
		// Signals are caught only for the commands that take a context, so they end the others at once.
		kong.BindToProvider(func(command *kong.Context) context.Context { return interruptible(ctx, command) }),
		kong.Bind(con),
	)
}

// interruptible returns a context that the first signal cancels. A second ends the program.
func interruptible(ctx context.Context, command *kong.Context) context.Context {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// A hangup makes the server reload, and under nohup it is to do nothing.
	if command.Selected().Name != "serve" && !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(ctx, signals...)
	context.AfterFunc(ctx, stop)
	return ctx
}

// misusedCommand returns the command whose help answers an error in parsing, such as "densitile build".
func misusedCommand(err error) string {
	failed, ok := errors.AsType[*kong.ParseError](err)
	if !ok || failed.Context.Selected() == nil {
		return "densitile"
	}
	return failed.Context.Selected().FullPath()
}

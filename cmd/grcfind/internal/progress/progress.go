// Package progress shows running work: a spinner or a bar on a terminal, and the live log of a search anywhere.
// A display that cannot be written is no reason to stop the work, so write errors are dropped.
package progress

import (
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/bnb"
	"github.com/grcfind/grcfind/internal/plain"
	"github.com/grcfind/grcfind/report"
)

// Bar is a line on standard error. It shows nothing unless that is a terminal.
type Bar struct{ bar *progressbar.ProgressBar }

// NewBar returns a bar of the given number of steps, or a spinner for -1.
func NewBar(steps int, quiet bool) Bar {
	isShown := !quiet && steps != 0 && term.IsTerminal(int(os.Stderr.Fd()))
	options := []progressbar.Option{
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionClearOnFinish(), progressbar.OptionSpinnerType(14),
		progressbar.OptionThrottle(50 * time.Millisecond), progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionSetVisibility(isShown),
	}
	if steps > 0 {
		options = append(options, progressbar.OptionShowCount())
	}
	return Bar{progressbar.NewOptions(steps, options...)}
}

// Stage shows what an analysis is doing.
func (b Bar) Stage(p grcfind.Progress) {
	if p.Bound != nil {
		p.Stage += ", bound " + report.Number(p.Bound)
	}
	b.bar.Describe(plain.Line(p.Stage))
}

// Step counts one more step as done.
func (b Bar) Step() { _ = b.bar.Add(1) }

// Close removes the line.
func (b Bar) Close() { _ = b.bar.Finish() }

// Log returns a function that prints a line for each new stage and each better point, when the gap has halved, and
// otherwise at intervals that grow from one second to a minute.
func Log(w io.Writer) func(grcfind.Progress) {
	const layout = "%10v %10v %16s %16s %8s %9s  %s\n"
	var last *grcfind.Progress
	return func(p grcfind.Progress) {
		if last == nil {
			_, _ = fmt.Fprintf(w, layout, "nodes", "open", "bound", "best", "gap", "time", "stage")
		} else if !isNews(p, *last) {
			return
		}
		stage := p.Stage
		if p.DepthFirst {
			stage += ", depth first to save memory"
		}
		if p.FoundBy != "" && (last == nil || report.Number(p.Best) != report.Number(last.Best)) {
			stage += ", point from " + p.FoundBy
		}
		last = &p
		_, _ = fmt.Fprintf(w, layout, p.Nodes, p.Open, report.Number(p.Bound), report.Number(p.Best),
			report.Percent(gap(p)), fmt.Sprintf("%.1f s", p.Elapsed.Seconds()), plain.Line(stage))
	}
}

func isNews(p, last grcfind.Progress) bool {
	now, before := gap(p), gap(last)
	return p.Stage != last.Stage || report.Number(p.Best) != report.Number(last.Best) ||
		now != nil && (before == nil || *now < *before/2) ||
		p.Elapsed-last.Elapsed >= min(max(p.Elapsed/20, time.Second), time.Minute)
}

func gap(p grcfind.Progress) *float64 {
	if p.Bound == nil || p.Best == nil {
		return nil
	}
	return new(math.Abs(bnb.Progress{Bound: *p.Bound, Best: *p.Best}.Gap())) // the size holds in either sense
}

package bnb

import (
	"context"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// firstLift is the work of a search after which Options.Lift is first called.
const firstLift = 2e9

// Pause is what Options.Lift is told while the search waits.
type Pause struct {
	Progress
	// Point is the best point, or nil. Ranges holds those of the system's variables, for all better points.
	Point  []float64
	Ranges []interval.Interval
	// Raise takes a lower bound on the objective within those ranges, and reports whether a gap is left.
	Raise func(bound float64) (open bool)
}

// considerLift records the first worker's work, and pauses the search for Options.Lift each time that it has doubled.
func (w *worker) considerLift(ctx context.Context) {
	t, work := w.tree, w.relaxation.Work()
	if t.work.Store(work); t.options.Lift == nil || work < max(firstLift, 2*t.liftedAt) {
		return
	}
	w.relaxation.Restore(&t.root)
	w.last, t.liftedAt = nil, work
	t.mu.Lock()
	defer t.mu.Unlock()
	t.options.Lift(ctx, Pause{
		Progress: t.progress(), Point: t.incumbent().point, Ranges: w.relaxation.AppendRanges(nil),
		Raise: func(bound float64) bool {
			t.lifted = max(t.lifted, min(bound, t.cutoff()))
			t.report()
			return t.lifted < t.cutoff()
		},
	})
}

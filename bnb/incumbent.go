package bnb

import (
	"math"
	"slices"
	"time"

	"github.com/grcfind/grcfind/bnb/local"
)

const (
	// zeroGap is the distance from bound to best value that is close enough if the optimum seems to be zero.
	zeroGap = 1e-6
	// zeroAllowance is the least work that goes into telling such an optimum from a small one.
	zeroAllowance = 3e7
	// excess is the share of its value by which the rows' tolerance may let a point pass a proved bound.
	excess = 1e-6
)

// incumbent is a best point. It never changes.
type incumbent struct {
	point   []float64
	value   float64
	foundBy string
	// zeroGap is positive if the value may be an inexact zero.
	zeroGap float64
	// cutoff is the value from which a box is of no interest.
	cutoff float64
}

// candidate describes one of a searcher's points.
func candidate(searcher *local.Searcher, point local.Point, foundBy string) *incumbent {
	c := &incumbent{point: slices.Clone(point.X), value: point.Objective, foundBy: foundBy}
	if searcher.MayBeZero(point) {
		c.zeroGap = zeroGap
	}
	return c
}

func (t *tree) incumbent() *incumbent { return t.main.best.Load() }

// cutoff returns the value from which a box is of no interest.
func (t *tree) cutoff() float64 { return min(t.incumbent().cutoff, t.ceiling) }

// Refutes reports whether Bound shows that a point with the given value is not feasible, whatever its rows' tolerance.
func (p Progress) Refutes(value float64) bool {
	return value+max(excess*math.Abs(value), p.ZeroGap) < p.Bound
}

func (t *tree) beatsRoot(c *incumbent) bool {
	return Progress{Bound: t.rootBound, ZeroGap: c.zeroGap}.Refutes(c.value)
}

// takeFirstBound takes the one bound that owes nothing to a cutoff, and so can refute a point that came before it.
func (t *tree) takeFirstBound(bound float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.rootBound = max(t.rootBound, bound)
	if t.beatsRoot(t.incumbent()) {
		t.best.Store(&incumbent{value: inf, cutoff: inf})
	}
}

// offer takes a feasible point if it is the best so far.
func (t *tree) offer(c *incumbent) {
	t = t.main
	t.mu.Lock()
	defer t.mu.Unlock()
	last := t.incumbent()
	if !(c.value < last.value) || t.beatsRoot(c) {
		return
	}
	// Boxes have been discarded by the last cutoff, so the new one cannot be higher.
	c.cutoff = min(max(c.value-gapShare*t.options.Gap*math.Abs(c.value), -math.MaxFloat64), last.cutoff)
	t.best.Store(c)
	t.open.prune(c.cutoff)
	if t.options.Improved != nil {
		t.options.Improved(slices.Clone(c.point), t.progress())
	}
	t.reported = time.Time{}
	t.report()
}

// considerZero lets a search end whose optimum is zero, where no relative gap can close. An absolute gap would also
// pass a tiny optimum off as zero. So it applies only if doubling the work has neither found a better point nor lifted
// the bound above zero.
func (t *tree) considerZero(work int64) {
	if t.incumbent().zeroGap == 0 {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	best := *t.incumbent()
	cutoff := best.value - gapShare*best.zeroGap
	switch {
	case t.zeroPatience == 0:
		t.zeroPatience = 2*work + zeroAllowance
	case work >= t.zeroPatience && cutoff < best.cutoff && t.progress().Bound <= 0:
		best.cutoff = cutoff
		t.best.Store(&best)
		t.open.prune(cutoff)
	}
}

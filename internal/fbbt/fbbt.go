// Package fbbt holds the steps of feasibility-based bound tightening (FBBT): given the range of a sum or a product, and
// those of its other operands, each encloses the one operand that is left. All of them round outward.
//
// The relaxation, the local search and the proved propagation each walk a different structure with these steps.
package fbbt

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

// Activity is the range of a sum, kept so that any one summand can be taken out again in constant time. Infinite ends
// are counted instead of added, since a sum with exactly one of them still bounds that summand.
type Activity struct{ least, negated end }

// end bounds a sum from below.
type end struct {
	finite   float64
	infinite int
}

func (e *end) add(lower float64) {
	if interval.IsFinite(lower) {
		e.finite = interval.AddDown(e.finite, lower)
	} else {
		e.infinite++
	}
}

func (e end) without(lower float64) float64 {
	switch {
	case e.infinite == 0:
		return interval.AddDown(e.finite, -lower)
	case e.infinite == 1 && !interval.IsFinite(lower):
		return e.finite
	}
	return math.Inf(-1)
}

// Add counts in a summand.
func (a *Activity) Add(summand interval.Interval) {
	a.least.add(summand.Lo)
	a.negated.add(-summand.Hi)
}

// Without encloses the sum of all the summands but one that was added.
func (a *Activity) Without(summand interval.Interval) interval.Interval {
	return interval.Interval{Lo: a.least.without(summand.Lo), Hi: -a.negated.without(-summand.Hi)}
}

// Range encloses the sum.
func (a *Activity) Range() interval.Interval { return a.Without(interval.Interval{}) }

// Slack returns how far the sum can rise from its least value, or fall from its greatest, and stay within bounds. No
// summand that is narrower than this can be narrowed. It is negative if the sum misses the bounds.
func (a *Activity) Slack(bounds interval.Interval) float64 {
	slack := math.Inf(1)
	if a.least.infinite == 0 {
		slack = bounds.Hi - a.least.finite
	}
	if a.negated.infinite == 0 {
		slack = min(slack, -a.negated.finite-bounds.Lo)
	}
	return slack
}

// Cofactor encloses the u in within for which u*t lies in product for some t in factor. If there is none it returns
// within: that verdict is left to the forward step, which can allow for a tolerance.
func Cofactor(product, factor, within interval.Interval) interval.Interval {
	var u interval.Interval
	switch {
	case factor.Contains(0) && product.Contains(0):
		return within
	case factor.Lo < 0 && factor.Hi > 0:
		u = product.Div(interval.Interval{Lo: factor.Lo}).Intersect(within)
		u = u.Hull(product.Div(interval.Interval{Hi: factor.Hi}).Intersect(within))
	default:
		u = product.Div(factor).Intersect(within)
	}
	if u.IsEmpty() {
		return within
	}
	return u
}

// Whole rounds x inward to whole numbers, after widening it by the tolerance.
func Whole(x interval.Interval, tolerance float64) interval.Interval {
	return interval.Interval{Lo: math.Ceil(x.Lo - tolerance), Hi: math.Floor(x.Hi + tolerance)}
}

// Touching widens x until it meets box.
func Touching(x, box interval.Interval) interval.Interval {
	return interval.Interval{Lo: min(x.Lo, box.Hi), Hi: max(x.Hi, box.Lo)}
}

// Loosened widens x by a tolerance that is relative to the size of each end, or to 1.
func Loosened(x interval.Interval, tolerance float64) interval.Interval {
	margin := func(end float64) float64 { return tolerance * max(1, min(math.Abs(end), math.MaxFloat32)) }
	return interval.Interval{Lo: x.Lo - margin(x.Lo), Hi: x.Hi + margin(x.Hi)}
}

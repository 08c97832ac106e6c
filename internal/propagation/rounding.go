package propagation

import (
	"math"

	"github.com/grcfind/grcfind/symbolic"
)

// Proved bounds are short decimals, so that products of two are still exact doubles and rows stay readable.
const (
	Digits = 7
	// boundMargin is the relative step between such decimals, at most.
	boundMargin = 1e-6
	// smallestBound is the size below which the margin is absolute.
	smallestBound = 1e-3
	// snapTolerance is the relative error that a few floating-point operations can explain.
	snapTolerance = 1e-11
)

// Snap returns the short decimal that value is meant to be, if there is one.
func Snap(value float64) (symbolic.Rat, bool) {
	if math.Abs(value) < snapTolerance {
		return symbolic.Rat{}, true
	}
	short := symbolic.Rounded(value, Digits)
	return short, math.Abs(short.Float()-value) <= snapTolerance*math.Abs(value)
}

// RoundDown returns a short decimal a little below value.
func RoundDown(value float64) symbolic.Rat {
	return symbolic.Rounded(value-boundMargin*max(math.Abs(value), smallestBound), Digits)
}

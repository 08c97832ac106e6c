package bnb

import (
	"math"

	"github.com/grcfind/grcfind/relax"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// direction picks a child: 0 for the lower part of a range, and 1 for the upper.
type direction uint8

// branchKind tells apart the two things that a branch can mend, whose gains have different units.
type branchKind uint8

const (
	spatial branchKind = iota
	fractional
)

// widestDistance stands in for the width of an unbounded range in pseudocosts.
const widestDistance = 1e9

// split is a way to divide a node.
type split struct {
	column    relax.Column
	kind      branchKind
	ranges    [2]interval.Interval
	distances [2]float64
	bounds    [2]float64
	first     direction
	tried     bool // bounds come from the children's LPs
}

func newSplit(c relax.Candidate) split {
	s := split{column: c.Column, bounds: [2]float64{-inf, -inf}}
	var below, above float64
	if c.Fractional {
		s.kind, below, above = fractional, math.Floor(c.Value), math.Ceil(c.Value)
		s.distances = [2]float64{c.Value - below, above - c.Value}
	} else {
		below = splitPoint(c)
		if above = below; c.Integer {
			below = min(math.Floor(below), c.Range.Hi-1)
			above = max(below, below+1)
			if math.Abs(below) >= 1<<53 { // whole numbers are no longer all doubles
				above = below
			}
		}
		width := min(c.Range.Hi-c.Range.Lo, widestDistance)
		s.distances = [2]float64{width, width}
	}
	s.ranges = [2]interval.Interval{{Lo: -inf, Hi: below}, {Lo: above, Hi: inf}}
	if c.Value-below > above-c.Value {
		s.first = 1
	}
	return s
}

// splitPoint lies between the LP's value, which cuts that point off, and the middle, which balances the children.
// An unbounded range is split where its finite part at least doubles.
func splitPoint(c relax.Candidate) float64 {
	const pullToMiddle, margin, wide = 0.4, 0.1, 1e6
	x := c.Range
	switch width := x.Hi - x.Lo; {
	case width <= wide*max(1, math.Abs(c.Value)):
		point := c.Value + pullToMiddle*(x.Lo+width/2-c.Value)
		if x.Lo+margin*width < 0 && 0 < x.Hi-margin*width && math.Abs(point) < margin*width {
			return 0
		}
		return min(max(point, x.Lo+margin*width), x.Hi-margin*width)
	case x.Lo < -1 && x.Hi > 1:
		return 0
	case x.Hi > -x.Lo:
		return beyond(x.Lo, c.Value, x.Hi)
	}
	return -beyond(-x.Hi, -c.Value, -x.Lo)
}

// beyond returns a point near value, between a moderate lower bound and a far upper one.
func beyond(lower, value, upper float64) float64 {
	const mostGrowth = 100
	step := max(1, math.Abs(lower))
	return min(max(value, lower+step), lower+mostGrowth*step, lower/2+upper/2)
}

package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// The measures of a node's label, in the units of the drawing.
const letterWidth, labelHeight, labelRise = 6.7, 13, 15

// columns routes arcs between nodes that stand in columns, with their labels above them. An arc leaves a node to the
// right and enters one from the left, beyond the label's ends. It crosses a column only in the lane below some node.
type columns struct {
	at []position
	// xs holds the places of the columns, rising. reach is half the width that a column keeps free of slanting arcs.
	xs    []float64
	reach float64
}

// laneDrop is how far below a node its lane runs.
const laneDrop = 24

func newColumns(at []position, longestLabel int) columns {
	c := columns{at: at}
	for _, p := range at {
		c.xs = append(c.xs, p.X)
	}
	slices.Sort(c.xs)
	c.xs = slices.Compact(c.xs)
	c.reach = min(max(float64(longestLabel)*letterWidth/2+4, 18), 0.36*networkWidth/float64(len(c.xs)))
	return c
}

// letters is the length of the longest label that fits.
func (c columns) letters() int { return int(2 * c.reach / letterWidth) }

// lane returns the height at which an arc that comes near y crosses the column at x.
func (c columns) lane(x, y float64) float64 {
	best := math.Inf(1)
	for _, p := range c.at {
		for _, lane := range []float64{p.Y + laneDrop, p.Y - laneDrop - labelHeight} {
			if p.X == x && math.Abs(lane-y) < math.Abs(best-y) && !c.isTaken(x, lane) {
				best = lane
			}
		}
	}
	if math.IsInf(best, 1) || !c.isTaken(x, y) {
		return y
	}
	return best
}

// isTaken reports whether a node or its label is at a place in a column.
func (c columns) isTaken(x, y float64) bool {
	return slices.ContainsFunc(c.at, func(p position) bool {
		return p.X == x && y < p.Y+laneDrop-2 && y > p.Y-laneDrop-labelHeight+2
	})
}

// route returns the path of an arc, and an arrow near its end. shift parts arcs between the same two nodes.
func (c columns) route(p, q position, shift float64) (path, arrow string) {
	var b strings.Builder
	here, heading := position{p.X + c.reach, p.Y}, 1.0
	fmt.Fprintf(&b, "M%.1f %.1fH%.1f", p.X, p.Y, here.X)
	// to draws a curve that leaves and arrives horizontally, and turns round if the heading changes.
	to := func(next position, newHeading float64) {
		pull := math.Abs(next.X-here.X) / 2
		if newHeading != heading {
			pull = min(12+0.25*math.Abs(next.Y-here.Y), 0.25*networkWidth/float64(len(c.xs)))
		}
		fmt.Fprintf(&b, "C%.1f %.1f %.1f %.1f %.1f %.1f",
			here.X+heading*pull, here.Y+shift, next.X-newHeading*pull, next.Y+shift, next.X, next.Y)
		here, heading = next, newHeading
	}
	cross := func(x, y, direction float64) {
		to(position{x - direction*c.reach, y}, direction)
		here.X = x + direction*c.reach
		fmt.Fprintf(&b, "H%.1f", here.X)
	}
	for _, x := range c.xs {
		if x > p.X && x < q.X {
			cross(x, c.lane(x, p.Y+(q.Y-p.Y)*(x-p.X)/(q.X-p.X)), 1)
		}
	}
	for _, x := range slices.Backward(c.xs) {
		if x <= p.X && x >= q.X {
			cross(x, c.lane(x, p.Y+laneDrop), -1)
		}
	}
	to(position{q.X - c.reach, q.Y}, 1)
	fmt.Fprintf(&b, "H%.1f", q.X)
	return b.String(), fmt.Sprintf("M%.1f %.1fl-8 -3v6z", q.X-min(13, c.reach), q.Y)
}

// freeSpot returns where, relative to a node, its label meets the fewest of some points, which lie along the arcs and
// in the nodes and the labels placed so far. It returns those points with the new label's.
func freeSpot(node position, letters int, taken []position) (position, []position) {
	half := float64(letters)*letterWidth/2 + 2
	beside, below := half+10, float64(labelRise+labelHeight/2+2)
	spots := []position{
		{0, -labelRise}, {0, below}, {beside + 6, 4}, {-beside - 6, 4},
		{beside, -labelRise + 4}, {-beside, -labelRise + 4}, {beside, below - 4}, {-beside, below - 4},
	}
	best, fewest := spots[0], math.MaxInt
	for _, spot := range spots {
		x, y, met := node.X+spot.X, node.Y+spot.Y, 0
		for _, p := range taken {
			if math.Abs(p.X-x) <= half && p.Y <= y+3 && p.Y >= y-labelHeight+2 {
				met++
			}
		}
		if met < fewest && x > half && x < networkWidth-half {
			best, fewest = spot, met
		}
	}
	ends := position{node.X + best.X - half, node.Y + best.Y - 4}
	return best, append(taken, along(ends, position{ends.X + 2*half, ends.Y}, 0)...)
}

// along returns points, a few units apart, on the parabola that [curve] draws.
func along(p, q position, bend float64) (points []position) {
	const step = 3
	length := math.Hypot(q.X-p.X, q.Y-p.Y)
	for s := 0.0; s < length; s += step {
		t := s / length
		aside := 2 * t * (1 - t) * bend / length
		points = append(points, position{p.X + t*(q.X-p.X) - aside*(q.Y-p.Y), p.Y + t*(q.Y-p.Y) + aside*(q.X-p.X)})
	}
	return points
}

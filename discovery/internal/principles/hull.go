package principles

import (
	"context"
	"math"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/polygon"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// hullPoints is the number of points at which a curve is sampled, and slopeDigits the precision of a face's slope.
	hullPoints, slopeDigits = 49, 4
	// neighbour is how many faces away from one that the root needs a search is likely to need another.
	neighbour = 3
)

// cone describes three polynomials with (x, y) == scale*(across(t), up(t)), for a scale that is never negative and some
// t in a range. Each line below that plane curve, up >= slope*across + offset, gives the row y >= slope*x +
// offset*scale. Together these are the perspective of the curve's convex envelope.
type cone struct {
	x, y, scale symbolic.Poly
	across, up  symbolic.Univariate
	span        interval.Interval
	// prove shows the row of a slope, given up - slope*across.
	prove func(slope symbolic.Rat, tilted symbolic.Univariate) proof.Fact

	faces []face
}

// face is a side of the lower hull of the sampled curve. It lies a little above the row that is proved for its slope.
type face struct{ slope, offset float64 }

func (c *cone) findFaces() {
	var points []polygon.Point
	c.faces = []face{}
	for _, t := range nodes(c.span, hullPoints) {
		p := polygon.Point{X: c.across.Value(t), Y: c.up.Value(t)}
		if !derive.IsFinite(p.X) || !derive.IsFinite(p.Y) {
			return
		}
		points = append(points, p)
	}
	hull := polygon.Hull(points) // its lower side comes first, from left to right
	for i := 1; i < len(hull) && hull[i].X > hull[i-1].X; i++ {
		const steepest = 1e9
		a, b := hull[i-1], hull[i]
		if s := (b.Y - a.Y) / (b.X - a.X); math.Abs(s) < steepest {
			s = symbolic.Rounded(s, slopeDigits).Float()
			c.faces = append(c.faces, face{s, min(a.Y-s*a.X, b.Y-s*b.X)})
		}
	}
}

// cut returns the row of the face that is nearest to a place.
func (c *cone) cut(place int) derive.Cut {
	f := c.faces[max(0, min(place, len(c.faces)-1))]
	slope := symbolic.Decimal(f.slope)
	return derive.Cut{
		Poly:   c.y.AddScaled(slope.Neg(), c.x).AddScaled(derive.Near(-f.offset), c.scale),
		Prove:  func() proof.Fact { return c.prove(slope, c.up.With(c.up.Poly.AddScaled(slope.Neg(), c.across.Poly))) },
		Around: func() []derive.Cut { return []derive.Cut{c.cut(place - neighbour), c.cut(place + neighbour)} },
	}
}

// separate returns the row that a point violates most, if it violates any.
func (c *cone) separate(point derive.Point) []derive.Cut {
	if c.faces == nil {
		c.findFaces()
	}
	x, y, scale := point.Of(c.x), point.Of(c.y), point.Of(c.scale)
	deepest, depth := -1, 0.0
	for i, f := range c.faces {
		if violation := f.slope*x + f.offset*scale - y; violation > depth {
			deepest, depth = i, violation
		}
	}
	if deepest < 0 {
		return nil
	}
	return []derive.Cut{c.cut(deepest)}
}

// separatorOf returns a separator for some cones, or nil if there are none.
func separatorOf(cones []*cone) proposal.Separator {
	if len(cones) == 0 {
		return nil
	}
	return func(_ context.Context, point derive.Point) (cuts []derive.Cut) {
		for _, c := range cones {
			cuts = append(cuts, c.separate(point)...)
		}
		return cuts
	}
}

// isTame reports whether a curve's samples can stand for it: its range is bounded, and it turns at most twice.
func isTame(f symbolic.Univariate, x interval.Interval) bool {
	const mostTurns, samples = 2, 13
	if !x.IsBounded() {
		return false
	}
	turns, last, rise := 0, f.Value(x.Lo), 0.0
	for _, t := range nodes(x, samples)[1:] {
		value := f.Value(t)
		if (value-last)*rise < 0 {
			turns++
		}
		last, rise = value, value-last
	}
	return turns <= mostTurns
}

package symbolic

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// mostPieces bounds the pieces of one curvature that are examined; the rest is enclosed crudely.
	mostPieces = 16
	// newtonTolerance is the relative step at which the search for a point of tangency ends. The bound's error is
	// of the order of its square.
	newtonTolerance = 1e-10
)

// Support encloses f(t) - slope*t over the t in x at which f is defined. So slope*t + Lo is below f on x, and
// slope*t + Hi is above it, whatever the slope. Both ends are tight but for rounding. x may be unbounded.
func Support(f Function, slope float64, x Interval) Interval {
	x = x.Intersect(f.Domain())
	values := f.Range(x)
	switch {
	case values.IsEmpty() || slope == 0:
		return values
	case math.IsNaN(slope) || math.IsInf(slope, 0):
		return interval.Entire()
	}
	lower, _ := tilted{f, 1, slope}.least(x)
	upper, _ := tilted{f, -1, slope}.least(x)
	return span(lower, 0-upper).Intersect(values.Sub(x.Scale(slope)))
}

// Intercept returns the lower end of [Support], or the upper one, in half the time. It is infinite if there is no such
// line, or if f is defined nowhere on x.
func Intercept(f Function, slope float64, x Interval, above bool) float64 {
	g := tilted{f, 1, slope}
	if above {
		g.sign = -1
	}
	x = x.Intersect(f.Domain())
	plain := g.values(x)
	if plain.IsEmpty() || !interval.IsFinite(slope) {
		return math.Inf(-int(g.sign))
	}
	if slope == 0 {
		return g.sign * plain.Lo
	}
	least, _ := g.least(x)
	return g.sign * max(least, plain.Lo)
}

// tilted is g(t) = sign*(f(t) - slope*t), for a sign of 1 or -1.
type tilted struct {
	f           Function
	sign, slope float64
}

func (g tilted) values(x Interval) Interval { return g.signed(g.f.Range(x).Sub(x.Scale(g.slope))) }
func (g tilted) slopes(x Interval) Interval {
	return g.signed(g.f.Slopes(x).Sub(interval.Point(g.slope)))
}
func (g tilted) derivative(t float64) float64 { return g.sign * (g.f.Derivative(t) - g.slope) }

func (g tilted) signed(x Interval) Interval {
	if g.sign < 0 {
		return x.Neg()
	}
	return x
}

// least returns a rigorous lower bound of g on x, and roughly where g is least.
func (g tilted) least(x Interval) (bound, where float64) {
	x = g.lowestPeriod(x)
	bound, where = math.Inf(1), x.Lo
	for count := 1; ; count++ {
		curvature, until := g.f.Shape(x)
		if count == mostPieces {
			curvature, until = Indefinite, x.Hi
		}
		if value, at := g.leastOnPiece(span(x.Lo, until), curvature*Curvature(g.sign)); value < bound {
			bound, where = value, at
		}
		if until >= x.Hi {
			return bound, where
		}
		x.Lo = until
	}
}

// lowestPeriod narrows x, if f is periodic, to one period at the end toward which g falls.
func (g tilted) lowestPeriod(x Interval) Interval {
	f, periodic := g.f.(interface{ period() float64 })
	switch fall := g.sign * g.slope; {
	case !periodic:
	case fall >= 0 && !math.IsInf(x.Hi, 0):
		x.Lo = max(x.Lo, interval.AddDown(x.Hi, -f.period()))
	case fall <= 0 && !math.IsInf(x.Lo, 0):
		x.Hi = min(x.Hi, interval.AddUp(x.Lo, f.period()))
	}
	return x
}

func (g tilted) leastOnPiece(x Interval, curvature Curvature) (bound, where float64) {
	switch {
	case x.Lo == x.Hi || curvature == Indefinite:
		return g.values(x).Lo, x.Lo
	case curvature == Convex:
		return g.leastOfConvex(x)
	}
	left, right := g.atEnd(x, x.Lo), g.atEnd(x, x.Hi)
	if right < left || (right == left && math.IsInf(x.Lo, 0)) {
		return right, x.Hi
	}
	return left, x.Lo
}

// atEnd bounds from below the limit of a concave g at one end of x. It is +Inf at an infinite end toward which g
// never falls.
func (g tilted) atEnd(x Interval, end float64) float64 {
	if !math.IsInf(end, 0) {
		if value := g.values(interval.Point(end)); !value.IsEmpty() {
			return value.Lo
		}
	} else if slopes := g.slopes(x); (end > 0 && slopes.Lo >= 0) || (end < 0 && slopes.Hi <= 0) {
		if !math.IsInf(x.Lo, 0) || !math.IsInf(x.Hi, 0) {
			return math.Inf(1)
		}
	}
	return g.values(x).Lo
}

// leastOfConvex finds the minimum roughly, proves from the signs of the derivative that it lies in a short
// bracket, and bounds g there by a tangent.
func (g tilted) leastOfConvex(x Interval) (bound, where float64) {
	where = g.stationary(x)
	at := interval.Point(where)
	if where == x.Lo || where == x.Hi {
		slopes := g.slopes(x)
		rises := (where == x.Lo && slopes.Lo >= 0) || (where == x.Hi && slopes.Hi <= 0)
		if value := g.values(at); rises && !value.IsEmpty() {
			return value.Lo, where
		}
	}
	bracket := span(g.turnedBy(where, x.Lo), g.turnedBy(where, x.Hi))
	tangent := g.values(at).Add(g.slopes(at).Mul(bracket.Sub(at)))
	if tangent.IsEmpty() || !tangent.IsBounded() {
		return g.values(bracket).Lo, where
	}
	return max(tangent.Lo, g.values(bracket).Lo), where
}

// turnedBy returns a point between from and end beyond which the convex g certainly does not fall.
func (g tilted) turnedBy(from, end float64) float64 {
	const growth, tries = 64, 12
	step := math.Copysign(max(math.Abs(from)*newtonTolerance, libraryFloor), end-from)
	for range tries {
		t := from + step
		if math.IsInf(t, 0) || math.Abs(step) >= math.Abs(end-from) {
			break
		}
		slopes := g.slopes(interval.Point(t))
		if !slopes.IsEmpty() && ((step > 0 && slopes.Lo >= 0) || (step < 0 && slopes.Hi <= 0)) {
			return t
		}
		step = math.Copysign(max(math.Abs(step)*growth, libraryError), step)
	}
	return end
}

// stationary returns a finite point near the minimum of a convex g on x, by Newton's method within a bracket.
func (g tilted) stationary(x Interval) float64 {
	// The ends are probed from just inside, where a kink or pole has the slope of this piece.
	lower, upper := math.Nextafter(x.Lo, x.Hi), math.Nextafter(x.Hi, x.Lo)
	if !math.IsInf(x.Lo, 0) && g.derivative(lower) >= 0 {
		return x.Lo
	}
	if !math.IsInf(x.Hi, 0) && g.derivative(upper) <= 0 {
		return x.Hi
	}
	t, lastStep := between(x.Lo, x.Hi), math.Inf(1)
	for range 2 * bisections {
		derivative := g.derivative(t)
		switch {
		case derivative == 0:
			return t
		case derivative > 0:
			x.Hi = t
		default:
			x.Lo = t
		}
		next := t - derivative/(g.sign*g.f.SecondDerivative(t))
		if step := math.Abs(next - t); !x.Contains(next) || !(step < lastStep/2) || (step == 0 && t == 0) {
			next = between(x.Lo, x.Hi)
		}
		if lastStep = math.Abs(next - t); lastStep <= newtonTolerance*math.Abs(t) {
			return next
		}
		t = next
	}
	return t
}

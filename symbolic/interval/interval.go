package interval

import "math"

// Interval is the set of reals from Lo to Hi. An end may be infinite. It is empty when Lo > Hi.
type Interval struct{ Lo, Hi float64 }

// Point returns the interval that holds only x.
func Point(x float64) Interval { return Interval{x, x} }

// Entire returns all the reals.
func Entire() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Empty returns the interval that holds nothing.
func Empty() Interval { return Interval{math.Inf(1), math.Inf(-1)} }

// AtLeast returns the reals from x up.
func AtLeast(x float64) Interval { return Interval{x, math.Inf(1)} }

// AtMost returns the reals up to x.
func AtMost(x float64) Interval { return Interval{math.Inf(-1), x} }

// IsFinite reports whether x is neither infinite nor NaN.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Width returns Hi - Lo, rounded to nearest.
func (a Interval) Width() float64 { return a.Hi - a.Lo }

// Mag returns the magnitude of a, which is the greatest absolute value in it.
func (a Interval) Mag() float64 { return max(-a.Lo, a.Hi) }

// Mid returns the middle of a bounded interval, rounded to nearest.
func (a Interval) Mid() float64 { return a.Lo/2 + a.Hi/2 }

// Clamp returns the point of a that is nearest to x.
func (a Interval) Clamp(x float64) float64 { return min(max(x, a.Lo), a.Hi) }

// IsEmpty reports whether a holds nothing.
func (a Interval) IsEmpty() bool { return a.Lo > a.Hi }

// IsBounded reports whether neither end is infinite.
func (a Interval) IsBounded() bool { return a.Lo >= -math.MaxFloat64 && a.Hi <= math.MaxFloat64 }

// Contains reports whether x lies in a.
func (a Interval) Contains(x float64) bool { return a.Lo <= x && x <= a.Hi }

// Intersect returns what a and b share.
func (a Interval) Intersect(b Interval) Interval {
	if b.Lo > a.Lo {
		a.Lo = b.Lo
	}
	if b.Hi < a.Hi {
		a.Hi = b.Hi
	}
	if a.IsEmpty() {
		return Empty()
	}
	return a
}

// Hull returns the least interval that holds a and b.
func (a Interval) Hull(b Interval) Interval {
	switch {
	case a.IsEmpty():
		return b
	case b.IsEmpty():
		return a
	}
	return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)}
}

// Neg returns -a.
func (a Interval) Neg() Interval { return Interval{0 - a.Hi, 0 - a.Lo} }

// Abs returns the absolute values of a.
func (a Interval) Abs() Interval {
	switch {
	case a.Lo >= 0 || a.IsEmpty():
		return a
	case a.Hi <= 0:
		return a.Neg()
	}
	return Interval{0, max(-a.Lo, a.Hi)}
}

// Add returns a + b.
func (a Interval) Add(b Interval) Interval {
	if a.IsEmpty() || b.IsEmpty() {
		return Empty()
	}
	return Interval{AddDown(a.Lo, b.Lo), AddUp(a.Hi, b.Hi)}
}

// Sub returns a - b.
func (a Interval) Sub(b Interval) Interval { return a.Add(b.Neg()) }

// Scale returns c*a.
func (a Interval) Scale(c float64) Interval {
	switch {
	case a.IsEmpty():
		return Empty()
	case c < 0:
		return Interval{MulDown(c, a.Hi), MulUp(c, a.Lo)}
	}
	return Interval{MulDown(c, a.Lo), MulUp(c, a.Hi)}
}

// Mul returns a*b.
func (a Interval) Mul(b Interval) Interval {
	if a.IsEmpty() || b.IsEmpty() {
		return Empty()
	}
	if a.Hi <= 0 {
		a, b = a.Neg(), b.Neg()
	}
	switch {
	case a.Lo >= 0 && b.Lo >= 0:
		return Interval{MulDown(a.Lo, b.Lo), MulUp(a.Hi, b.Hi)}
	case a.Lo >= 0 && b.Hi <= 0:
		return Interval{MulDown(a.Hi, b.Lo), MulUp(a.Lo, b.Hi)}
	case a.Lo >= 0:
		return Interval{MulDown(a.Hi, b.Lo), MulUp(a.Hi, b.Hi)}
	}
	return Interval{min(MulDown(a.Lo, b.Hi), MulDown(a.Hi, b.Lo)), max(MulUp(a.Lo, b.Lo), MulUp(a.Hi, b.Hi))}
}

// Div encloses s/t for s in a and nonzero t in b. It is empty when b holds only zero. To solve t*u = s for u,
// first rule out that a and b both hold zero, since then any u will do.
func (a Interval) Div(b Interval) Interval {
	switch {
	case a.IsEmpty() || b.IsEmpty() || b == Interval{}:
		return Empty()
	case a == Interval{}:
		return a
	case b.Lo < 0 && b.Hi > 0:
		return Entire()
	case b.Hi <= 0:
		a, b = a.Neg(), b.Neg()
	}
	b.Lo = math.Abs(b.Lo) // -0 would flip the sign of an infinite quotient
	switch {
	case a.Lo >= 0:
		return Interval{DivDown(a.Lo, b.Hi), DivUp(a.Hi, b.Lo)}
	case a.Hi <= 0:
		return Interval{DivDown(a.Lo, b.Lo), DivUp(a.Hi, b.Hi)}
	}
	return Interval{DivDown(a.Lo, b.Lo), DivUp(a.Hi, b.Lo)}
}

// Inv encloses 1/t for nonzero t in a.
func (a Interval) Inv() Interval { return Point(1).Div(a) }

// PowInt encloses t^n for t in a, where t is nonzero if n is negative. t^0 is 1.
func (a Interval) PowInt(n int) Interval {
	switch {
	case a.IsEmpty():
		return Empty()
	case n == 0:
		return Point(1)
	case n < 0:
		return a.raise(uint(-n)).Inv()
	}
	return a.raise(uint(n))
}

func (a Interval) raise(n uint) Interval {
	if n%2 == 0 {
		a = a.Abs()
	}
	switch {
	case a.Lo >= 0:
		return Interval{power(a.Lo, n, MulDown), power(a.Hi, n, MulUp)}
	case a.Hi <= 0:
		return a.Neg().raise(n).Neg()
	}
	return Interval{-power(-a.Lo, n, MulUp), power(a.Hi, n, MulUp)}
}

// Sqrt encloses the square roots of the nonnegative part of a.
func (a Interval) Sqrt() Interval {
	if a.IsEmpty() || a.Hi < 0 {
		return Empty()
	}
	lower, _ := root(max(a.Lo, 0))
	_, upper := root(a.Hi)
	return Interval{lower, upper}
}

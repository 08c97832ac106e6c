package symbolic

import (
	"math"

	"github.com/grcfind/grcfind/symbolic/interval"
)

const (
	// envelopeTolerance is the relative depth to which f may dip under a line that still counts as its envelope.
	envelopeTolerance = 1e-11
	// envelopeRounds bounds the exchanges of a chord's ends, which converge quadratically.
	envelopeRounds = 30
	// inset is the share of the interval by which a point moves away from a vertical tangent.
	inset = 1e-3
)

// EnvelopeSlope returns the slope at the point at of the convex envelope of f over x, or of the concave envelope
// if above is set. Where the envelope is vertical, the slope is taken a little inside. It fails if it finds no
// line on that side of f. The slope is approximate: [Support] gives the intercept that makes the line valid.
func EnvelopeSlope(f Function, x Interval, at float64, above bool) (slope float64, ok bool) {
	x = x.Intersect(f.Domain())
	at = min(max(at, x.Lo), x.Hi)
	if x.IsEmpty() || !interval.IsFinite(at) {
		return 0, false
	}
	if x.Lo == x.Hi {
		return 0, f.Defined(x)
	}
	if !interval.IsFinite(f.Derivative(at)) {
		step := inset * min(x.Hi-x.Lo, 1)
		if at+step > x.Hi {
			step = -step
		}
		at += step
	}
	g := tilted{f: f, sign: 1, slope: f.Derivative(at)}
	if above {
		g.sign = -1
	}
	if curvature, until := f.Shape(x); until == x.Hi {
		if curvature == Curvature(g.sign) {
			return g.slope, interval.IsFinite(g.slope)
		}
		if slope := chordSlope(f, x); curvature != Indefinite && x.IsBounded() && interval.IsFinite(slope) {
			return slope, true
		}
	}
	if slope, ok := g.envelope(x, at); ok {
		return slope, true
	}
	return g.asymptote(x)
}

func chordSlope(f Function, x Interval) float64 {
	return (f.Value(x.Hi) - f.Value(x.Lo)) / (x.Hi - x.Lo)
}

// envelope tries the tangent at the point, and then chords across it: while f dips under the chord, the deepest
// point replaces the end on its side.
func (g tilted) envelope(x Interval, at float64) (slope float64, ok bool) {
	chord, touch := x, at
	if math.IsInf(x.Lo, 0) {
		chord.Lo = at - 1 - math.Abs(at)
	}
	if math.IsInf(x.Hi, 0) {
		chord.Hi = at + 1 + math.Abs(at)
	}
	for round := 0; round < envelopeRounds && interval.IsFinite(g.slope); round++ {
		bound, where := g.least(x)
		value, line := g.f.Value(touch), g.slope*touch
		if ok = interval.IsFinite(bound); ok {
			slope = g.slope
			if g.sign*(value-line)-bound <= envelopeTolerance*(math.Abs(value)+math.Abs(line)+math.Abs(bound)) {
				break
			}
		}
		switch {
		case round == 0:
		case !ok || where == chord.Lo || where == chord.Hi:
			return slope, ok
		case where < at || (where == at && at > chord.Lo):
			chord.Lo = where
		default:
			chord.Hi = where
		}
		g.slope, touch = chordSlope(g.f, chord), chord.Lo
	}
	return slope, ok
}

// asymptote tries the slopes that f can approach at an infinite end.
func (g tilted) asymptote(x Interval) (slope float64, ok bool) {
	slopes := g.f.Slopes(x)
	if values := g.signed(g.f.Range(x)); interval.IsFinite(values.Lo) {
		return 0, true
	}
	for _, g.slope = range [...]float64{slopes.Lo, slopes.Hi} {
		if !interval.IsFinite(g.slope) {
			continue
		}
		if bound, _ := g.least(x); interval.IsFinite(bound) {
			return g.slope, true
		}
	}
	return 0, false
}

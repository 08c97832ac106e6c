package proof

import (
	"errors"
	"slices"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Taylor bounds any function f of one argument. Args are f(p), a linear p and a constant m. It gives f(p) - m >= 0, if
// f >= m on the range of p. With a fourth argument q, it gives
//
//	f(q) - f(p) - f'(p)*(q - p) - m*(q - p)^2/2 >= 0
//
// if the second derivative of f is at least m on the hull of the ranges of p and q. A fifth argument, such as a number,
// takes the place of p there.
const Taylor Kind = "taylor"

// mostPieces limits the bisection of a range.
const mostPieces = 4000

func (c *checker) checkTaylor() error {
	if err := c.requireCounts(0, min(5, max(3, len(c.Args)))); err != nil {
		return err
	}
	p := c.Args[1]
	f, known := c.ring.Along(c.Args[0], p)
	if len(c.Args) == 5 {
		p = c.Args[4]
	}
	least, constant := c.Args[2].AsConstant()
	if !known || !constant {
		return errors.New("it takes a function of a linear form, that form and a number")
	}
	span := c.polyRange(p)
	atP, ok := f.At(p)
	bounded, claim := f, atP.Shift(least.Neg())
	if len(c.Args) > 3 {
		q := c.Args[3]
		span = span.Hull(c.polyRange(q))
		slope, curvature, smooth := derivatives(f, span)
		if !smooth {
			return errors.New("the function is not shown to be smooth between the two points")
		}
		atQ, okAtQ := f.At(q)
		slopeAtP, okSlope := slope.At(p)
		step := q.Sub(p)
		if ok = ok && okAtQ && okSlope && (len(slopeAtP)+len(step))*len(step) <= maxTerms; ok {
			bounded = curvature
			claim = atQ.Sub(atP).Sub(c.ring.Mul(step, slopeAtP.AddScaled(least.Quo(symbolic.Int(2)), step)))
		}
	}
	if !ok || !c.ring.IsWritable(claim) {
		return errTooLarge
	}
	enough := model.At(least).Above()
	exact, isNumber := bounded.Poly.AsConstant()
	holds := isNumber && exact.Cmp(least) >= 0 || bounded.Least(span, enough, 0, mostPieces) >= enough
	if !holds || !f.Defined(span) {
		return errors.New("the range does not give the bound")
	}
	c.Claim = Nonnegative(claim)
	return c.requireDefined(claim)
}

// derivatives returns the first two of f, if the first is continuous on a span, and the second exists there at all but
// finitely many points. Those are where a linear base is zero, as in x^1.5.
func derivatives(f symbolic.Univariate, span interval.Interval) (slope, curvature symbolic.Univariate, ok bool) {
	if slope, ok = f.Derivative(); !ok || !slope.Defined(span) {
		return slope, curvature, false
	}
	curvature, ok = slope.Derivative()
	return slope, curvature, ok && !slices.ContainsFunc(f.Ring.Atoms(curvature.Poly), func(atom symbolic.Atom) bool {
		args := f.Ring.Info(atom).Args
		if len(args) == 1 && f.Ring.IsLinear(args[0]) && f.Ring.PolyDegree(args[0]) == 1 {
			return false
		}
		return !f.With(f.Ring.PolyOf(atom)).Defined(span)
	})
}

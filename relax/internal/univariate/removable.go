package univariate

import (
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// quotient holds the n-th derivatives of u and v, where the function is u/v, and both vanish at a point with their
// first n - 1 derivatives.
type quotient struct {
	above, below program
	at           span
}

// enclose bounds u/v by Cauchy's mean value theorem: it equals the quotient of the n-th derivatives at some point
// between x and the common zero.
func (q *quotient) enclose(x span) span {
	if q != nil {
		x = x.Hull(q.at)
		above, smoothAbove := q.above.enclose(x)
		below, smoothBelow := q.below.enclose(x)
		areFinite := !above.IsEmpty() && above.IsBounded() && !below.IsEmpty() && below.IsBounded()
		if smoothAbove && smoothBelow && areFinite && !below.Contains(0) {
			return above.Div(below)
		}
	}
	return interval.Entire()
}

// removableSingularity looks for one where a line inside the expression is 0 or 1.
func (a *Algebra) removableSingularity(e Expr, domain span) *quotient {
	points := []symbolic.Rat{{}, one}
	for _, t := range e {
		for _, p := range t.powers {
			if constant, slope, ok := a.bases[p.base].arg.affine(); ok {
				points = append(points, constant.Neg().Quo(slope), one.Sub(constant).Quo(slope))
			}
		}
	}
	for _, x := range points {
		if !domain.Intersect(x.Interval()).IsEmpty() {
			if q := a.quotientAt(e, x); q != nil {
				return q
			}
		}
	}
	return nil
}

func (a *Algebra) quotientAt(e Expr, x symbolic.Rat) *quotient {
	const highestOrder = 4
	divisor := Constant(one)
	for _, t := range e {
		for _, p := range divisor.Times(Expr{t})[0].powers {
			if value, ok := a.baseAt(p.base, x); ok && value.IsZero() && p.exponent.Sign() < 0 {
				divisor = divisor.Times(single(p.base, p.exponent.Neg()))
			}
		}
	}
	above, below := e.Times(divisor), divisor
	for order := 0; order <= highestOrder; order++ {
		if value, known := a.exactAt(below, x); !known || !value.IsZero() {
			q := &quotient{a.compile(above), a.compile(below), x.Interval()}
			if order > 0 && q.above != nil && q.below != nil {
				return q
			}
			return nil
		}
		value, known := a.exactAt(above, x)
		nextAbove, hasAbove := a.derivative(above)
		nextBelow, hasBelow := a.derivative(below)
		if !known || !value.IsZero() || !hasAbove || !hasBelow {
			return nil
		}
		above, below = nextAbove, nextBelow
	}
	return nil
}

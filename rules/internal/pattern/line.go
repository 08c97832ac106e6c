package pattern

import (
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Line is a polynomial read as a curve, plus Slope times the curve's argument, plus a constant.
type Line struct {
	derive.Curve
	Slope symbolic.Rat
}

// AsLine reads p as one function, or one power, plus a line in its argument.
func AsLine(v *view.Forms, p symbolic.Poly) (Line, bool) {
	for _, t := range p {
		curve, ok := v.CurveOf(t)
		if !ok || !v.Budget.Spend(len(p)) {
			continue
		}
		rest, varying := p.Sub(symbolic.Poly{t}).Varying(), curve.Argument.Varying()
		if slope, ok := rest.Ratio(varying); ok || len(rest) == 0 && len(varying) > 0 {
			return Line{curve, slope}, true
		}
	}
	return Line{}, false
}

// tightRange is Range, but nearly exact for a function plus a line in its argument.
func tightRange(v *view.Forms, p symbolic.Poly) interval.Interval {
	const supportCost = 200
	line, ok := AsLine(v, p)
	if !ok || line.Slope.IsZero() || !v.Budget.Spend(supportCost) {
		return v.Range(p)
	}
	offset := p.Sub(line.Argument.Scale(line.Slope)).Coef(symbolic.One)
	values := symbolic.Support(line.Function, line.Slope.Neg().Quo(line.Term.Coef).Float(), v.Range(line.Argument))
	return values.Mul(line.Term.Coef.Interval()).Add(offset.Interval())
}

package view

import (
	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// Line is a polynomial read as Term + Slope*Argument + a constant, where Term is a multiple of a function of Argument.
type Line struct {
	Term     symbolic.Term
	Slope    symbolic.Rat
	Argument symbolic.Poly
	Function symbolic.Function
}

// AsLine reads p as one function, or one power, plus a line in its argument.
func (v *View) AsLine(p symbolic.Poly) (Line, bool) {
	for _, t := range p {
		factors := v.Ring.Factors(t.Mono)
		if len(factors) != 1 || !v.Budget.Spend(len(p)) {
			continue
		}
		line := Line{Term: t, Argument: v.Ring.PolyOf(factors[0].Atom)}
		if info := v.Ring.Info(factors[0].Atom); factors[0].Power > 1 {
			line.Function = symbolic.Power(symbolic.Int(int64(factors[0].Power)))
		} else if f, known := info.Function(); known {
			line.Function, line.Argument = f, info.Args[0]
		} else {
			continue
		}
		_, rest := p.Sub(symbolic.Poly{t}).Split()
		if _, varying := line.Argument.Split(); len(varying) > 0 && (len(rest) == 0 || rest.Monic().Equal(varying.Monic())) {
			line.Slope = rest.Lead().Quo(varying.Lead())
			return line, true
		}
	}
	return Line{}, false
}

// supportCost is the work of bounding a function less a line.
const supportCost = 200

// TightRange is Range, but nearly exact for a function plus a line in its argument.
func (v *View) TightRange(p symbolic.Poly) interval.Interval {
	line, ok := v.AsLine(p)
	if !ok || line.Slope.IsZero() || !v.Budget.Spend(supportCost) {
		return v.Range(p)
	}
	offset := p.Sub(line.Argument.Scale(line.Slope)).Coef(symbolic.One)
	values := symbolic.Support(line.Function, line.Slope.Neg().Quo(line.Term.Coef).Float(), v.Range(line.Argument))
	return values.Mul(line.Term.Coef.Interval()).Add(offset.Interval())
}

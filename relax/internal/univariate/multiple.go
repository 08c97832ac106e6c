package univariate

import (
	"slices"

	"github.com/grcfind/grcfind/symbolic"
)

// KeyUpToFactor is equal for expressions that are, term by term, multiples of each other, so that they can share one
// analysis. Their ratio is that of their leads. The expression must not be zero.
func (a *Algebra) KeyUpToFactor(e Expr) (key string, lead symbolic.Rat) {
	monic := slices.Clone(e)
	for i := range monic {
		t := &monic[i]
		t.powers = slices.Clone(t.powers)
		for k, p := range t.powers {
			if b := a.bases[p.base]; b.name == "" && len(b.arg) > 1 && p.exponent.IsOne() { // a sum may hold the factor
				t.coef = t.coef.Mul(b.arg[0].coef)
				t.powers[k].base = a.intern("", b.arg.Times(Constant(b.arg[0].coef.Inv())))
			}
		}
		slices.SortFunc(t.powers, comparePowers)
		if i == 0 {
			lead = t.coef
		}
		t.coef = t.coef.Quo(lead)
	}
	return monic.Key(), lead
}

// multiple is a function times a number that is not zero.
type multiple struct {
	*Function
	factor span
}

// Times returns k*f. The number k must not be zero.
func (f *Function) Times(k symbolic.Rat) symbolic.Function {
	if k.IsOne() {
		return f
	}
	return multiple{f, k.Interval()}
}

func (m multiple) Value(x float64) float64      { return m.factor.Lo * m.Function.Value(x) }
func (m multiple) Derivative(x float64) float64 { return m.factor.Lo * m.Function.Derivative(x) }
func (m multiple) Range(x span) span            { return m.factor.Mul(m.Function.Range(x)) }
func (m multiple) Slopes(x span) span           { return m.factor.Mul(m.Function.Slopes(x)) }
func (m multiple) Reverse(y, x span) span       { return m.Function.Reverse(y.Div(m.factor), x) }

func (m multiple) SecondDerivative(x float64) float64 {
	return m.factor.Lo * m.Function.SecondDerivative(x)
}

func (m multiple) Shape(x span) (symbolic.Curvature, float64) {
	bend, until := m.Function.Shape(x)
	if m.factor.Lo < 0 {
		bend = -bend
	}
	return bend, until
}

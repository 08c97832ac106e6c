package principles

import (
	"math"

	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// quadraticCone returns flow^2 <= power*size for the law flow == size*effort, with the variables that it needs.
func (e *element) quadraticCone(v *view.View, work derive.Definition) []proof.Fact {
	r := v.Ring
	flow, size := v.DefineAfter("flow", e.namesake(v), e.flow), v.DefineAfter("size", e.namesake(v), e.size)
	v.AtLeastZero(size.Variable, size.Lemma)
	square := derive.Square(r, e.effort).Times(r, e.size)
	sign := v.AtLeastZero(work.Variable, work.Lemma, e.law.Times(r, e.effort), square)
	cone := v.AtLeastZero(r.Mul(work.Variable, size.Variable).Sub(r.Mul(flow.Variable, flow.Variable)),
		size.Times(r, work.Variable), work.Times(r, e.size), e.law.Times(r, e.flow.Neg()),
		flow.Times(r, flow.Variable.Add(e.flow).Neg()))
	facts := []proof.Fact{sign, flow.Fact, size.Fact, cone}
	// The tangents at the ends of the effort's range spare an LP many rounds in which its bound would not move.
	efforts := v.Ledger.Range(e.effort)
	for _, end := range []float64{efforts.Lo, efforts.Hi} {
		if end != 0 && math.Abs(end) < propagation.HugeBound {
			touch := symbolic.Rounded(end, slopeDigits)
			facts = append(facts, v.Show(cancel.Normalised(v.Prover, derive.Sum(
				derive.Square(r, e.effort.Shift(touch.Neg())).Times(r, e.size), work.Lemma,
				e.law.Times(r, e.effort.Shift(touch.Add(touch).Neg())),
			))))
		}
	}
	return facts
}

// madeExact turns a limit into a law, with a variable for the size at which it would bind: flow/curve(effort). It
// returns the row between the two sizes, or zero if that size might be negative.
func (e *element) madeExact(v *view.View) proof.Fact {
	curve := at(e.curve, e.effort)
	sign := plusOne
	if v.Ledger.Range(curve).Hi < 0 {
		sign = minusOne
	}
	if sign.Sign() > 0 && v.Ledger.Range(e.flow).Lo < 0 {
		return 0
	}
	size, divisor := v.Define(v.NameAfter("size", e.namesake(v)), e.flow, curve), curve.Scale(sign)
	claim := proof.Nonnegative(e.size.Sub(size.Variable).Scale(sign))
	limit := v.ShowDivided(claim, divisor, e.law.Sub(size.Lemma))
	if sign.Sign() > 0 {
		v.ShowDivided(proof.Nonnegative(size.Variable), divisor, size.Lemma)
	} else {
		v.AtLeastZero(size.Variable, v.Known(limit))
	}
	e.size, e.law = size.Variable, size.Neg()
	return limit
}

// cones returns the envelopes of the power, from both sides, over the flow and the size.
func (e *element) cones(v *view.View, work derive.Definition) (cones []*cone) {
	r := v.Ring
	for _, sign := range signs {
		c := &cone{
			x: e.flow, y: work.Variable.Scale(sign), scale: e.size, span: v.Ledger.Range(e.effort),
			across: e.curve, up: e.curve.With(r.Mul(placeholder(e.curve), e.curve.Poly).Scale(sign)),
		}
		c.prove = func(slope symbolic.Rat, tilted symbolic.Univariate) proof.Fact {
			line, _ := lowerBound(v.Prover, tilted, e.effort)
			byLaw := e.law.Times(r, e.effort.Scale(sign))
			row := derive.Sum(v.Known(line).Times(r, e.size), work.Scale(sign), byLaw, e.law.Scale(slope.Neg()))
			return v.Show(cancel.Normalised(v.Prover, row))
		}
		cones = append(cones, c)
	}
	return cones
}

func (e *element) namesake(v *view.View) symbolic.Atom {
	if (!e.isNamed() || len(e.flow.Varying()) == 0) && len(v.Ring.Variables(e.size)) > 0 {
		return v.Ring.Variables(e.size)[0]
	}
	return v.Ring.Variables(e.flow)[0]
}

func (e *element) name(v *view.View) string {
	flow, effort := e.flow, e.effort.Varying().Monic()
	if len(flow) == 1 {
		flow = flow.Monic()
	}
	return proposal.Text(v, flow) + " times " + proposal.Text(v, effort)
}

func (e *element) describe(v *view.View) string {
	return proposal.Say(v, "By its own law, %s is the square of the first over %v, which is convex.", e.name(v), e.size)
}

// lawSign returns the sign with which the definition of the power cancels flow times effort in the law times the
// effort.
func (e *element) lawSign() symbolic.Rat {
	if e.law.Inequality {
		return minusOne
	}
	return plusOne
}

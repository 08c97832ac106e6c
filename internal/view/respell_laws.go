package view

import (
	"cmp"
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// longestLaw is the most terms in a row that is restated as a pipe's law.
const longestLaw = 5

// solveLaws makes each pipe's law give the drop from the flow and the size. The model may give the flow from the drop,
// or have a variable for the resistance or the velocity.
func solveLaws(_ context.Context, v *View) *View {
	rows := slices.Clone(v.Rows)
	for i, f := range rows {
		if row := v.Poly(f); len(row) <= longestLaw && !v.Ring.IsLinear(row) {
			rows[i] = cmp.Or(v.plainLaw(f), f)
		}
	}
	return v.With(rows)
}

func (v *View) plainLaw(f proof.Fact) proof.Fact {
	if len(v.Poly(f)) == 2 {
		for _, side := range v.Directions(f) {
			if plus, minus := side.Poly.Sides(); len(minus) == 1 && v.IsFlow(minus[0].Mono) &&
				v.IsBalanced(v.Ring.FirstAtom(minus[0].Mono)) {
				return v.solvedForDrop(side, plus, minus)
			}
		}
	}
	for i := range v.Poly(f) {
		term := v.Poly(f)[i : i+1]
		if !v.HoldsPower(term[0].Mono) {
			continue
		}
		variables := v.Ring.Variables(term)
		if len(variables) < 2 || v.Ring.Degree(term[0].Mono) < 3 && v.IsPolynomial(term) {
			continue
		}
		at := slices.IndexFunc(variables, func(x symbolic.Atom) bool {
			return (v.IsBalanced(x) || v.isVelocity(x)) && v.IsSteepIn(term[0].Mono, x)
		})
		if at < 0 {
			continue
		}
		if steep := variables[at]; !v.IsBalanced(steep) {
			variables = []symbolic.Atom{steep}
		}
		for _, x := range variables {
			if g := v.monomialRow(x); !v.IsBalanced(x) && g != 0 && g != f {
				return v.Replaced(f, x, v.solvedFor(x, g))
			}
		}
	}
	return 0
}

// monomialRow returns a nonlinear equality of two terms, of which one has the variable as a plain factor.
func (v *View) monomialRow(x symbolic.Atom) proof.Fact {
	for _, f := range v.RowsWith(x) {
		if claim := v.Ledger.Claim(f); claim.Equality && len(claim.Poly) == 2 && !v.Ring.IsLinear(claim.Poly) &&
			v.placeOf(x, claim.Poly) >= 0 {
			return f
		}
	}
	return 0
}

// placeOf returns the term, of two, that is the variable times something positive, if the row holds it nowhere else.
func (v *View) placeOf(x symbolic.Atom, row symbolic.Poly) int {
	for i, t := range row {
		rest, divides := v.Ring.DivMono(t.Mono, v.Ring.MonoOf(x))
		if divides && !v.Mentions(rest, x) && !v.Mentions(row[1-i].Mono, x) && v.Ledger.Range(rest.Term()).Lo > 0 {
			return i
		}
	}
	return -1
}

// isVelocity reports whether a variable times a size is a flow.
func (v *View) isVelocity(x symbolic.Atom) bool {
	f := v.monomialRow(x)
	if f == 0 {
		return false
	}
	flow := v.Poly(f)[1-v.placeOf(x, v.Poly(f))].Mono
	return v.Ring.IsVariable(flow) && v.IsBalanced(v.Ring.FirstAtom(flow))
}

// solvedFor divides a monomialRow by what multiplies the variable.
func (v *View) solvedFor(x symbolic.Atom, f proof.Fact) proof.Fact {
	t := v.Poly(f)[v.placeOf(x, v.Poly(f))]
	size, _ := v.Ring.DivMono(t.Mono, v.Ring.MonoOf(x))
	row, _ := v.Divided(v.Known(f), size, v.Ring.PolyOf(x).Scale(t.Coef))
	return v.TryShow(row) // without it, the law stays as it is
}

// solvedForDrop turns size*drop^e >= flow, for an e below 1, into drop >= (flow/size)^(1/e).
func (v *View) solvedForDrop(row derive.Lemma, carried, flow symbolic.Poly) proof.Fact {
	for _, f := range v.Ring.Factors(carried[0].Mono) {
		info := *v.Ring.Info(f.Atom)
		if info.Kind != symbolic.PowerAtom || f.Power > 1 || info.Exponent.Sign() <= 0 || info.Exponent.Cmp(plusOne) >= 0 {
			continue
		}
		drop, n := info.Args[0], info.Exponent.Inv()
		size, _ := v.Ring.DivMono(carried[0].Mono, v.Ring.MonoOf(f.Atom))
		if plus, minus := drop.Sides(); len(drop) > 3 || len(plus) == 0 || len(minus) == 0 ||
			!(v.Ledger.Range(size.Term()).Lo > 0) {
			continue
		}
		loss := v.Ring.Power(flow.Monic(), n)
		for _, factor := range v.Ring.PowersOf(size.Term()).Factors {
			loss = v.Ring.Mul(loss, v.Ring.Power(factor.Base, factor.Exponent.Mul(n).Neg()))
		}
		estimate := []symbolic.Poly{v.Ring.PolyOf(f.Atom), nil, unity} // the root is defined
		if sign := v.Try(proof.Step{Kind: proof.Estimate, Claim: proof.Nonnegative(drop), Args: estimate}); sign != 0 {
			v.Ledger.Remember(sign)
			row.Inequality = true
			return v.ProveBest(derive.Means{
				Terms: []symbolic.Poly{drop}, Weights: []symbolic.Rat{plusOne},
				Product:     loss,
				Comparisons: []derive.Comparison{{Lemma: row, Lesser: flow, Power: n}},
			})
		}
	}
	return 0
}

// Smoothing is a factor (c*q^2 + epsilon)^Exponent, which stands for a power of abs(q).
type Smoothing struct {
	Atom     symbolic.Atom
	Square   symbolic.Poly
	Exponent symbolic.Rat
}

// SmoothingIn returns the factor of a monomial that smooths a flow's magnitude.
func (v *View) SmoothingIn(m symbolic.Mono, flow symbolic.Atom) (Smoothing, bool) {
	for _, f := range v.Ring.Factors(m) {
		if info := *v.Ring.Info(f.Atom); info.Kind == symbolic.PowerAtom && f.Power == 1 && info.Exponent.Sign() > 0 {
			epsilon, square := info.Args[0].Split()
			if c, ok := square.Ratio(v.Ring.Power(v.Ring.PolyOf(flow), symbolic.Int(2))); ok && c.Sign() > 0 &&
				epsilon.Sign() > 0 {
				return Smoothing{f.Atom, square, info.Exponent}, true
			}
		}
	}
	return Smoothing{}, false
}

// Steepness returns the power of a flow's magnitude in a monomial.
func (v *View) Steepness(m symbolic.Mono, flow symbolic.Atom) symbolic.Rat {
	smoothing, _ := v.SmoothingIn(m, flow)
	return v.Ring.PowersOf(m.Term()).Exponent(v.Ring.PolyOf(flow)).Add(smoothing.Exponent).Add(smoothing.Exponent)
}

// HoldsPower reports whether a monomial has a power or a magnitude among its factors. No other can be steep.
func (v *View) HoldsPower(m symbolic.Mono) bool {
	return slices.ContainsFunc(v.Ring.Factors(m), func(f symbolic.Factor) bool {
		info := v.Ring.Info(f.Atom)
		return f.Power > 1 || info.Kind == symbolic.PowerAtom || info.Name == "abs"
	})
}

// IsSteepIn reports whether a monomial holds a flow's magnitude to a power above 1.
func (v *View) IsSteepIn(m symbolic.Mono, flow symbolic.Atom) bool {
	return v.HoldsPower(m) && v.Mentions(m, flow) && v.Steepness(m, flow).Cmp(plusOne) > 0
}

// Divided returns the row size*drop - loss, divided by the size. It fails unless each of the size's factors is
// positive.
func (v *View) Divided(row derive.Lemma, size symbolic.Mono, drop symbolic.Poly) (derive.Lemma, bool) {
	for _, f := range v.Ring.Factors(size) {
		base, power := v.Ring.PolyOf(f.Atom), symbolic.Int(int64(f.Power))
		if !(v.Ledger.Range(base).Lo > 0) {
			return row, false
		}
		size, _ = v.Ring.DivMono(size, v.Ring.Monomial([]symbolic.Factor{f}))
		cancels := v.Cancels(base, power).Times(v.Ring, v.Ring.Mul(size.Term(), drop))
		row = row.Times(v.Ring, v.Ring.Power(base, power.Neg())).Sub(cancels)
	}
	return row, true
}

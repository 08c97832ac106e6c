package principles

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/symbolic"
)

// addFunction adds both sides of Taylor's theorem for a weight g(point). One without a known antiderivative is replaced
// by a parabola and its error.
func (p *period) addFunction(g symbolic.Univariate, point, weight symbolic.Poly) {
	r, span := p.Ring, p.Ledger.Range(p.now).Hull(p.Ledger.Range(p.other))
	potential, integrable := antiderivative(g, span.Clamp(0))
	near := g
	if !integrable {
		if near, integrable = interpolant(g, span, 2); !integrable || !span.IsBounded() {
			return
		}
		potential, _ = antiderivative(near, 0)
	}
	for _, sign := range signs {
		// sign*(G(now) - G(other) - g(point)*(now - other)) is the sum of two distances from the tangent at the point.
		var row derive.Lemma
		var curvature symbolic.Rat
		for i, end := range [2]symbolic.Poly{p.now, p.other} {
			if end.Equal(point) {
				continue
			}
			distance, bound, ok := p.aboveTangent(potential.With(potential.Poly.Scale(sign.Mul(signs[i]))), point, end)
			if !ok {
				row = derive.Lemma{}
				break
			}
			share, _ := end.Sub(point).Ratio(p.now.Sub(p.other))
			row, curvature = row.Add(distance), curvature.Add(bound.Mul(share).Mul(share).Mul(half))
		}
		if len(row.Terms) == 0 {
			continue
		}
		row = row.Plus(curvature.Neg(), p.inChange(g.With(r.Power(placeholder(g), symbolic.Int(2)))))
		row = row.Plus(sign, p.scaled.Times(r, at(near, point)).Add(p.inMean(at(near, point))))
		if !near.Poly.Equal(g.Poly) {
			row = row.Add(p.errorOf(g.With(g.Poly.Sub(near.Poly)), point, sign))
		}
		p.add(p.inOwnTerms(p.withEntropies(row), weight))
	}
}

// aboveTangent proves G(end) - G(point) - G'(point)*(end - point) >= bound*(end - point)^2/2.
func (p *period) aboveTangent(g symbolic.Univariate, point, end symbolic.Poly) (derive.Lemma, symbolic.Rat, bool) {
	slope, _ := g.Derivative()
	curvature, _ := slope.Derivative()
	bound, ok := least(curvature, p.Ledger.Range(point).Hull(p.Ledger.Range(end)))
	if !ok {
		return derive.Lemma{}, bound, false
	}
	fact := p.Try(taylor(at(g, point), point, symbolic.Constant(bound), end))
	return p.Known(fact), bound, fact != 0
}

// errorOf returns what turns sign*flow*parabola into sign*flow*weight, for each flow that the model weighs: the flow
// times a bound on the difference of the two.
func (p *period) errorOf(difference symbolic.Univariate, point symbolic.Poly, sign symbolic.Rat) (sum derive.Lemma) {
	for _, t := range p.scaled.Poly {
		lower := p.Ledger.Range(t.Mono.Term()).Lo
		if !derive.IsFinite(lower) ||
			!slices.ContainsFunc(p.weighings, func(w weighing) bool { return w.flow == t.Mono }) {
			continue
		}
		bound, _ := lowerBound(p.Prover, difference.With(difference.Poly.Scale(sign.Mul(t.Coef))), point)
		if bound != 0 {
			flow := t.Mono.Term().Shift(derive.RoundUp(symbolic.Exact(-min(lower, 0))))
			sum = sum.Add(p.Known(bound).Times(p.Ring, flow))
		}
	}
	return sum
}

// withEntropies writes (a*x + b)*log(a*x + b) as y*log(y), which solvers know to be convex.
func (p *period) withEntropies(row derive.Lemma) derive.Lemma {
	r := p.Ring
	for _, atom := range r.Atoms(row.Poly) {
		info := *r.Info(atom)
		if info.Name != "log" || len(info.Args[0].Varying()) != 1 || !r.IsLinear(info.Args[0]) ||
			r.IsVariable(info.Args[0][0].Mono) && info.Args[0][0].Coef.IsOne() {
			continue
		}
		argument := info.Args[0]
		level := argument.Varying()[0]
		coef := row.Poly.Coef(r.MulMono(level.Mono, r.MonoOf(atom))).Quo(level.Coef)
		if coef.IsZero() {
			continue
		}
		y, known := p.arguments[argument.Key()]
		if !known {
			y = p.Define(p.NameAfter("level", r.FirstAtom(level.Mono)), argument)
			p.arguments[argument.Key()] = y
			lowest := derive.RoundDown(symbolic.Exact(p.Ledger.Range(argument).Lo))
			p.AtLeastZero(y.Variable.Shift(lowest.Neg()), y.Lemma)
			p.group.Add(p.meaning, y.Fact)
		}
		entropy := r.Mul(y.Variable, r.Call("log", y.Variable))
		row = row.Plus(coef, p.Rewritten(entropy, y.Variable, y.Fact))
	}
	return row
}

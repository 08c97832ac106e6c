package laws

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// averager shows, from its expression alone, that a mean of two approaches is at most a multiple of their average.
// Chen's, Paterson's, the geometric and the logarithmic mean all touch the arithmetic one where the approaches are
// equal.
type averager struct {
	view.On
	whole *proof.Ledger
	// halves are multiples of the two approaches, each half of the average where they are equal.
	halves [2]symbolic.Poly
	// average is their sum, plus an epsilon that keeps it positive.
	average derive.Definition
	// limits holds the lemmas that the variables which stand for means are at most some expression.
	limits map[symbolic.Mono]derive.Lemma
}

// multiple returns the lemma c*average - p >= 0, with c.
func (a *averager) multiple(p symbolic.Poly) (symbolic.Rat, derive.Lemma, bool) {
	line, ok := a.line(p)
	if !ok {
		return symbolic.Rat{}, line, false
	}
	bound := line.Poly.Add(p)
	own := bound.Coef(a.average.Variable[0].Mono)
	constant, rest := bound.AddScaled(own.Neg(), a.average.Variable).Split()
	perHalf := func(i int) symbolic.Rat { return rest.Coef(a.halves[i][0].Mono).Quo(a.halves[i].Lead()) }
	c := slices.MaxFunc([]symbolic.Rat{perHalf(0), perHalf(1), {}}, symbolic.Rat.Cmp)
	c = derive.RoundUp(c.Add(own).Add(a.perLeast(constant, 1))).Sub(own)
	line = line.Plus(c, a.average.Lemma)
	line.Poly = a.average.Variable.Scale(c.Add(own)).Sub(p)
	return c.Add(own), line, true
}

// perLeast returns a multiple of a power of the average that is at least a constant.
func (a *averager) perLeast(constant symbolic.Rat, degree int) symbolic.Rat {
	if constant.Sign() <= 0 {
		return symbolic.Rat{}
	}
	return derive.Near((1 + derive.Slack) * constant.Float() / a.Ledger.Range(a.average.Value).PowInt(degree).Lo)
}

// line returns a lemma that p is at most something linear in the approaches and the average.
func (a *averager) line(p symbolic.Poly) (sum derive.Lemma, ok bool) {
	for len(p) > 0 {
		t, part := p[len(p)-1], derive.Lemma{}
		taken, own := p[len(p)-1:], t.Mono.Term()
		if limit, isMean := a.limits[t.Mono]; isMean {
			part, ok = a.line(limit.Poly.Add(own))
			part, ok = derive.Sum(part, limit).Scale(t.Coef), ok && t.Coef.Sign() > 0
		} else if a.Ring.IsLinear(own) {
			ok = t.Mono == symbolic.One || t.Mono == a.halves[0][0].Mono || t.Mono == a.halves[1][0].Mono
		} else if logarithm, divisor := a.logarithmIn(t.Mono); logarithm != nil {
			taken, part, ok = a.logarithmicMean(p, logarithm, divisor)
		} else {
			part, ok = a.geometricMean(taken)
		}
		if !ok {
			return sum, false
		}
		sum, p = derive.Sum(sum, part), p.Sub(taken)
	}
	return sum, true
}

// logarithmIn returns the logarithms that a monomial is divided by, and that factor.
func (a *averager) logarithmIn(m symbolic.Mono) (logarithm symbolic.Poly, divisor symbolic.Mono) {
	for _, f := range a.Ring.Factors(m) {
		if info := a.Ring.Info(f.Atom); f.Power == 1 && info.Exponent.Equal(minusOne) && len(info.Args[0]) <= 2 &&
			!slices.ContainsFunc(info.Args[0], func(t symbolic.Term) bool { return a.logArgument(t.Mono) == nil }) {
			return info.Args[0], a.Ring.MonoOf(f.Atom)
		}
	}
	return nil, 0
}

func (a *averager) logArgument(m symbolic.Mono) symbolic.Poly {
	if atom, ok := a.Ring.AtomOf(m); ok && a.Ring.Info(atom).Name == "log" {
		return a.Ring.Info(atom).Args[0]
	}
	return nil
}

// logarithmicMean bounds the terms of p that hold the divisor. They must be a multiple of exactly (x - y)/log(x/y).
// With a small number added to one y and not the other, the quotient has a pole, and no line lies above it.
func (a *averager) logarithmicMean(
	p, logarithm symbolic.Poly, divisor symbolic.Mono,
) (taken symbolic.Poly, bound derive.Lemma, ok bool) {
	x, y := a.logArgument(logarithm[0].Mono), unity
	if len(logarithm) == 2 {
		y = a.logArgument(logarithm[1].Mono)
	} else {
		for _, f := range a.Ring.Factors(x[0].Mono) {
			if info := *a.Ring.Info(f.Atom); info.Exponent.Equal(minusOne) {
				x, _ = a.Ring.Divide(x, a.Ring.MonoOf(f.Atom))
				y = info.Args[0]
				break
			}
		}
	}
	numerator, _ := a.Ring.Divide(p, divisor)
	c, ok := numerator.Ratio(x.Sub(y))
	if !ok || c.Sign() <= 0 || !a.Ring.IsLinear(numerator) {
		return nil, bound, false
	}
	fact, err := a.Ledger.Add(proof.Step{Kind: proof.LogMean, Args: []symbolic.Poly{x, y, logarithm}})
	if err != nil {
		return nil, bound, false
	}
	// Intervals do not see that the mean is positive, since its numerator and denominator can both be zero.
	if least := min(a.whole.Range(x).Lo, a.whole.Range(y).Lo); least > 0 {
		args := []symbolic.Poly{x, y, logarithm, symbolic.Constant(derive.Near((1 - derive.Slack) * least))}
		if positive, err := a.whole.Add(proof.Step{Kind: proof.LogMean, Args: args}); err == nil {
			a.whole.Remember(positive)
		}
	}
	return a.Ring.Mul(numerator, divisor.Term()), a.Known(fact).Scale(c), true
}

// geometricMean bounds a product of positive powers, of degree about 1 in all, by the arithmetic mean of its factors.
func (a *averager) geometricMean(term symbolic.Poly) (derive.Lemma, bool) {
	const mostExcess = 0.05 // of the degree
	product, degree := a.Ring.PowersOf(term), symbolic.Rat{}
	for _, f := range product.Factors {
		if degree = degree.Add(f.Exponent.Mul(a.degreeOf(f.Base))); f.Exponent.Sign() <= 0 || a.Ledger.Range(f.Base).Lo < 0 {
			return derive.Lemma{}, false
		}
	}
	if term.Lead().Sign() < 0 || degree.Sub(plusOne).Abs().Float() > mostExcess {
		return derive.Lemma{}, false
	}
	means := derive.Means{Product: term}
	for _, f := range product.Factors {
		weight, line := f.Exponent.Mul(a.degreeOf(f.Base)).Quo(degree), a.average.Variable
		if a.Ring.IsLinear(f.Base) {
			atAverage := a.atEquality(f.Base)
			if _, ok := a.line(f.Base); !ok || atAverage.Sign() <= 0 || a.limits[f.Base[len(f.Base)-1].Mono].Poly != nil {
				return derive.Lemma{}, false
			}
			line = f.Base.Scale(atAverage.Inv())
		} else if above := a.powerAbove(f.Base); above != 0 {
			means.Comparisons = append(means.Comparisons, derive.Comparison{
				Lemma: a.Known(above), Lesser: f.Base, Power: f.Exponent,
			})
		} else {
			return derive.Lemma{}, false
		}
		means.Terms, means.Weights = append(means.Terms, line.Scale(weight)), append(means.Weights, weight)
	}
	best := a.Known(a.ProveBest(means))
	return best.Monic(term[0].Mono).Scale(term.Lead().Neg()), best.Poly != nil
}

// degreeOf returns the degree of a form, whose terms may be powers with any exponent.
func (a *averager) degreeOf(p symbolic.Poly) (degree symbolic.Rat) {
	for _, f := range a.Ring.PowersOf(p[len(p)-1:]).Factors {
		degree = degree.Add(f.Exponent)
	}
	return degree
}

// powerMeanAbove shows that c*(a^e + b^e), for an e below 1, is at most a multiple of average^e. Each power lies below
// its tangent at the average, and the tangents' slopes are equal.
func (a *averager) powerMeanAbove(p symbolic.Poly, e symbolic.Rat) proof.Fact {
	average, lower := a.average.Variable, a.Ring.Power(a.average.Variable, e.Sub(plusOne))
	most := 0.0 // of a coefficient, where each approach is the average
	for i := range p {
		for _, h := range a.halves {
			if quotient := a.Ring.PowersOf(p[i:i+1]).Times(h.Scale(symbolic.Int(2)), e.Neg()); quotient.Exponent(h).IsZero() {
				most = max(most, quotient.Range(a.Ledger.Range).Hi)
			}
		}
	}
	if len(p) != 2 || !(most > 0) || !derive.IsFinite(most) {
		return 0
	}
	c := derive.Near((1 + derive.Slack) * most)
	slope, level := lower.Scale(c.Mul(e).Mul(symbolic.Int(2))), a.Ring.Power(average, e).Scale(c)
	terms := []proof.Term{
		proof.Times(slope, a.average.Fact),
		proof.Scaled(c.Mul(e).Mul(symbolic.Int(-2)), a.Prove(proof.Step{
			Kind: proof.Identity, Name: "sum-of-exponents",
			Args: []symbolic.Poly{average, unity, symbolic.Constant(e.Sub(plusOne))},
		})),
	}
	for i := range p {
		for _, h := range a.halves {
			args := []symbolic.Poly{
				p[i : i+1], a.Ring.Mul(slope, h), symbolic.Constant(e), level.Scale(plusOne.Sub(e)),
				symbolic.Constant(plusOne.Sub(e)),
			}
			if tangent, err := a.Ledger.Add(proof.Step{Kind: proof.Mean, Args: args}); err == nil &&
				!a.Ring.PowersOf(p[i:i+1]).Exponent(h).IsZero() {
				terms = append(terms, proof.Scaled(plusOne, tangent))
			}
		}
	}
	power := level.Scale(symbolic.Int(2))
	fact, _ := a.Ledger.Combine(proof.Nonnegative(power.Sub(p)), terms...) // it fails, as it should, for other forms
	return fact
}

// atEquality returns the value of a polynomial's varying terms where both halves are 1/2.
func (a *averager) atEquality(p symbolic.Poly) (sum symbolic.Rat) {
	for _, c := range a.inHalves(p, a.Ring.PolyDegree(p)) {
		sum = sum.Add(c)
	}
	return sum.Mul(symbolic.Int(2).PowInt(-a.Ring.PolyDegree(p)))
}

// inHalves returns the coefficients of p's terms of one degree, by the power of the second half.
func (a *averager) inHalves(p symbolic.Poly, degree int) []symbolic.Rat {
	coefs := make([]symbolic.Rat, degree+1)
	for i := range coefs {
		term := a.monomial(degree-i, i)
		coefs[i] = p.Coef(term[0].Mono).Quo(term.Lead())
	}
	return coefs
}

func (a *averager) monomial(first, second int) symbolic.Poly {
	return a.Ring.Mul(a.Ring.Power(a.halves[0], symbolic.Int(int64(first))),
		a.Ring.Power(a.halves[1], symbolic.Int(int64(second))))
}

// powerAbove shows that a symmetric form, plus a constant, is at most a multiple of a power of the average. The two
// differ by the square of the halves' difference, times something nonnegative.
func (a *averager) powerAbove(p symbolic.Poly) proof.Fact {
	const highestDegree = 6
	if e := a.degreeOf(p); e.Sign() > 0 && e.Cmp(plusOne) < 0 {
		return a.powerMeanAbove(p, e)
	}
	degree := a.Ring.PolyDegree(p)
	if degree < 2 || degree > highestDegree {
		return 0
	}
	exponent, atAverage := symbolic.Int(int64(degree)), a.atEquality(p)
	rest := a.inHalves(a.Ring.Power(a.halves[0].Add(a.halves[1]), exponent).Scale(atAverage).Sub(p), degree)
	for range 2 { // divide by the difference
		for i := 1; i < len(rest); i++ {
			rest[i] = rest[i].Add(rest[i-1])
		}
		rest = rest[:len(rest)-1]
	}
	var cofactor symbolic.Poly
	for i, coef := range rest {
		cofactor = cofactor.AddScaled(coef, a.monomial(degree-2-i, i))
	}
	constant, _ := p.Split()
	c := derive.RoundUp(atAverage.Add(a.perLeast(constant, degree)))
	power := a.Ring.Power(a.average.Variable, exponent).Scale(c)
	expanded := a.Rewritten(power, a.average.Variable, a.average.Fact)
	// This fails, as it should, for a form that is not symmetric or not largest on the diagonal.
	square := derive.Square(a.Ring, a.halves[0].Sub(a.halves[1])).Times(a.Ring, cofactor)
	return a.TryShow(derive.Lemma{Poly: power.Sub(p), Terms: expanded.Add(square).Terms, Inequality: true})
}

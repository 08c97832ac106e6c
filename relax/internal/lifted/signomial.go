package lifted

import (
	"slices"

	"github.com/grcfind/grcfind/symbolic"
	"github.com/grcfind/grcfind/symbolic/interval"
)

// mostFactors bounds the columns of a signomial inequality, and mostLesser those of its lesser side, whose vertices are
// enumerated.
const mostFactors, mostLesser = 12, 3

// Factor is a nonnegative column to a positive power.
type Factor struct {
	Column   Column
	Exponent span
}

// Signomial is the inequality prod Greater >= Scale * prod Lesser. The exponents of neither side add up to more than 1,
// so both sides are concave (Xu, D'Ambrosio, Liberti and Haddad-Vanier, "On cutting planes for signomial programming",
// 2024). Geometric means, hyperbolas and power cones are the cases in which the lesser side is linear.
type Signomial struct {
	Greater, Lesser []Factor
	Scale           span
	// Rest is what the exponents of Greater leave of 1.
	Rest span
	// Constraint is the row that it restates, or -1 if it relates the column result to its factors.
	Constraint int32
	result     Column
}

// IsConvex reports whether the inequality describes a convex set.
func (s *Signomial) IsConvex() bool {
	return len(s.Lesser) == 0 || len(s.Lesser) == 1 && s.Lesser[0].Exponent == interval.Point(1)
}

// monomial is a positive number times powers of nonnegative columns.
type monomial struct {
	logScale span
	factors  []Power
}

// times multiplies by c^exponent. It opens c as far as all its parts are nonnegative, and fails if c is not.
func (m *monomial) times(g *Graph, c Column, exponent symbolic.Rat, box []span) bool {
	info := &g.Columns[c]
	mayBeNegative := func(p Power) bool { return box[p.Base].Lo < 0 }
	switch {
	case c == One:
	case box[c].Lo < 0 || len(m.factors) > mostFactors:
		return false
	case len(info.sum) == 1 && info.sum[0].coef.Sign() > 0 && !info.hasPreferred:
		m.logScale = m.logScale.Add(Log.Range(info.sum[0].coef.Interval()).Mul(exponent.Interval()))
		return m.times(g, info.sum[0].column, exponent, box)
	case info.factors != nil && !info.hasPreferred && !slices.ContainsFunc(info.factors, mayBeNegative):
		fails := func(p Power) bool { return !m.times(g, p.Base, p.Exponent.Mul(exponent), box) }
		return !slices.ContainsFunc(info.factors, fails)
	default:
		m.factors = append(m.factors, Power{c, exponent})
	}
	return true
}

// atLeastOne returns the inequality m >= 1.
func (m *monomial) atLeastOne(g *Graph) (s Signomial, ok bool) {
	var greater, lesser symbolic.Rat
	factors := collectedPowers(m.factors)
	for _, p := range factors {
		if p.Exponent.Sign() > 0 {
			greater = greater.Add(p.Exponent)
		} else {
			lesser = lesser.Sub(p.Exponent)
		}
	}
	degree := greater
	if lesser.Cmp(greater) > 0 {
		degree = lesser
	}
	if greater.IsZero() || slices.ContainsFunc(factors, func(p Power) bool { return g.Columns[p.Base].Opaque }) {
		return s, false
	}
	for _, p := range factors {
		if f := (Factor{p.Base, p.Exponent.Abs().Quo(degree).Interval()}); p.Exponent.Sign() > 0 {
			s.Greater = append(s.Greater, f)
		} else {
			s.Lesser = append(s.Lesser, f)
		}
	}
	s.Scale, s.Rest = Exp.Range(m.logScale.Neg().Div(degree.Interval())), plusOne.Sub(greater.Quo(degree)).Interval()
	return s, len(s.Lesser) <= mostLesser && s.Scale.IsBounded()
}

// columnSignomial relates a product to its factors from one side. It leaves out a product of plain columns, for which
// McCormick's planes do better.
func (g *Graph) columnSignomial(c Column, side Side, box []span) (Signomial, bool) {
	sign := plusOne
	if side == Below {
		sign = minusOne
	}
	var m monomial
	isRaised := func(p Power) bool { return !p.Exponent.Equal(sign) }
	if !m.times(g, c, sign, box) || len(m.factors) < 2 || !slices.ContainsFunc(m.factors, isRaised) {
		return Signomial{}, false
	}
	m.factors = append(m.factors, Power{c, sign.Neg()})
	s, ok := m.atLeastOne(g)
	s.result = c
	return s, ok
}

// rowSignomial reads one side of a row of two terms, such as x*y >= 2 or a*w >= q^3, if that is convex.
func (g *Graph) rowSignomial(k *Constraint, bound Side, box []span) (Signomial, bool) {
	isProduct := func(e Entry) bool { return len(g.Columns[e.column].factors) > 1 }
	if len(k.form) > 3 || !slices.ContainsFunc(k.form, isProduct) {
		return Signomial{}, false
	}
	f := k.atMostZero(bound)
	if len(f) != 2 || f[0].coef.Sign() == f[1].coef.Sign() {
		return Signomial{}, false
	}
	greater, lesser := f[0], f[1]
	if greater.coef.Sign() > 0 {
		greater, lesser = lesser, greater
	}
	m := monomial{logScale: Log.Range(greater.coef.Quo(lesser.coef).Neg().Interval())}
	if !m.times(g, greater.column, plusOne, box) || !m.times(g, lesser.column, minusOne, box) || hasRepeats(m.factors) {
		return Signomial{}, false // a factor that cancels may be zero
	}
	s, ok := m.atLeastOne(g)
	s.result = None
	return s, ok && s.IsConvex()
}

func hasRepeats(factors []Power) bool {
	return len(collectedPowers(slices.Clone(factors))) < len(factors)
}

package principles

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/cancel"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	switchedConeRule = proposal.Declare(proposal.Rule{
		Family: "perspectives", Name: "switched-cone", Principle: true,
		Meaning: "A binary switches off all the squares of a row, so the row holds " +
			"with its other side times that binary.",
	})
	switchedCurveRule = proposal.Declare(proposal.Rule{
		Family: "perspectives", Name: "switched-curve", Principle: true,
		Meaning: "A binary switches off the argument of a function, so the intercept of " +
			"each tangent scales with that binary.",
	})
)

// Perspectives returns the perspective (Frangioni and Gentile, 2006) of each sum of squares and each function of a
// linear form that a binary switches off. The variables may have either sign.
func Perspectives(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	if !pass.HasIntegers() {
		return nil
	}
	s := &switches{View: pass.View, ctx: ctx, cases: map[view.Literal]*onOff{}, inCone: map[symbolic.Mono]bool{}}
	cones := proposal.Group{Rule: switchedConeRule}
	for _, f := range pass.Rows {
		if row := pass.Poly(f); len(row) <= view.MaxLocalTerms && !pass.Ring.IsLinear(row) && ctx.Err() == nil {
			for _, side := range pass.Directions(f) {
				s.addCone(&cones, f, side)
			}
		}
	}
	var curves []*cone
	for _, m := range pass.Terms {
		forms := formsIn(pass.Ring, m.Term())
		if len(forms) == 1 && len(pass.BinariesIn(forms[0])) == 0 && ctx.Err() == nil {
			curves = append(curves, s.curvesOf(m, forms[0].Varying())...)
		}
	}
	return []proposal.Group{cones, {Rule: switchedCurveRule, Separate: separatorOf(curves)}}
}

// switches holds the two cases of each binary that switches something off.
type switches struct {
	*view.View
	ctx    context.Context
	cases  map[view.Literal]*onOff
	inCone map[symbolic.Mono]bool
}

// onOff holds the cases in which a literal is true and false, each with the bounds that the binary's rows give.
type onOff struct {
	whole, on, off *derive.Case
	indicator      symbolic.Poly
}

// switchOf returns a literal without which all the variables are zero, or nil.
func (s *switches) switchOf(variables []symbolic.Atom) *onOff {
	for _, literal := range s.Enablers(variables[0]) {
		c := s.cases[literal]
		if c == nil {
			c = &onOff{whole: s.Whole(), indicator: s.Indicator(literal)}
			c.on, c.off = c.whole.Assume(literal.Binary, literal.Value), c.whole.Assume(literal.Binary, 1-literal.Value)
			isLong := func(f proof.Fact) bool { return len(s.Poly(f)) > longestLink }
			rows := slices.DeleteFunc(slices.Clone(s.RowsWith(literal.Binary)), isLong)
			propagation.PropagateToNew(s.ctx, c.on.Ledger, rows, 0)
			propagation.PropagateToNew(s.ctx, c.off.Ledger, rows, 0)
			s.cases[literal] = c
		}
		mayRun := func(x symbolic.Atom) bool { return c.off.Ledger.Range(s.Ring.PolyOf(x)).Mag() != 0 }
		if !slices.ContainsFunc(variables, mayRun) {
			return c
		}
	}
	return nil
}

// addCone reads a row as limit - squares >= 0, and adds squares <= indicator*limit.
func (s *switches) addCone(group *proposal.Group, f proof.Fact, row derive.Lemma) {
	r := s.Ring
	squares := row.Poly.Without(func(t symbolic.Term) bool {
		factors := r.Factors(t.Mono)
		return t.Coef.Sign() > 0 || len(factors) != 1 || factors[0].Power != 2 ||
			r.IsFunction(factors[0].Atom)
	}).Neg()
	if len(squares) == 0 ||
		len(squares) == 1 && s.IsFlow(r.MonoOf(r.FirstAtom(squares[0].Mono))) { // see switched-square
		return
	}
	c := s.switchOf(r.Atoms(squares))
	if c == nil {
		return
	}
	binary := r.Atoms(c.indicator)[0]
	if row = row.Add(s.linearAbove(row.Poly.Add(squares))); !r.IsLinear(row.Poly.Add(squares)) {
		return
	}
	limit := derive.Itself(row.Poly.Add(squares))
	if _, constant := limit.Value.AsConstant(); constant {
		limit = derive.Itself(r.Mul(limit.Value, c.indicator))
	} else if len(limit.Value) > 1 || limit.Value.Lead().Sign() < 0 {
		limit = s.Define(s.NameAfter("limit", binary), limit.Value)
		s.AtLeastZero(limit.Variable, limit.Lemma, row)
	}
	on := s.DefineAfter("on", binary, c.indicator)
	s.AtLeastZero(on.Variable, on.Lemma)
	claim := proof.Nonnegative(r.Mul(limit.Variable, on.Variable).Sub(squares))
	fact := c.whole.Everywhere(claim, func(k *derive.Case) proof.Fact {
		if k == c.off {
			return k.AtLeastZero(claim.Poly)
		}
		isOn := k.Known(k.Combine(proof.Zero(c.indicator.Sub(unity))))
		sum := derive.Sum(row, limit.Lemma, on.Add(isOn).Times(r, limit.Variable))
		return k.AtLeastZero(claim.Poly, sum)
	})
	if fact != 0 {
		const meaning = "Where %v is 0, so are %s; this is the perspective of %v."
		group.Add(proposal.Say(s.View, meaning, c.indicator, proposal.Names(s.View, squares), f), limit.Fact, on.Fact, fact)
		for _, t := range squares {
			s.inCone[t.Mono] = true
		}
	}
}

// linearAbove returns c*x*(upper - y) >= 0 for each term c*x*y of p with a positive c and x. Of the two factors, y is
// the one that stays nearer its upper bound.
func (s *switches) linearAbove(p symbolic.Poly) (sum derive.Lemma) {
	for _, t := range p {
		factors := s.Ring.Factors(t.Mono)
		if len(factors) != 2 || s.Ring.Degree(t.Mono) != 2 || t.Coef.Sign() < 0 {
			continue
		}
		x, y := s.Ring.PolyOf(factors[0].Atom), s.Ring.PolyOf(factors[1].Atom)
		if a, b := s.Ledger.Range(x), s.Ledger.Range(y); a.Lo/a.Hi > b.Lo/b.Hi || !b.IsBounded() {
			x, y = y, x
		}
		if _, upper := s.Ledger.Bounds(s.Ring.FirstAtom(y[0].Mono)); upper.Finite && s.Ledger.Range(x).Lo >= 0 {
			sum = sum.Plus(t.Coef, s.Known(s.AtLeastZero(y.Neg().Shift(upper.Value))).Times(s.Ring, x))
		}
	}
	return sum
}

// curvesOf returns the envelopes of a term that is a function of a switched linear form, on the sides where it is
// convex. The secant on the other side is found by cases.
func (s *switches) curvesOf(m symbolic.Mono, x symbolic.Poly) (cones []*cone) {
	isSquare := m == s.Ring.MulMono(x[0].Mono, x[0].Mono)
	if s.inCone[m] || isSquare && s.IsFlow(x[0].Mono) || len(s.Enablers(s.Ring.FirstAtom(x[0].Mono))) == 0 {
		return nil
	}
	f, ok := functionOf(s.Ring, m.Term(), x)
	if !ok || !derive.IsFinite(f.Value(0)) {
		return nil
	}
	idle, rational := at(f, nil).AsConstant()
	c := s.switchOf(s.Ring.Atoms(x))
	if !rational || c == nil || !c.on.Ledger.Range(x).IsBounded() {
		return nil
	}
	for _, sign := range signs {
		k := &cone{
			x: x, y: m.Term().Shift(idle.Neg()).Scale(sign), scale: c.indicator, span: c.on.Ledger.Range(x),
			across: f.With(placeholder(f)), up: f.With(f.Poly.Shift(idle.Neg()).Scale(sign)),
		}
		k.prove = func(_ symbolic.Rat, tilted symbolic.Univariate) proof.Fact { return s.switchedLine(c, tilted, x) }
		if k.findFaces(); len(k.faces) > 1 {
			cones = append(cones, k)
		}
	}
	return cones
}

// switchedLine proves f(x) >= bound*indicator, for an f that is zero at zero.
func (s *switches) switchedLine(c *onOff, f symbolic.Univariate, x symbolic.Poly) proof.Fact {
	line, bound := lowerBound(c.on.Prover, f, x)
	row := cancel.Normalised(s.Prover, derive.Evident(at(f, x).AddScaled(bound.Neg(), c.indicator)))
	scale, _ := row.Poly.Ratio(at(f, x).AddScaled(bound.Neg(), c.indicator))
	return c.whole.Everywhere(row.Claim(), func(k *derive.Case) proof.Fact {
		if k == c.on {
			return k.AtLeastZero(row.Poly, k.Known(line).Scale(scale))
		}
		vanishes := proof.Step{Kind: proof.Rewrite}
		for _, t := range x {
			vanishes.Args = append(vanishes.Args, t.Mono.Term())
			vanishes.Premises = append(vanishes.Premises, k.Combine(proof.Zero(t.Mono.Term())))
		}
		vanishes.Args = append(vanishes.Args, at(f, x))
		return k.AtLeastZero(row.Poly, k.Known(k.Prove(vanishes)).Scale(scale))
	})
}

package presolve

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/propagation"
	"github.com/grcfind/grcfind/internal/span"
	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// least returns a lower bound on p in the case. It is exact if the case makes p a number, or affine in one variable.
func (c *setting) least(p symbolic.Poly) (bound model.Bound, isConstant bool) {
	if value, constant := c.residue(p).AsConstant(); constant {
		return model.At(value), true
	}
	image := c.image(p)
	if constant, rest := image.Split(); len(rest) == 1 && c.Ring.IsLinear(rest) {
		b := c.bounds(c.atomOf(rest[0]))[sideFor(rest[0].Coef)]
		return model.Bound{Value: constant.Add(rest[0].Coef.Mul(b.Value)), Finite: b.Finite}, false
	}
	switch least := c.Ledger.Range(image).Lo; {
	case !(math.Abs(least) < propagation.HugeBound):
		return model.Bound{}, false
	case least == 0:
		return model.At(symbolic.Rat{}), false
	default:
		return model.At(propagation.RoundDown(least)), false
	}
}

// lifted returns g - sum of least_c*indicator_c, which is nonnegative in every case, given that g is so in own, if that
// is set. With tight, each other case must make g a number, or nonnegative. It returns nil if there is no such row.
func (a *analysis) lifted(g symbolic.Poly, own *setting, tight bool) symbolic.Poly {
	row := g
	for _, c := range a.cases {
		if c != own {
			least, isConstant := c.least(g)
			if !least.Finite || tight && !isConstant && least.Value.Sign() < 0 {
				return nil
			}
			row = row.AddScaled(least.Value.Neg(), c.indicatorIn(a.Ring))
		}
	}
	if a.budget.Exhausted() || a.Ledger.Range(row).Lo >= 0 {
		return nil
	}
	if residue, _ := a.known.Reduce(row, nil, a.budget); a.Ledger.Range(residue).Lo >= 0 {
		return nil // the equalities imply it
	}
	return row
}

// isSwitched reports whether a row holds a binary of the disjunction, or else only variables that some case sets to
// zero, as the linear rows of a hull form do.
func (a *analysis) isSwitched(r *row) bool {
	return slices.ContainsFunc(r.variables, a.isOwnBinary) ||
		!slices.ContainsFunc(r.variables, func(v symbolic.Atom) bool { return !a.vanishes[v] })
}

// disjunctRow is a side of a switched row, slack >= 0, in the natural form g >= 0 of a case where that can bind.
type disjunctRow struct {
	within   *setting
	g, slack symbolic.Poly
	witness  proof.Term // states slack >= 0
}

func (a *analysis) eachDisjunctRow(visit func(c *setting, g, slack symbolic.Poly, witness proof.Term)) {
	if a.disjunctRows == nil {
		a.disjunctRows = a.findDisjunctRows()
	}
	for _, r := range a.disjunctRows {
		if a.budget.Spend(termCost * len(r.g)) {
			visit(r.within, r.g, r.slack, r.witness)
		}
	}
}

func (a *analysis) findDisjunctRows() (rows []disjunctRow) {
	for _, r := range a.touched {
		for side, f := range r.facts {
			if f == 0 || !a.isSwitched(r) {
				continue
			}
			slack := r.slack(side)
			for _, c := range a.cases {
				if g := a.naturalForm(c, slack); g != nil && a.Ledger.Range(g).Lo < 0 {
					rows = append(rows, disjunctRow{c, g, slack, r.times(symbolic.Int(1), side)})
				}
			}
		}
	}
	return rows
}

// sharedInequalities gives a disjunct's row the least big-M that the other cases need.
func (a *analysis) sharedInequalities() (facts []proof.Fact) {
	a.eachDisjunctRow(func(c *setting, g, slack symbolic.Poly, witness proof.Term) {
		if row := a.lifted(g, c, true); row != nil && a.improves(row, slack) {
			facts = append(facts, derive.Proved(a.conclude(proof.Nonnegative(row), c, witness))...)
		}
		if !a.Ring.IsLinear(g) {
			return
		}
		if outward := a.withoutOwnVariables(c, g); !outward.Equal(g) {
			if row := a.lifted(outward, c, true); row != nil {
				facts = append(facts, derive.Proved(a.conclude(proof.Nonnegative(row), c, witness))...)
			}
		}
	})
	return facts
}

// improves reports whether a row is other than the model's: nowhere looser and somewhere tighter, if they differ in
// their big-M alone.
func (a *analysis) improves(row, slack symbolic.Poly) (tighter bool) {
	if a.Ring.IsLinear(slack) && slices.ContainsFunc(a.Ring.Atoms(slack.Sub(row)), a.isContinuous) {
		return false // a hull form's linear rows imply the same in the original variables
	}
	for _, c := range a.cases {
		gain, constant := c.image(slack.Sub(row)).AsConstant()
		if constant && gain.Sign() < 0 {
			return false
		}
		tighter = tighter || !constant || gain.Float() > contradiction*slack.Norm()
	}
	return tighter || !a.Ring.IsLinear(slack.Sub(row))
}

// withoutOwnVariables eliminates from p, by the case's linear equalities, the variables that no row but the
// disjunction's holds. They are free while a unit is off. Its throughput is then the sum of the flows into it, which
// are zero.
func (a *analysis) withoutOwnVariables(c *setting, p symbolic.Poly) symbolic.Poly {
	if c.own == nil {
		isOwn, equalities := map[symbolic.Mono]bool{}, [2][]symbolic.Poly{}
		a.eachDisjunctRow(func(in *setting, g, _ symbolic.Poly, _ proof.Term) {
			if in != c || !a.Ring.IsLinear(g) || len(c.residue(g)) > 0 {
				return
			}
			for _, v := range a.Ring.Atoms(g) {
				isOwn[a.Ring.MonoOf(v)] = a.isLooseOutside(c, a.Ring.PolyOf(v)) && a.isOwnVariable(v)
			}
			// Those come first whose other variables the other cases fix.
			outward := g.Without(func(t symbolic.Term) bool { return isOwn[t.Mono] })
			if a.isLooseOutside(c, outward) {
				equalities[1] = append(equalities[1], g)
			} else {
				equalities[0] = append(equalities[0], g)
			}
		})
		c.own = &span.Span{MaxSize: maxSharedSize, Cost: func(m symbolic.Mono) int {
			if isOwn[m] {
				return 0
			}
			return 1
		}}
		for _, g := range slices.Concat(equalities[:]...) {
			if rest, _ := c.own.Reduce(g, nil, a.budget); slices.ContainsFunc(rest, func(t symbolic.Term) bool {
				return isOwn[t.Mono]
			}) {
				c.own.Insert(rest, 0, a.budget)
			}
		}
	}
	p, _ = c.own.Reduce(p, nil, a.budget)
	return p
}

// isLooseOutside reports whether some case other than c leaves p more than a number.
func (a *analysis) isLooseOutside(c *setting, p symbolic.Poly) bool {
	return slices.ContainsFunc(a.cases, func(other *setting) bool {
		return other != c && len(a.Ring.Atoms(other.image(p))) > 0
	})
}

func (a *analysis) isOwnVariable(v symbolic.Atom) bool {
	a.budget.Spend(len(a.occurrences[v]))
	return !slices.ContainsFunc(a.rowsWith(v), func(r *row) bool {
		return r.isObjective() || !a.isSwitched(r) && !slices.Contains(a.aggregations, r)
	})
}

// secants replaces the convex terms of a disjunct's row g >= 0 by their secants, which lie above them, and then
// eliminates the unit's own variables. That row is linear, and may hold in the other cases although g does not.
func (a *analysis) secants() (facts []proof.Fact) {
	a.eachDisjunctRow(func(c *setting, g, _ symbolic.Poly, witness proof.Term) {
		if a.Ring.IsLinear(g) || a.lifted(g, c, true) != nil || a.vanishesInEveryCase(g) {
			return
		}
		linear, witnesses := g, []proof.Term{witness}
		for _, t := range g {
			if a.Ring.IsLinear(symbolic.Poly{t}) {
				continue
			}
			secant := c.secantAbove(t)
			if secant == 0 {
				return
			}
			linear, witnesses = linear.Add(c.Poly(secant)), append(witnesses, proof.Scaled(symbolic.Int(1), secant))
		}
		if row := a.lifted(a.withoutOwnVariables(c, linear), c, true); row != nil {
			facts = append(facts, derive.Proved(a.conclude(proof.Nonnegative(row), c, witnesses...))...)
		}
	})
	return facts
}

// secantAbove returns the fact secant - t >= 0 for a term that is a convex function of an affine argument, or zero.
func (c *setting) secantAbove(t symbolic.Term) proof.Fact {
	curve, ok := c.CurveOf(t)
	x := curve.Domain
	if !ok || !c.Ring.IsLinear(curve.Argument) || !x.IsBounded() || !(x.Lo < x.Hi) {
		return 0
	}
	if curvature, until := curve.Function.Shape(x); until >= x.Hi && int(curvature) == t.Coef.Sign() {
		for _, secant := range curve.LinesAbove(0.5) {
			return secant.Prove()
		}
	}
	return 0
}

// hullOfBounds bounds each variable of a switched row by the sum of each case's bound times its indicator.
func (a *analysis) hullOfBounds() (facts []proof.Fact) {
	var variables []symbolic.Atom
	for _, r := range a.touched {
		if slices.ContainsFunc(r.variables, a.isOwnBinary) {
			variables = append(variables, r.variables...)
		}
	}
	slices.Sort(variables)
	for _, v := range slices.Compact(variables) {
		for side := range 2 {
			if row := a.lifted(a.Ring.PolyOf(v).Scale(signOf(side)), nil, false); row != nil && a.isContinuous(v) {
				facts = append(facts, derive.Proved(a.conclude(proof.Nonnegative(row), nil))...)
			}
		}
	}
	return facts
}

// boundProducts multiplies a bound that one case gives a factor by a flow that only this case allows.
func (a *analysis) boundProducts() (facts []proof.Fact) {
	const worthwhile = 0.05 // of the factor's range
	for _, m := range a.terms() {
		for _, f := range a.Ring.Factors(m) {
			flow := a.Ring.PolyOf(f.Atom)
			if len(a.Ring.Factors(m)) < 2 || f.Power > 1 || !a.Ring.IsLinear(flow) || a.IsInteger(f.Atom) ||
				a.Ledger.Range(flow).Lo < 0 {
				continue
			}
			open := slices.DeleteFunc(slices.Clone(a.cases), func(c *setting) bool { return len(c.image(flow)) == 0 })
			if len(open) != 1 {
				continue
			}
			rest, _ := a.Ring.DivMono(m, a.Ring.MonoOf(f.Atom))
			for side := range 2 {
				c, factor := open[0], symbolic.Single(signOf(side), rest)
				least, isConstant := c.least(factor)
				if isConstant || !least.Finite || !propagation.Improves(a.Ledger.Range(factor), least.Value.Float(), worthwhile) {
					continue
				}
				slack := factor.Shift(least.Value.Neg())
				if bound := c.show(proof.Nonnegative(slack)); bound != 0 {
					facts = append(facts, derive.Proved(a.conclude(proof.Nonnegative(a.Ring.Mul(flow, slack)), c,
						proof.Times(flow, bound)))...)
				}
			}
		}
	}
	return facts
}

package laws

import (
	"cmp"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var streamRule = proposal.Declare(proposal.Rule{
	Family: "heat-network", Name: "stream-curve", Law: true,
	Meaning: "A stream's temperature moves away from its inlet as it exchanges heat, so not all of its loads " +
		"can have the best of it.",
})

var half = symbolic.Fraction(1, 2)

// moment is a variable for scale*heat*state: a load, times the heat that its stream has moved by then.
type moment struct {
	derive.Definition
	load  symbolic.Atom
	heat  symbolic.Poly
	scale symbolic.Rat
	// inLoads equates the variable with a sum of products of loads.
	inLoads proof.Fact
}

func (w *heatNetwork) newMoment(load symbolic.Atom, s *network.Node) moment {
	m := moment{load: load, heat: w.Ring.PolyOf(load).Scale(s.Flow.Coef(w.Ring.MonoOf(load)))}
	most := w.Ledger.Range(s.Last().State[0]).Hi
	m.scale = scaleFor(most * most)
	m.Definition = w.Define(w.NameAfter("moment", load), w.Ring.Mul(m.heat, s.State[0]).Scale(m.scale))
	balance := s.Balances[0].Times(w.Ring, m.heat.Scale(m.scale))
	m.inLoads = w.Show(derive.Sum(m.Lemma, balance))
	w.Combine(proof.Nonnegative(m.Variable), proof.Scaled(plusOne, m.inLoads))
	return m
}

// curve is the moments of one stream. Any set of its loads has the least moment if it comes first:
//
//	sum(moment) >= sum(heat)^2/2
//
// These are Queyranne's inequalities for the jobs on one machine.
type curve struct {
	*view.View
	moments []moment
}

// whole returns the convex row for all the loads, with the variable for their sum.
func (c curve) whole() []proof.Fact {
	heat, sum, terms := c.totals(c.moments)
	unit := scaleFor(c.Ledger.Range(heat).Hi).Quo(symbolic.Int(10))
	total := c.DefineAfter("heat", c.moments[0].load, heat.Scale(unit))
	factor := half.Mul(c.moments[0].scale).Quo(unit.Mul(unit))
	if total.Fact != 0 {
		terms = append(terms, proof.Times(total.Variable.Add(total.Value).Scale(factor.Neg()), total.Fact))
	}
	return []proof.Fact{
		total.Fact, c.Combine(proof.Nonnegative(sum.AddScaled(factor.Neg(), c.Ring.Mul(total.Variable, total.Variable))),
			terms...),
	}
}

func (c curve) totals(moments []moment) (heat, sum symbolic.Poly, terms []proof.Term) {
	for _, m := range moments {
		heat, sum, terms = heat.Add(m.heat), sum.Add(m.Variable), append(terms, proof.Scaled(plusOne, m.inLoads))
	}
	return heat, sum, terms
}

// separate orders the loads by their place at the point, and returns the tangent for the start that is most violated.
func (c curve) separate(point derive.Point) []derive.Cut {
	scale := c.moments[0].scale
	order := slices.DeleteFunc(slices.Clone(c.moments), func(m moment) bool { return !(point.Of(m.heat) > 0) })
	slices.SortStableFunc(order, func(a, b moment) int {
		return cmp.Compare(point.Of(a.Variable)/point.Of(a.heat), point.Of(b.Variable)/point.Of(b.heat))
	})
	heat, sum, count, level, deepest := 0.0, 0.0, 0, 0.0, 0.0
	for i, m := range order {
		heat, sum = heat+point.Of(m.heat), sum+point.Of(m.Variable)/scale.Float()
		if depth := heat*heat/2 - sum; depth > deepest {
			count, level, deepest = i+1, heat, depth
		}
	}
	if count == 0 || count == len(c.moments) {
		return nil
	}
	first, total, terms := c.totals(order[:count])
	at := symbolic.Rounded(level, 2)
	row := total.AddScaled(at.Mul(scale).Neg(), first).Shift(half.Mul(at).Mul(at).Mul(scale))
	return []derive.Cut{{Poly: row, Prove: func() proof.Fact {
		return c.Combine(proof.Nonnegative(row), append(terms, proof.Term{
			Multiplier: symbolic.Constant(half.Mul(scale)), Square: first.Shift(at.Neg()),
		})...)
	}}}
}

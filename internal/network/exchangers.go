package network

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Exchanger is a match of two streams, or of a stream and a utility, whose area is its load over a mean approach.
type Exchanger struct {
	Load symbolic.Atom
	// Area is a variable, or a term that holds the load. Sizing shows Area*Mean - Load >= 0, with Area scaled to fit.
	// Where the mean is a divisor, Quotient is the term Load/Mean, and Sizing shows Area - Quotient >= 0.
	Area, Mean, Quotient symbolic.Poly
	Sizing               derive.Lemma
	// Means holds, for each variable that stands for a mean, the lemma that it is at most some expression.
	Means map[symbolic.Mono]derive.Lemma
	Ends  [2]End
	// Stages holds those of the one or two streams that pass through it.
	Stages []*Node
}

// End is one end of an exchanger. Where the load is positive, Lemma shows that Gap - Approach is nonnegative.
type End struct {
	Approach symbolic.Atom
	// Gap is linear in the temperatures.
	Gap symbolic.Poly
	derive.Lemma
}

// heatReader reads a stage-wise heat exchanger network with constant heat capacity flows.
type heatReader struct{ *view.View }

// findExchangers returns the streams as chains of stages, with an arc from each exchanger's hot side to its cold one.
func findExchangers(ctx context.Context, model *view.View) []*Graph {
	v, seen := heatReader{model}, map[symbolic.Atom]bool{}
	var exchangers Arcs
	for _, e := range v.sizings() {
		if !seen[e.Load] && ctx.Err() == nil && v.complete(ctx, e) {
			e.Role, e.Flow = "exchanger", v.Ring.PolyOf(e.Load)
			seen[e.Load], exchangers = true, append(exchangers, e.Arc)
		}
	}
	g, utilities := v.streams(exchangers), map[string]*Node{}
	for _, e := range exchangers {
		if len(e.Stages) == 0 {
			continue
		}
		own, other := e.Stages[0], e.Stages[len(e.Stages)-1]
		if len(e.Stages) == 1 {
			if utilities[own.Role] == nil {
				utilities[own.Role] = g.addNode(&Node{Role: "utility"})
			}
			other = utilities[own.Role]
		}
		if own.Role == "cold stage" {
			own, other = other, own
		}
		g.addArc(e, own, other)
	}
	if len(g.Arcs) == 0 {
		return nil
	}
	return []*Graph{g}
}

// sizing is a guess at an exchanger, with the row that gives its area if there is one.
type sizing struct {
	*Arc
	row proof.Fact
}

// sizings reads the rows area >= load/mean and area*mean >= load, and then the terms load/mean.
func (v heatReader) sizings() (found []sizing) {
	const longestRow = 5
	isSized := func(t symbolic.Term) bool { return v.IsFlow(t.Mono) } // the area or the load stands alone
	for _, f := range v.Rows {
		if row := v.Poly(f); len(row) <= longestRow && !v.Ring.IsLinear(row) && slices.ContainsFunc(row, isSized) {
			for _, side := range v.Directions(f) {
				for _, e := range v.readSizing(v.withoutSwitches(side.Poly)) {
					found = append(found, sizing{&Arc{Exchanger: e}, f})
				}
			}
		}
	}
	for _, m := range v.Terms {
		if load, mean, ok := v.readQuotient(m.Term()); ok {
			e := &Exchanger{Load: load, Area: m.Term(), Mean: mean, Quotient: m.Term()}
			found = append(found, sizing{Arc: &Arc{Exchanger: e}})
		}
	}
	return found
}

// withoutSwitches drops the big-M terms of a row, and with them its constant.
func (v heatReader) withoutSwitches(p symbolic.Poly) symbolic.Poly {
	if len(v.BinariesIn(p)) == 0 {
		return p
	}
	return p.Without(func(t symbolic.Term) bool { return t.Mono == symbolic.One || len(v.BinariesIn(t.Mono.Term())) > 0 })
}

// readQuotient reads a positive term as a flow divided by something.
func (v heatReader) readQuotient(term symbolic.Poly) (load symbolic.Atom, mean symbolic.Poly, ok bool) {
	mean, loads := symbolic.Constant(term.Lead().Inv()), 0
	factors := v.Ring.Factors(term[0].Mono)
	for _, f := range factors {
		switch info := v.Ring.Info(f.Atom); {
		case f.Power == 1 && v.IsFlow(v.Ring.MonoOf(f.Atom)):
			load, loads = f.Atom, loads+1
		case f.Power > 1 || info.Kind != symbolic.PowerAtom || info.Exponent.Sign() > 0:
			return 0, nil, false
		}
	}
	if loads != 1 || len(factors) == 1 {
		return 0, nil, false
	}
	for _, f := range factors {
		if info := *v.Ring.Info(f.Atom); f.Atom != load {
			mean = v.Ring.Mul(mean, v.Ring.Power(info.Args[0], info.Exponent.Neg()))
		}
	}
	return load, mean, true
}

// readSizing returns the ways to read p >= 0 as the row that sizes an exchanger.
func (v heatReader) readSizing(p symbolic.Poly) (ways []*Exchanger) {
	plus, minus := p.Sides()
	if len(minus) != 1 || len(plus) == 0 {
		return nil
	}
	if load, mean, ok := v.readQuotient(minus); ok && len(plus) == 1 && v.IsFlow(plus[0].Mono) {
		return []*Exchanger{{Load: load, Area: plus, Mean: mean, Quotient: minus}}
	}
	if !v.IsFlow(minus[0].Mono) {
		return nil
	}
	for _, f := range v.Ring.Factors(plus[0].Mono) {
		mean, _ := v.Ring.Divide(plus.Scale(minus.Lead().Inv()), v.Ring.MonoOf(f.Atom))
		if len(mean) == len(plus) && v.IsFlow(v.Ring.MonoOf(f.Atom)) && v.Ring.Degree(plus[0].Mono) > 1 {
			ways = append(ways, &Exchanger{Load: v.Ring.FirstAtom(minus[0].Mono), Area: v.Ring.PolyOf(f.Atom), Mean: mean})
		}
	}
	return ways
}

// limitsOn returns the short rows that hold down a power of a variable.
func (v heatReader) limitsOn(x symbolic.Atom, power symbolic.Mono) (rows []proof.Fact) {
	const longestRow = 6
	for _, f := range v.RowsWith(x) {
		row := v.Poly(f)
		if coef := row.Coef(power); len(row) <= longestRow && (coef.Sign() < 0 || coef.Sign() > 0 && v.IsEquality(f)) {
			rows = append(rows, f)
		}
	}
	return rows
}

// approachesIn returns the two variables of a mean. If the mean is a variable, it also returns the row that limits
// that, and the monomial in which it does: the variable, or its square or cube.
func (v heatReader) approachesIn(
	mean symbolic.Poly,
) (approaches []symbolic.Atom, row proof.Fact, limited symbolic.Mono) {
	const highestPower = 3
	variables := v.Ring.Variables(mean)
	if len(variables) != 1 {
		return variables, 0, 0
	}
	for range highestPower {
		limited = v.Ring.MulMono(limited, v.Ring.MonoOf(variables[0]))
		for _, f := range v.limitsOn(variables[0], limited) {
			rest := v.withoutSwitches(v.Poly(f)).AddScaled(v.Poly(f).Coef(limited).Neg(), limited.Term())
			others := v.Ring.Variables(rest)
			if len(others) != 2 || slices.Contains(others, variables[0]) {
				continue
			}
			isAverage := v.Ring.IsLinear(rest) &&
				rest.Coef(v.Ring.MonoOf(others[0])).Sign() == rest.Coef(v.Ring.MonoOf(others[1])).Sign()
			if !v.IsPolynomial(rest) || v.Ring.PolyDegree(rest) == v.Ring.Degree(limited) && !v.Ring.IsLinear(rest) {
				return others, f, limited
			} else if isAverage && row == 0 {
				approaches, row = others, f
			}
		}
	}
	return approaches, row, v.Ring.MonoOf(variables[0])
}

// rootOf turns form - mean^n >= 0 into form^(1/n) - mean >= 0, but for the rounding.
func (v heatReader) rootOf(r view.On, limit derive.Lemma, power symbolic.Mono) (derive.Lemma, bool) {
	f := v.Ring.Factors(power)[0]
	if f.Power == 1 {
		return limit, true
	}
	exponent := symbolic.Fraction(1, int64(f.Power))
	limit.Inequality = true
	root := v.Ring.Power(limit.Poly.Add(power.Term()), exponent).Scale(symbolic.Decimal(1 + derive.Slack))
	fact := r.ProveMeans(derive.Means{
		Terms: []symbolic.Poly{root}, Weights: []symbolic.Rat{plusOne}, Product: v.Ring.PolyOf(f.Atom),
		Comparisons: []derive.Comparison{{Lemma: limit, Lesser: power.Term(), Power: exponent}},
	})
	return v.Known(fact), fact != 0
}

// gapRows returns the linear rows that limit an approach by temperatures, those with two of them first.
func (v heatReader) gapRows(approach symbolic.Atom) []proof.Fact {
	rows := slices.DeleteFunc(v.limitsOn(approach, v.Ring.MonoOf(approach)), func(f proof.Fact) bool {
		return !v.Ring.IsLinear(v.Poly(f)) || v.ContinuousIn(v.Poly(f)) < 2 || v.ContinuousIn(v.Poly(f)) > 3
	})
	slices.SortStableFunc(rows, func(f, g proof.Fact) int { return v.ContinuousIn(v.Poly(g)) - v.ContinuousIn(v.Poly(f)) })
	return rows
}

// isBalancedWith reports whether a linear equality holds both a load and another of a row's variables.
func (v heatReader) isBalancedWith(load symbolic.Atom, row proof.Fact) bool {
	return slices.ContainsFunc(v.RowsWith(load), func(f proof.Fact) bool {
		return f != row && v.IsEquality(f) && v.Ring.IsLinear(v.Poly(f)) &&
			slices.ContainsFunc(v.Poly(row), func(t symbolic.Term) bool {
				return t.Mono != symbolic.One && t.Mono != v.Ring.MonoOf(load) && v.Poly(f).Has(t.Mono)
			})
	})
}

// complete finds the approaches, and states each row as it holds where the load is positive.
func (v heatReader) complete(ctx context.Context, e sizing) bool {
	approaches, meanRow, limited := v.approachesIn(e.Mean)
	if len(approaches) != 2 || slices.Contains(approaches, e.Load) {
		return false
	}
	gaps := [2][]proof.Fact{v.gapRows(approaches[0]), v.gapRows(approaches[1])}
	if !slices.ContainsFunc(slices.Concat(gaps[:]...), func(f proof.Fact) bool { return v.isBalancedWith(e.Load, f) }) {
		return false
	}
	var ok bool
	if e.Switch = v.SwitchOf(ctx, e.Load); e.Switch == nil || len(e.On) != 1 {
		return false
	}
	r := e.On[0]
	for i, approach := range approaches {
		e.Ends[i].Approach = approach
		if e.Ends[i].Lemma, ok = v.limit(r, v.Ring.MonoOf(approach), gaps[i]...); !ok {
			_, upper := r.Ledger.Bounds(approach)
			if !upper.Finite {
				return false
			}
			e.Ends[i].Lemma = v.Known(r.Combine(proof.Nonnegative(v.Ring.PolyOf(approach).Neg().Shift(upper.Value))))
		}
		e.Ends[i].Gap = e.Ends[i].Poly.Add(v.Ring.PolyOf(approach))
	}
	if meanRow != 0 {
		mean := v.Ring.MonoOf(v.Ring.Variables(e.Mean)[0])
		limit, ok := v.limit(r, limited, meanRow)
		if ok {
			limit, ok = v.rootOf(r, limit, limited)
		}
		if e.Means = map[symbolic.Mono]derive.Lemma{mean: limit}; !ok {
			return false
		}
	}
	if e.row == 0 {
		return true
	}
	needed, wanted := v.Ring.MonoOf(e.Load), v.Ring.Mul(e.Area, e.Mean).Sub(v.Ring.PolyOf(e.Load))
	if e.Quotient != nil {
		needed, wanted = e.Quotient[0].Mono, e.Area.Sub(e.Quotient)
	}
	e.Sizing, ok = v.limit(r, needed, e.row)
	e.Sizing = e.Sizing.Scale(wanted.Coef(needed).Neg())
	return ok && e.Sizing.Poly.Equal(wanted)
}

// limit returns the first of the rows that the regime frees of its binaries, as something less the monomial.
func (v heatReader) limit(r view.On, m symbolic.Mono, rows ...proof.Fact) (derive.Lemma, bool) {
	for _, f := range rows {
		if r.Loosens(f) || slices.ContainsFunc(v.BinariesIn(v.Poly(f)), func(b symbolic.Atom) bool {
			x := r.Ledger.Range(v.Ring.PolyOf(b))
			return x.Lo < x.Hi
		}) {
			continue
		}
		if f = r.Simplified(f); f != 0 {
			if c := v.Poly(f).Coef(m); c.Sign() < 0 || c.Sign() > 0 && v.IsEquality(f) {
				return v.Known(f).Scale(c.Inv().Neg()), true
			}
		}
	}
	return derive.Lemma{}, false
}

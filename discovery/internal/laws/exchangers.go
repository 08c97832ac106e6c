package laws

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var areaRule = proposal.Declare(proposal.Rule{
	Family: "heat-network", Name: "exchanger-area", Law: true,
	Meaning: "An exchanger needs the more area, the less of the difference between the inlet temperatures its streams have left.",
})

// heatwork gathers the rows of a heat exchanger network.
type heatwork struct {
	*network.View
	areas []proof.Fact
	cuts  proposal.Separators
	// moments holds those of each stream's loads, and concave the powers below 1 by the term in their argument.
	moments map[*network.Stream][]moment
	concave map[symbolic.Mono]symbolic.Atom
}

// Exchangers returns the analogue of Tellegen's row for a heat exchanger network. Each exchanger's load times its
// temperature difference is what the inlets offer, less what its two streams have used up.
func Exchangers(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	w := &heatwork{View: network.New(pass.View), moments: map[*network.Stream][]moment{}, concave: map[symbolic.Mono]symbolic.Atom{}}
	exchangers, streams := w.Exchangers(ctx)
	if len(exchangers) == 0 {
		return nil
	}
	pass.Diagrams = append(pass.Diagrams, func() proposal.Diagram { return w.DrawExchangers(exchangers, streams) })
	for _, m := range w.Terms {
		if atom, ok := w.Ring.AtomOf(m); ok && w.Ring.Info(atom).Exponent.Sign() > 0 && w.Ring.Info(atom).Exponent.Cmp(plusOne) < 0 {
			if constant, rest := w.Ring.Info(atom).Args[0].Split(); len(rest) == 1 && constant.Sign() >= 0 && rest.Lead().Sign() > 0 {
				w.concave[rest[0].Mono] = atom
			}
		}
	}
	for _, e := range exchangers {
		if ctx.Err() == nil {
			w.addExchanger(e)
		}
	}
	var facts []proof.Fact
	var cuts proposal.Separators
	for _, s := range streams {
		if c := (curve{w.View.View, w.moments[s]}); len(c.moments) > 0 && ctx.Err() == nil {
			facts, cuts = append(facts, c.whole()...), append(cuts, c.separate)
		}
	}
	return []proposal.Group{cuts.Group(streamRule, facts), w.cuts.Group(areaRule, w.areas)}
}

// weightsOf returns the multiples of the two approaches that are half of one temperature. A stream must weigh as much
// at both ends. Failing that, the two gaps must be equal while no heat has been moved.
func (w *heatwork) weightsOf(e *network.Exchanger) [2]symbolic.Rat {
	first, second := e.Ends[0].Gap, e.Ends[1].Gap
	for _, s := range e.Stages {
		if a, b := fallOf(first, s), fallOf(second, s); len(s.Temperatures) == 2 && a.Sign() > 0 && b.Sign() > 0 {
			return [2]symbolic.Rat{half, half.Mul(a).Quo(b)}
		}
	}
	for _, s := range e.Stages {
		first, second = first.AddScaled(fallOf(first, s), s.Middle), second.AddScaled(fallOf(second, s), s.Middle)
	}
	a, fixedA := first.AsConstant()
	b, fixedB := second.AsConstant()
	if fixedA && fixedB && a.Sign() > 0 && b.Sign() > 0 && len(e.Stages) == 2 {
		return [2]symbolic.Rat{half, half.Mul(a).Quo(b)}
	}
	return [2]symbolic.Rat{half, half}
}

// fallOf returns by how much a gap falls for each unit of a stage's Middle, or zero if it does not.
func fallOf(gap symbolic.Poly, s *network.Stage) symbolic.Rat {
	for _, t := range s.Temperatures {
		if fall := gap.Coef(t).Neg(); !s.Middle.Coef(t).IsZero() && fall.Quo(s.Middle.Coef(t)).Sign() > 0 {
			return fall.Quo(s.Middle.Coef(t))
		}
	}
	return symbolic.Rat{}
}

// scaleFor returns the power of ten that brings a size to about 100.
func scaleFor(size float64) symbolic.Rat {
	if !(size > 0) || !derive.IsFinite(size) {
		return plusOne
	}
	return symbolic.Int(10).PowInt(2 - int(math.Round(math.Log10(size))))
}

func (w *heatwork) addExchanger(e *network.Exchanger) {
	weights := w.weightsOf(e)
	r, load := e.On[0], w.Ring.PolyOf(e.Load)
	a := &averager{On: r, whole: w.Ledger, ring: w.Ring, limits: e.Means}
	var gaps derive.Lemma // the mean gap, less the two halves
	for i, end := range e.Ends {
		a.halves[i], gaps = w.Ring.PolyOf(end.Approach).Scale(weights[i]), gaps.Plus(weights[i], end.Lemma)
	}
	average := a.halves[0].Add(a.halves[1])
	const trifle = 1e-3
	if x := r.Ledger.Range(average); w.Ledger.Range(a.halves[0]).Lo < 0 || w.Ledger.Range(a.halves[1]).Lo < 0 || !x.IsBounded() {
		return
	} else if x.Lo < trifle*x.Hi {
		average = average.Shift(symbolic.Rounded(trifle*x.Hi, 1))
	}
	a.average = w.Define(w.NameAfter("approach", e.Load), average)
	x := r.Ledger.Range(average)
	r.Combine(proof.Nonnegative(a.average.Variable.Shift(derive.RoundDown(symbolic.Exact(x.Lo)).Neg())), a.average.Scale(plusOne).Terms...)
	r.Combine(proof.Nonnegative(a.average.Variable.Neg().Shift(derive.RoundUp(symbolic.Exact(x.Hi)))), a.average.Scale(minusOne).Terms...)
	most, mean, ok := a.multiple(e.Mean)
	if !ok || e.Quotient != nil && !(r.Ledger.Range(e.Mean).Lo > 0) {
		return
	}
	above := r.Combine(proof.Nonnegative(mean.Poly), mean.Terms...)
	most = derive.Near((1 + derive.Slack) * most.Float())
	sized := w.sized(e, a.average.Variable.Scale(most), above)

	gap, scale := gaps.Poly.Add(average), scaleFor(w.Ledger.Range(load).Hi*x.Hi)
	force := w.Define(w.NameAfter("force", e.Load), w.Ring.Mul(load, gap).Scale(scale))
	enough := r.Combine(proof.Nonnegative(force.Variable.Sub(w.Ring.Mul(load, a.average.Variable).Scale(scale))),
		slices.Concat(force.Scale(plusOne).Terms, gaps.Times(w.Ring, load.Scale(scale)).Terms, []proof.Term{proof.Times(load.Scale(scale.Neg()), a.average.Fact)})...)
	isPositive := proof.Nonnegative(force.Variable)
	e.Everywhere(isPositive, func(int) proof.Fact { return r.Combine(isPositive, proof.Scaled(plusOne, enough)) }, force.Lemma)
	w.addForce(e, force, gap.Scale(scale))

	area, unit := w.areaOf(e)
	b := lossBound{loss: force.Variable, size: area.Variable, least: w.Ring.Mul(load, load).Scale(derive.RoundDown(scale.Mul(unit).Quo(most)))}
	cone := proof.Nonnegative(w.Ring.Mul(b.loss, b.size).Sub(b.least))
	b.fact = e.Everywhere(cone, func(int) proof.Fact {
		terms := []proof.Term{proof.Times(area.Variable, enough), proof.Times(load.Scale(scale.Mul(unit).Quo(most)), sized)}
		if area.Fact != 0 {
			terms = append(terms, proof.Times(w.Ring.Mul(load, a.average.Variable).Scale(scale), area.Fact))
		}
		return r.Combine(cone, terms...)
	})
	if !w.addAreaCost(e, area, b, w.Ledger.Range(force.Value).Hi) {
		w.areas = append(w.areas, area.Fact, b.fact)
	}
}

// sized shows area*bound - load >= 0, given that a little less than the bound is above the mean.
func (w *heatwork) sized(e *network.Exchanger, bound symbolic.Poly, above proof.Fact) proof.Fact {
	r, load := e.On[0], w.Ring.PolyOf(e.Load)
	claim := proof.Nonnegative(w.Ring.Mul(e.Area, bound).Sub(load))
	if e.Quotient == nil {
		return r.Combine(claim, append(slices.Clip(e.Sizing.Terms), proof.Times(e.Area, above))...)
	}
	cancelled := r.Prove(proof.Step{Kind: proof.Mean, Premises: []proof.Fact{above}, Args: []symbolic.Poly{load, w.Ring.Mul(e.Quotient, bound), unity, e.Mean, unity}})
	return r.Combine(claim, append(e.Sizing.Times(w.Ring, bound).Terms, proof.Scaled(plusOne, cancelled))...)
}

// addForce writes an exchanger's load times its gap in the moments of its streams.
func (w *heatwork) addForce(e *network.Exchanger, force derive.Definition, gap symbolic.Poly) {
	load := w.Ring.PolyOf(e.Load)
	row, terms := force.Variable.Neg(), force.Scale(minusOne).Terms
	for _, s := range e.Stages {
		fall := fallOf(gap, s)
		if fall.IsZero() {
			continue
		}
		m := w.newMoment(e.Load, s)
		w.moments[s.Stream], gap = append(w.moments[s.Stream], m), gap.AddScaled(fall, s.Middle)
		share := fall.Quo(m.heat.Lead().Mul(m.scale))
		row, terms = row.AddScaled(share.Neg(), m.Variable), append(terms, m.Scale(share.Neg()).Terms...)
	}
	offered, fixed := gap.AsConstant()
	if most := w.Ledger.Range(gap).Hi; !fixed && derive.IsFinite(most) {
		offered = derive.RoundUp(symbolic.Exact(most))
		terms = append(terms, proof.Times(load, w.Combine(proof.Nonnegative(gap.Neg().Shift(offered)))))
	} else if !fixed {
		return
	}
	w.areas = append(w.areas, w.Combine(proof.Nonnegative(row.AddScaled(offered, load)), terms...))
}

// areaOf returns a variable that is at least unit times the exchanger's area. It is the argument of the area's cost if that is concave.
func (w *heatwork) areaOf(e *network.Exchanger) (area derive.Definition, unit symbolic.Rat) {
	value := e.Area[0].Mono.Term()
	if cost, found := w.concave[e.Area[0].Mono]; found {
		value = w.Ring.Info(cost).Args[0]
	}
	if area = w.DefineAfter("area", e.Load, value); area.Fact != 0 {
		w.Combine(proof.Nonnegative(area.Variable), area.Scale(plusOne).Terms...)
	}
	return area, value.Lead().Quo(e.Area.Lead())
}

// addAreaCost sets a concave cost of the area against the driving force, and reports whether there is one.
func (w *heatwork) addAreaCost(e *network.Exchanger, area derive.Definition, b lossBound, mostForce float64) bool {
	atom, found := w.concave[e.Area[0].Mono]
	if !found {
		return false
	}
	size, _ := w.Ring.AtomOf(area.Variable[0].Mono)
	t, ok := newTradeOff(w.View.View, w.Ledger, b, size, w.Ring.WithArgs(atom, area.Variable))
	if !ok {
		return false
	}
	t.mostLoss = mostForce
	cost := w.Define(w.NameAfter("cost", e.Load), w.Ring.PolyOf(atom))
	if t.cost.Variable, t.cost.Lemma = cost.Variable, cost.Lemma; area.Fact != 0 {
		same := w.Prove(proof.Step{Kind: proof.Congruence, Premises: []proof.Fact{area.Fact}, Args: []symbolic.Poly{cost.Value, area.Variable}})
		t.cost.Lemma = derive.Sum(cost.Lemma, w.Known(same))
	}
	w.areas, w.cuts = slices.Concat(w.areas, []proof.Fact{cost.Fact}, t.name(e.Load)), append(w.cuts, t.separate)
	return true
}

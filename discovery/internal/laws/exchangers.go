package laws

import (
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var areaRule = proposal.Declare(proposal.Rule{
	Family: "heat-network", Name: "exchanger-area", Law: true,
	Meaning: "An exchanger needs the more area, the less of the difference between the inlet temperatures its " +
		"streams have left.",
})

// heatNetwork gathers the rows of a heat exchanger network.
type heatNetwork struct {
	*network.Graph
	areas []proof.Fact
	cuts  proposal.Separators
	// moments holds those of each stream's loads, by its last stage.
	moments map[*network.Node][]moment
	// concave holds the powers below 1, by the term in their argument.
	concave map[symbolic.Mono]symbolic.Atom
}

// Exchangers returns the analogue of Tellegen's row for a heat exchanger network. An exchanger's force is its load q
// times its mean temperature difference. That is what the inlets offer, less what its two streams have used up:
//
//	force <= (hot inlet - cold inlet)*q - hot moment - cold moment
//	area*force >= q^2/U
//
// The second row needs a mean that is at most a multiple of the arithmetic one. [curve] bounds the moments from below.
func Exchangers(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	if len(pass.Networks["exchangers"]) == 0 {
		return nil
	}
	w := &heatNetwork{Graph: pass.Networks["exchangers"][0]}
	w.moments, w.concave = map[*network.Node][]moment{}, map[symbolic.Mono]symbolic.Atom{}
	for _, m := range w.Terms {
		atom, ok := w.Ring.AtomOf(m)
		if info := w.Ring.Info(atom); ok && info.Exponent.Sign() > 0 && info.Exponent.Cmp(plusOne) < 0 {
			if constant, rest := info.Args[0].Split(); len(rest) == 1 && constant.Sign() >= 0 && rest.Lead().Sign() > 0 {
				w.concave[rest[0].Mono] = atom
			}
		}
	}
	for _, a := range w.Arcs {
		if a.Exchanger != nil && ctx.Err() == nil {
			w.addExchanger(a)
		}
	}
	var facts []proof.Fact
	var cuts proposal.Separators
	for _, last := range w.Nodes {
		if c := (curve{w.View, w.moments[last]}); len(c.moments) > 0 && ctx.Err() == nil {
			facts, cuts = append(facts, c.whole()...), append(cuts, c.separate)
		}
	}
	return []proposal.Group{cuts.Group(streamRule, facts), w.cuts.Group(areaRule, w.areas)}
}

// weightsOf returns the multiples of the two approaches that are half of one temperature. A stream must weigh as much
// at both ends. Failing that, the two gaps must be equal while no heat has been moved.
func weightsOf(e *network.Arc) [2]symbolic.Rat {
	first, second := e.Ends[0].Gap, e.Ends[1].Gap
	for _, s := range e.Stages {
		if a, b := fallOf(first, s), fallOf(second, s); len(s.Variables) == 2 && a.Sign() > 0 && b.Sign() > 0 {
			return [2]symbolic.Rat{half, half.Mul(a).Quo(b)}
		}
	}
	for _, s := range e.Stages {
		first, second = first.AddScaled(fallOf(first, s), s.State[0]), second.AddScaled(fallOf(second, s), s.State[0])
	}
	a, fixedA := first.AsConstant()
	b, fixedB := second.AsConstant()
	if fixedA && fixedB && a.Sign() > 0 && b.Sign() > 0 && len(e.Stages) == 2 {
		return [2]symbolic.Rat{half, half.Mul(a).Quo(b)}
	}
	return [2]symbolic.Rat{half, half}
}

// fallOf returns by how much a gap falls for each unit of heat that a stage's stream has moved, or zero if it does not.
func fallOf(gap symbolic.Poly, stage *network.Node) symbolic.Rat {
	for _, t := range stage.State[0].Varying() {
		if fall := gap.Coef(t.Mono).Quo(t.Coef).Neg(); fall.Sign() > 0 {
			return fall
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

// addExchanger proves, while the load is positive,
//
//	mean <= most*average,    area*mean >= load,    force >= scale*load*average
//
// where average is that of the two approaches. Together they give the cone area*force >= scale*load^2/most.
func (w *heatNetwork) addExchanger(e *network.Arc) {
	on, load, weights := e.On[0], e.Flow, weightsOf(e)
	a := &averager{On: on, whole: w.Ledger, limits: e.Means}
	var gaps derive.Lemma // the mean gap, less the two halves
	for i, end := range e.Ends {
		a.halves[i], gaps = w.Ring.PolyOf(end.Approach).Scale(weights[i]), gaps.Plus(weights[i], end.Lemma)
	}
	const epsilon = 1e-3
	average := a.halves[0].Add(a.halves[1])
	if x := on.Ledger.Range(average); w.Ledger.Range(a.halves[0]).Lo < 0 || w.Ledger.Range(a.halves[1]).Lo < 0 ||
		!x.IsBounded() {
		return
	} else if x.Lo < epsilon*x.Hi {
		average = average.Shift(symbolic.Rounded(epsilon*x.Hi, 1))
	}
	a.average = w.Define(w.NameAfter("approach", e.Load), average)
	on.Bound(a.average)
	most, mean, ok := a.multiple(e.Mean)
	if !ok || most.Sign() <= 0 || e.Quotient != nil && !(on.Ledger.Range(e.Mean).Lo > 0) {
		return
	}
	most = derive.Near((1 + derive.Slack) * most.Float())
	sized := w.sized(e, a.average.Variable.Scale(most), on.Known(on.AtLeastZero(mean.Poly, mean)))

	scale := scaleFor(w.Ledger.Range(load).Hi * on.Ledger.Range(average).Hi)
	gap, scaled := gaps.Poly.Add(average).Scale(scale), load.Scale(scale)
	force := w.DefineAfter("force", e.Load, w.Ring.Mul(load, gap))
	enough := derive.Sum(force.Lemma, gaps.Sub(a.average.Lemma).Times(w.Ring, scaled))
	enough = on.Known(on.AtLeastZero(force.Variable.Sub(w.Ring.Mul(scaled, a.average.Variable)), enough))
	e.Everywhere(proof.Nonnegative(force.Variable), func(int) proof.Fact {
		return on.AtLeastZero(force.Variable, enough)
	}, force.Lemma)
	w.addForce(e, force, gap)

	area, unit := w.areaOf(e)
	least := w.Ring.Mul(load, load).Scale(derive.RoundDown(scale.Mul(unit).Quo(most)))
	row := w.Ring.Mul(force.Variable, area.Variable).Sub(least)
	cone := e.Everywhere(proof.Nonnegative(row), func(int) proof.Fact {
		return on.AtLeastZero(row, enough.Times(w.Ring, area.Variable), sized.Times(w.Ring, scaled.Scale(unit.Quo(most))),
			area.Times(w.Ring, w.Ring.Mul(scaled, a.average.Variable)))
	})
	if _, isConcave := w.concave[e.Area[0].Mono]; !isConcave ||
		!w.addAreaCost(e, force, area, derive.Comparison{Lemma: w.Known(cone), Lesser: least}) {
		w.areas = append(w.areas, area.Fact, cone)
	}
}

// sized shows area*bound - load >= 0, given that a little less than the bound is above the mean.
func (w *heatNetwork) sized(e *network.Arc, bound symbolic.Poly, above derive.Lemma) derive.Lemma {
	on, row := e.On[0], w.Ring.Mul(e.Area, bound).Sub(e.Flow)
	if e.Quotient == nil {
		return on.Known(on.AtLeastZero(row, e.Sizing, above.Times(w.Ring, e.Area)))
	}
	cancelled := on.ProveMeans(derive.Means{
		Terms: []symbolic.Poly{w.Ring.Mul(e.Quotient, bound)}, Weights: []symbolic.Rat{plusOne}, Product: e.Flow,
		Comparisons: []derive.Comparison{{Lemma: above, Lesser: e.Mean, Power: plusOne}},
	})
	return on.Known(on.AtLeastZero(row, e.Sizing.Times(w.Ring, bound), on.Known(cancelled)))
}

// addForce writes an exchanger's load times its gap in the moments of its streams.
func (w *heatNetwork) addForce(e *network.Arc, force derive.Definition, gap symbolic.Poly) {
	row := force.Neg()
	for _, s := range e.Stages {
		if fall := fallOf(gap, s); !fall.IsZero() {
			m := w.newMoment(e.Load, s)
			w.moments[s.Last()], gap = append(w.moments[s.Last()], m), gap.AddScaled(fall, s.State[0])
			row = row.Plus(fall.Quo(m.heat.Lead().Mul(m.scale)).Neg(), m.Lemma)
		}
	}
	if len(gap.Varying()) > 0 { // an inlet temperature varies
		most := w.Ledger.Range(gap).Hi
		if !derive.IsFinite(most) {
			return
		}
		offered := w.AtLeastZero(gap.Neg().Shift(derive.RoundUp(symbolic.Exact(most))))
		row = derive.Sum(row, w.Known(offered).Times(w.Ring, e.Flow))
	}
	w.areas = append(w.areas, w.AtLeastZero(row.Poly, row))
}

// areaOf returns a variable that is at least unit times the area. It is the argument of the area's cost if that is
// concave.
func (w *heatNetwork) areaOf(e *network.Arc) (area derive.Definition, unit symbolic.Rat) {
	value := e.Area[0].Mono.Term()
	if cost, found := w.concave[e.Area[0].Mono]; found {
		value = w.Ring.Info(cost).Args[0]
	}
	return w.DefineAfter("area", e.Load, value), value.Lead().Quo(e.Area.Lead())
}

// addAreaCost eliminates the area between the cone and a cost area^b. With a = b/(1 + b), that leaves
//
//	force^a * cost^(1 - a) >= c*load^(2*a)
//
// whose left side is concave. It adds the tangents, and reports whether there are any.
func (w *heatNetwork) addAreaCost(e *network.Arc, force, area derive.Definition, cone derive.Comparison) bool {
	atom := w.concave[e.Area[0].Mono]
	b := w.Ring.Info(atom).Exponent
	a := b.Quo(b.Add(plusOne))
	cone.Power = a
	cost := w.DefineAfter("cost", e.Load, w.Ring.PolyOf(atom))
	duty := w.DefineAfter("duty", e.Load, w.Raised(cone.Lesser, a))
	priced := derive.Comparison{Lemma: cost.Lemma, Lesser: w.Ring.WithArgs(atom, area.Variable), Power: plusOne.Sub(a)}
	if area.Fact != 0 {
		priced.Lemma = derive.Sum(cost.Lemma, w.Congruence(atom, area.Variable, area.Fact))
	}
	mean := w.Ring.Mul(w.Ring.Power(force.Variable, a), w.Ring.Power(cost.Variable, plusOne.Sub(a)))
	means := derive.Means{Terms: []symbolic.Poly{mean}, Weights: []symbolic.Rat{plusOne}, Product: duty.Variable}
	if duty.Fact != 0 {
		means.Comparisons = []derive.Comparison{{Lemma: duty.Neg(), Lesser: duty.Variable, Power: plusOne}}
	}
	means.Comparisons = append(means.Comparisons, cone, priced)
	row := w.ProveBest(means)
	tangents, ok := w.TangentsOf(row, mean[0])
	if row == 0 || !ok {
		return false
	}
	w.areas = slices.Concat(w.areas, []proof.Fact{cost.Fact, duty.Fact}, tangents.First())
	w.cuts = append(w.cuts, tangents.Separate)
	return true
}

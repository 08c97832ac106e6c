package laws

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// prover adds steps in the whole model, or in one regime.
type prover interface {
	Prove(proof.Step) proof.Fact
	Combine(proof.Claim, ...proof.Term) proof.Fact
}

// lossBound shows loss*size - least >= 0, where loss is a variable and the other two are nonnegative terms.
type lossBound struct {
	loss, size, least symbolic.Poly
	fact              proof.Fact
}

// powers returns least/size, to a power.
func (b lossBound) powers(r *symbolic.Ring, exponent symbolic.Rat) *symbolic.Powers {
	return r.NewPowers().Times(b.least, exponent).Times(b.size, exponent.Neg())
}

// mean returns the step for loss + other >= result, where the loss has the given weight in the geometric mean.
func (b lossBound) mean(weight symbolic.Rat, other, result symbolic.Poly) proof.Step {
	args := []symbolic.Poly{result, b.loss, symbolic.Constant(weight)}
	if !weight.IsOne() {
		args = append(args, other, symbolic.Constant(plusOne.Sub(weight)))
	}
	return proof.Step{Kind: proof.Mean, Premises: []proof.Fact{b.fact}, Args: append(args, b.least, symbolic.Constant(weight))}
}

// tradeOff says that larger equipment loses less but costs more: loss^weight * cost^(1 - weight) >= factor*duty, where the
// duty does not depend on the size. The left side is concave, and its tangents are linear rows.
type tradeOff struct {
	*view.View
	lossBound
	cost, duty derive.Definition
	weight     symbolic.Rat
	factor     float64
	// mostLoss is the loss's upper bound, where that says more than the cost's range.
	mostLoss float64
	// everywhere extends a claim from where the bound holds to the whole model.
	everywhere func(proof.Claim, func(prover) proof.Fact) proof.Fact
}

// newTradeOff eliminates the size variable between a bound, which holds in the given ledger, and a cost term. It leaves
// the cost unnamed, and gives the duty's value.
func newTradeOff(x *view.View, l *proof.Ledger, b lossBound, size symbolic.Atom, cost symbolic.Poly) (*tradeOff, bool) {
	falls := b.powers(x.Ring, minusOne).Exponent(x.Ring.PolyOf(size))
	rises := x.Ring.NewPowers().Times(cost, plusOne).Exponent(x.Ring.PolyOf(size))
	if falls.Sign() <= 0 || rises.Sign() <= 0 {
		return nil, false
	}
	t := &tradeOff{View: x, lossBound: b, weight: rises.Quo(rises.Add(falls)), cost: derive.Definition{Value: cost}, duty: derive.Definition{Value: unity}}
	t.everywhere = func(_ proof.Claim, prove func(prover) proof.Fact) proof.Fact { return prove(x) }
	mean := b.powers(x.Ring, t.weight).Times(cost, plusOne.Sub(t.weight))
	for _, f := range mean.Factors {
		base, exponent := f.Base, f.Exponent
		if !exponent.IsShortDecimal() { // what the exponent gains, the base's range makes up for
			exponent = derive.Near(exponent.Float() + derive.Slack*math.Abs(exponent.Float()))
		}
		if x.Ledger.Range(base).Lo < 0 {
			base = x.Ring.Call("abs", base)
		}
		t.duty.Value = x.Ring.Mul(t.duty.Value, x.Ring.Power(base, exponent))
	}
	t.factor = mean.Times(t.duty.Value, minusOne).Range(l.Range).Lo
	return t, t.factor > 0 && derive.IsFinite(t.factor) && len(t.duty.Value) == 1 && x.Ledger.IsDefined(t.duty.Value)
}

// name gives the cost and the duty variables, and returns their definitions with the first tangents.
func (t *tradeOff) name(after symbolic.Atom) []proof.Fact {
	var facts []proof.Fact
	if t.cost.Variable == nil {
		t.cost = t.DefineAfter("cost", after, t.cost.Value)
		facts = append(facts, t.cost.Fact)
	}
	t.duty = t.DefineAfter("duty", after, t.duty.Value)
	return slices.Concat(facts, []proof.Fact{t.duty.Fact}, t.first())
}

// tangent returns loss + price*cost >= a multiple of the duty.
func (t *tradeOff) tangent(price symbolic.Rat) (symbolic.Poly, func() proof.Fact) {
	a := t.weight.Float()
	reach := derive.Near((1 - derive.Slack) * t.factor * math.Pow(a, -a) * math.Pow(price.Float()/(1-a), 1-a))
	row := t.loss.AddScaled(price, t.cost.Variable).AddScaled(reach.Neg(), t.duty.Variable)
	return row, func() proof.Fact {
		step := t.mean(t.weight, t.cost.Value.Scale(price), t.duty.Value.Scale(reach))
		inValues := proof.Nonnegative(t.loss.AddScaled(price, t.cost.Value).AddScaled(reach.Neg(), t.duty.Value))
		mean := t.everywhere(inValues, func(p prover) proof.Fact { return p.Prove(step) })
		return t.Combine(proof.Nonnegative(row), slices.Concat(t.cost.Scale(price).Terms, t.duty.Scale(reach.Neg()).Terms, []proof.Term{proof.Scaled(plusOne, mean)})...)
	}
}

// priceAt returns the price of the tangent where the surface has a loss and a cost.
func (t *tradeOff) priceAt(loss, cost float64) float64 {
	return (1/t.weight.Float() - 1) * loss / cost
}

func (t *tradeOff) lossAt(cost, duty float64) float64 {
	a := t.weight.Float()
	return math.Pow(t.factor*duty/math.Pow(cost, 1-a), 1/a)
}

func (t *tradeOff) costAt(loss, duty float64) float64 {
	a := t.weight.Float()
	return math.Pow(t.factor*duty/math.Pow(loss, a), 1/(1-a))
}

// typicalPrice returns that of a middling design, or 1 if the ranges do not tell.
func (t *tradeOff) typicalPrice() float64 {
	const shareOfLoss = 8
	duty, costs, loss := t.Ledger.Range(t.duty.Value).Hi/2, t.Ledger.Range(t.cost.Value), t.mostLoss/shareOfLoss
	price := t.priceAt(loss, t.costAt(loss, duty))
	if cost := math.Sqrt(costs.Lo * costs.Hi); cost > 0 && !(loss > 0) {
		price = t.priceAt(t.lossAt(cost, duty), cost)
	}
	if price > 0 && derive.IsFinite(price) {
		return price
	}
	return 1
}

// first returns tangents for the start, so that no unit is free where the LP has not been yet.
func (t *tradeOff) first() (facts []proof.Fact) {
	for _, factor := range []float64{0.2, 1, 5} {
		for _, cut := range fan(t.tangent).near(factor * t.typicalPrice()) {
			facts = append(facts, cut.Prove())
		}
	}
	return facts
}

// separate aims between the points of the surface that have the LP's loss and its cost.
func (t *tradeOff) separate(point derive.Point) []derive.Cut {
	loss, cost, duty := point.Of(t.loss), point.Of(t.cost.Variable), point.Of(t.duty.Variable)
	switch {
	case !(duty > 0) || cost > 0 && loss >= t.lossAt(cost, duty):
		return nil
	case loss > 0 && cost > 0:
		return fan(t.tangent).near(t.priceAt(math.Sqrt(loss*t.lossAt(cost, duty)), cost))
	case loss > 0:
		return fan(t.tangent).near(t.priceAt(loss, t.costAt(loss, duty)))
	case cost > 0:
		return fan(t.tangent).near(t.priceAt(t.lossAt(cost, duty), cost))
	}
	return fan(t.tangent).near(t.typicalPrice())
}

// costsOf finds, for a variable, the largest term that rises with it and that the objective pays for: at once, or through
// the one row that gives a cost its value.
func costsOf(v *network.View) func(size symbolic.Atom) symbolic.Poly {
	type cost struct {
		term symbolic.Poly
		most float64
	}
	costs := map[symbolic.Atom]cost{}
	var visit func(p symbolic.Poly, depth int)
	visit = func(p symbolic.Poly, depth int) {
		_, terms := p.Split()
		for i, t := range terms {
			if t.Coef.Sign() < 0 {
				continue
			}
			most := v.Ledger.Range(terms[i : i+1]).Hi
			for _, f := range v.Ring.PowersOf(t.Mono.Term()).Factors {
				atom := v.Ring.Factors(f.Base[len(f.Base)-1].Mono)[0].Atom
				if known, found := costs[atom]; len(f.Base) == 1 && f.Exponent.Sign() > 0 && (!found || most > known.most) {
					costs[atom] = cost{t.Mono.Term(), most}
				}
			}
			if atom, _ := v.Ring.AtomOf(t.Mono); v.Ring.IsVariable(t.Mono) && depth > 0 && v.Uses(atom) == 0 && !v.IsInteger(atom) {
				for _, f := range v.RowsWith(atom) {
					if row := v.Poly(f); row.Coef(t.Mono).Sign() > 0 || v.Ledger.Claim(f).Equality {
						visit(t.Mono.Term().AddScaled(row.Coef(t.Mono).Inv().Neg(), row).Scale(t.Coef), depth-1)
					}
				}
			}
		}
	}
	visit(v.Objective, 2)
	return func(size symbolic.Atom) symbolic.Poly { return costs[size].term }
}

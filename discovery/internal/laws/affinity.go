package laws

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/algebra"
	"github.com/grcfind/grcfind/discovery/internal/network"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var affinityRule = proposal.Declare(proposal.Rule{
	Family: "pump-station", Name: "pump-affinity", Law: true,
	Meaning: "A pump's head and power depend on one ratio of flow to speed, so it cannot beat its best efficiency.",
})

// affinity is three of a pump's terms that differ by the ratio flow/speed: weight*flow^2, weight*flow*speed and
// weight*speed^2. They lie on a cone, whose tangents are weight*(flow - ratio*speed)^2 >= 0.
type affinity struct {
	*network.View
	network.Unit
	names               *algebra.Names
	weight, flow, speed symbolic.Poly
	// on multiplies the last term. It is 1, or the pump's switch.
	on symbolic.Poly
}

// affinitiesOf returns the cones of a pump whose terms the model has.
func affinitiesOf(v *network.View, names *algebra.Names, u network.Unit, curve symbolic.Poly) (found []affinity) {
	flow := u.Flow.Monic()
	for _, t := range curve {
		speed, ok := v.Ring.DivMono(names.Expand(t.Mono), flow[0].Mono)
		if !ok || !v.IsFlow(speed) || speed == flow[0].Mono {
			continue
		}
		for _, weight := range []symbolic.Poly{flow, speed.Term(), unity} {
			for _, on := range []symbolic.Poly{u.On[0].Indicator, unity} {
				a := affinity{v, u, names, weight, flow, speed.Term(), on}
				if !slices.ContainsFunc(a.terms(), func(term symbolic.Poly) bool { return len(term) > 1 || !names.Has(term[0].Mono) }) {
					found = append(found, a)
					break
				}
			}
		}
	}
	return found
}

func (a affinity) terms() []symbolic.Poly {
	product := func(x, y symbolic.Poly) symbolic.Poly { return a.Ring.Mul(a.weight, a.Ring.Mul(x, y)) }
	return []symbolic.Poly{product(a.flow, a.flow), product(a.flow, a.speed), a.Ring.Mul(product(a.speed, a.speed), a.on)}
}

func (a affinity) spelt(p symbolic.Poly) derive.Lemma {
	return a.names.Respell(derive.Lemma{Poly: p})
}

func (a affinity) tangent(ratio symbolic.Rat) (symbolic.Poly, func() proof.Fact) {
	terms := a.terms()
	claim := proof.Nonnegative(terms[0].AddScaled(ratio.Mul(symbolic.Int(-2)), terms[1]).AddScaled(ratio.Mul(ratio), terms[2]))
	row := a.spelt(claim.Poly)
	return row.Poly, func() proof.Fact {
		square := a.Everywhere(claim, func(int) proof.Fact {
			r := a.On[0]
			isOn := r.Combine(proof.Zero(a.on.Sub(unity)))
			last := a.Ring.Mul(a.weight, a.Ring.Mul(a.speed, a.speed)).Scale(ratio.Mul(ratio))
			return r.Combine(claim, proof.Term{Multiplier: a.weight, Square: a.flow.AddScaled(ratio.Neg(), a.speed)}, proof.Times(last, isOn))
		})
		return a.Combine(proof.Nonnegative(row.Poly), append(row.Terms, proof.Scaled(plusOne, square))...)
	}
}

func (a affinity) separate(point derive.Point) []derive.Cut {
	var values []float64
	for _, term := range a.terms() {
		values = append(values, point.Of(a.spelt(term).Poly))
	}
	ratio := math.Sqrt(values[0] / values[2])
	if !(values[0] > 0) {
		ratio = values[1] / values[2]
	}
	if !(values[2] > 0) {
		ratio = values[0] / values[1]
	}
	if !(ratio > 0) || !derive.IsFinite(ratio) {
		ratio = a.Ledger.Range(a.flow).Hi / a.Ledger.Range(a.speed).Hi
	}
	return fan(a.tangent).onGrid(ratio, 3*derive.SlopesPerDecade)
}

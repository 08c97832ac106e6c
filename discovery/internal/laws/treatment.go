package laws

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/program"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var treatmentRule = proposal.Declare(proposal.Rule{
	Family: "water-network", Name: "treatment", Law: true,
	Meaning: "Mixing undoes no pollution, so each feed must pass through enough treatment to meet the limits " +
		"at the outlet.",
})

// maxPlanes limits the size of a proof. Routes that are dearer than all of these count as clean.
const maxPlanes = 160

// maxTreatmentWork limits the planes, times the units, of all the rows that are separated.
const maxTreatmentWork = 3000

// treatment takes for the value function the cost to go of dynamic programming: the cheapest way to get rid of a
// stream, by passes through the units at their prices, and then a fee at an exit for what is left. One pass lowers that
// by at most its price, as [valueBalance] needs. The first prices are the duals under the model's objective. Later ones
// are those of the treatment that an LP point lacks.
func treatment(ctx context.Context, m *plant) proposal.Group {
	g, first := proposal.Group{Rule: treatmentRule}, newRouting(m.roughModel(), m)
	defer first.Close()
	first.keepUnitsBusy(ctx)
	a := first.valueBalance(ctx)
	if a == nil {
		return g
	}
	g.Facts = derive.Proved([]proof.Fact{a.at(first.Point()).prove(ctx)}...)
	r, work := newRouting(program.New(m.View, m.engine), m), 0
	r.allowShortfall()
	g.Separate = func(ctx context.Context, point derive.Point) []derive.Cut {
		if work += len(a.value) * len(r.units); work > maxTreatmentWork {
			return nil
		}
		r.Fix(point)
		if next := r.valueBalance(ctx); next != nil {
			return next.at(point).cut(ctx)
		}
		return nil
	}
	return g
}

// valueBalance solves the LP, and settles the value that its prices give. It returns nil if they give none.
func (r *routing) valueBalance(ctx context.Context) *valueBalance {
	if !r.optimise(ctx) {
		return nil
	}
	fees := r.prices()
	surcharges := make([]float64, len(r.units))
	for u, fee := range fees.units {
		for j, most := range r.richest[u] {
			if fee[j] > 0 && j > 0 { // clean water pays for the room that it takes at the inlet, too
				surcharges[u] += (1 + derive.Slack) * fee[j] * most
			}
		}
	}
	dearest := 0.0
	for u, fee := range fees.units {
		dearest = max(dearest, fee[0]+surcharges[u])
	}
	if !(dearest > 0) {
		return nil
	}
	units := planesOf(fees.units, dearest)
	price := func(n *network.Node) symbolic.Rat {
		if u := slices.Index(r.units, n); u >= 0 {
			return derive.RoundUp(units[u][0].Add(derive.Near(surcharges[u] / dearest)))
		}
		return symbolic.Rat{}
	}
	w := r.value(units, planesOf(fees.exits, dearest))
	if len(w) < 2 {
		return nil
	}
	return newValueBalance(ctx, r.plant, w, price)
}

func planesOf(fees [][]float64, unit float64) (planes []plane) {
	for _, fee := range fees {
		p := make(plane, len(fee))
		for j := range p {
			p[j] = derive.Near(fee[j] / unit)
		}
		planes = append(planes, p)
	}
	return planes
}

// route is what a stream pays on its way out.
type route struct {
	plane
	values []float64
	dirt   float64 // the fee for the dirtiest stream
}

// value lists the routes backwards from the exits, cheapest first, as Dijkstra's algorithm would. It leaves out those
// that no stream would take.
func (r *routing) value(units, exits []plane) valueFunction {
	var open []route
	push := func(p plane) {
		next := route{p, floats(p), 0}
		next.dirt = dot(next.values, r.dirtiest)
		at, _ := slices.BinarySearchFunc(open, next, func(a, b route) int {
			return cmp.Or(cmp.Compare(b.values[0], a.values[0]), cmp.Compare(b.dirt, a.dirt))
		})
		open = slices.Insert(open, at, next)
	}
	for _, p := range exits {
		push(p)
	}
	richest := make([]float64, r.size)
	for _, most := range r.richest {
		for j := range richest {
			richest[j] = max(richest[j], most[j])
		}
	}
	w, kept := valueFunction{make(plane, r.size)}, [][]float64{}
	ceiling := math.Inf(1)
	for len(open) > 0 {
		next := open[len(open)-1]
		if open = open[:len(open)-1]; next.values[0] >= ceiling || len(kept) == maxPlanes {
			ceiling = min(ceiling, next.values[0])
			break
		}
		if slices.ContainsFunc(kept, func(q []float64) bool { return isCheaper(q, next.values, richest) }) {
			continue
		}
		w, kept = append(w, next.plane), append(kept, next.values)
		ceiling = r.dearestFeed(kept)
		for u, n := range r.units {
			longer := make(plane, r.size)
			for j := range longer {
				if longer[j] = derive.RoundDown(next.plane[j].Mul(n.Factor[j]).Add(units[u][j])); j > 0 &&
					longer[j].Float()*r.dirtiest[j] < negligibleFee {
					longer[j] = symbolic.Rat{}
				}
			}
			push(longer)
		}
	}
	if !derive.IsFinite(ceiling) {
		return nil
	}
	w[0][0] = derive.RoundDown(symbolic.Decimal(ceiling))
	return w
}

// negligibleFee is the share of the dearest price below which a component counts as gone.
const negligibleFee = 1e-3

// isCheaper reports whether p is at most q for every stream up to the richest.
func isCheaper(p, q, richest []float64) bool {
	const margin = 1e-6
	excess := p[0] - q[0]
	for j := 1; j < len(p); j++ {
		if p[j] > q[j] {
			excess += (p[j] - q[j] + margin*q[j]) * richest[j] * (1 + margin)
		}
	}
	return excess <= 0
}

// dearestFeed returns the most that any feed is valued at by the planes.
func (r *routing) dearestFeed(planes [][]float64) (dearest float64) {
	for _, f := range r.feeds {
		least := math.Inf(1)
		for _, p := range planes {
			least = min(least, dot(p, f.stream))
		}
		dearest = max(dearest, least)
	}
	return dearest
}

func dot(a, b []float64) (sum float64) {
	for j := range a {
		sum += a[j] * b[j]
	}
	return sum
}

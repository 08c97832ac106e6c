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

var pinchRule = proposal.Declare(proposal.Rule{
	Family: "water-network", Name: "pinch", Law: true,
	Meaning: "Only water that is cleaner than some concentration can take up a load below it, so the feeds " +
		"must bring enough of such water.",
})

const (
	// maxPinchWork limits the thresholds that are tried, times the nodes.
	maxPinchWork = 20_000
	// maxPinchRounds limits the rows that are tried in the LP.
	maxPinchRounds = 12
)

// pinch takes for the value function flow*min(concentration/threshold, 1). A unit that adds a load below the threshold
// raises it by load/threshold, and it never exceeds the flow. So the clean feeds must bring that much room, which is
// the target of water pinch analysis. It keeps the components and thresholds that raise an LP's bound.
func pinch(ctx context.Context, m *plant) proposal.Group {
	balances := pinchBalances(ctx, m)
	g := proposal.Group{Rule: pinchRule, Separate: func(ctx context.Context, point derive.Point) (cuts []derive.Cut) {
		deepest := violation
		for _, a := range balances {
			if s := a.at(point); point.Depth(s.row) > deepest {
				cuts, deepest = s.cut(ctx), point.Depth(s.row)
			}
		}
		return cuts
	}}
	p, tried := m.roughModel(), map[int]derive.Cut{}
	defer p.Close()
	for p.Solve(ctx) {
		if cuts := g.Separate(ctx, p.Point()); len(cuts) > 0 && len(tried) < maxPinchRounds {
			tried[p.AddRow(p.Row(proof.Nonnegative(cuts[0].Poly)))] = cuts[0]
			continue
		}
		for row, dual := range p.Engine().Duals() {
			if cut, found := tried[row]; found && dual > 0 {
				g.Facts = append(g.Facts, cut.Prove())
			}
		}
		break
	}
	g.Facts = derive.Proved(g.Facts...)
	return g
}

// violation is the least depth at which a row counts as violated.
const violation = 1e-4

func pinchBalances(ctx context.Context, m *plant) (balances []*valueBalance) {
	for j := 1; j < m.size; j++ {
		thresholds := thresholdsOf(m.Ring, m, j)
		stride := 1 + len(thresholds)*m.size*len(m.inner)/maxPinchWork
		for i := 0; i < len(thresholds) && ctx.Err() == nil; i += stride {
			full, share := make(plane, m.size), make(plane, m.size)
			full[0], share[j] = plusOne, derive.RoundUp(symbolic.Decimal(thresholds[i]).Inv())
			removed := func(n *network.Node) symbolic.Rat {
				if !n.Treats() || n.Factor[j].Cmp(plusOne) > 0 {
					return symbolic.Rat{}
				}
				return derive.RoundUp(plusOne.Sub(n.Factor[j]))
			}
			balances = append(balances, newValueBalance(ctx, m, valueFunction{full, share}, removed))
		}
	}
	return balances
}

// thresholdsOf returns the concentrations of a component at which a feed stands or a limit lies.
func thresholdsOf(r *symbolic.Ring, m *plant, j int) (thresholds []float64) {
	add := func(load, flow symbolic.Rat) {
		if c := load.Float() / flow.Float(); c > 0 && c < math.Inf(1) {
			thresholds = append(thresholds, derive.Near(c).Float())
		}
	}
	for _, n := range m.inner {
		for _, limit := range n.Limits {
			add(limit.Coefs[0], limit.Coefs[j].Neg())
		}
		for _, arc := range n.In {
			if arc.IsFeed() {
				add(arc.State[j].Lead(), arc.State[0].Lead())
			}
		}
	}
	for _, e := range m.exits {
		for _, limit := range e.Caps[j] {
			if flow := e.In.Carried(r, 0); len(flow) > 0 {
				add(limit.Most.Coef(flow[0].Mono), flow[0].Coef)
			}
		}
	}
	slices.Sort(thresholds)
	return slices.Compact(thresholds)
}

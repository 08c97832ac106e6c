package laws

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var downhillRule = proposal.Declare(proposal.Rule{
	Family: "pipe-network", Name: "no-circulation", Law: true,
	Meaning: "Flow runs downhill, so it cannot circulate, and no pipe carries more than the whole supply.",
})

// terrain is a network of pipes in one unit of flow, with a height at each node.
type terrain struct {
	*network.Graph
	heights map[*network.Node]symbolic.Poly
	// flows holds each pipe's flow, scaled so that its power is flow*(height of From - height of To).
	flows map[*network.Arc]symbolic.Poly
}

// limitFlows bounds each flow by the whole supply or the whole demand, if that narrows any.
//
// Take the nodes that lie at least as high as a pipe's upper end. No flow enters that set, since it would run uphill.
// So all that leaves it, the pipe's flow included, is at most what its nodes supply.
func limitFlows(g *network.Graph) (facts []proof.Fact) {
	t := &terrain{g, map[*network.Node]symbolic.Poly{}, map[*network.Arc]symbolic.Poly{}}
	if slices.ContainsFunc(g.Nodes, func(n *network.Node) bool { return n.Balances[0].Inequality }) || !t.level() {
		return nil
	}
	sign, supply, limits := plusOne, math.Inf(1), []derive.Lemma(nil)
	for _, s := range []symbolic.Rat{plusOne, minusOne} {
		if total, found := t.supplies(s); total < supply {
			sign, supply, limits = s, total, found
		}
	}
	const worthwhile = 1.05
	var loose []symbolic.Poly
	for _, a := range g.Arcs {
		for _, flow := range []symbolic.Poly{t.flows[a], t.flows[a].Neg()} {
			if g.Ledger.Range(flow).Hi > worthwhile*supply {
				loose = append(loose, flow)
			}
		}
	}
	if len(loose) == 0 {
		return nil
	}
	step := proof.Step{Kind: proof.Downhill}
	for _, a := range g.Arcs {
		step.Args = append(step.Args, t.flows[a].Scale(sign), t.heights[a.From].Scale(sign), t.heights[a.To].Scale(sign))
		step.Premises = append(step.Premises, t.falls(a))
	}
	for _, limit := range limits {
		step.Premises = append(step.Premises, g.AtLeastZero(limit.Poly, limit))
	}
	downhill := g.Prove(step)
	for _, flow := range loose {
		unit := flow.Lead().Abs()
		bound := flow.Scale(unit.Inv().Neg()).Shift(derive.Near((1 + derive.Slack) * supply / unit.Float()))
		facts = append(facts, g.Prove(proof.Step{
			Kind: proof.Exclude, Claim: proof.Nonnegative(bound), Premises: []proof.Fact{downhill},
		}))
	}
	return facts
}

// level spreads one unit and one datum from the first junction. It fails if the drops around some loop do not add up to
// zero, as with a pump in it.
func (t *terrain) level() bool {
	t.heights[t.Nodes[0]] = t.Nodes[0].State[0]
	for open := t.Nodes[:1:1]; len(open) > 0; open = open[1:] {
		n, potential := open[0], open[0].State[0].Varying()
		for _, a := range slices.Concat(n.In, n.Out) {
			if len(potential) == 0 || t.flows[a] != nil {
				continue
			}
			far, unit := a.To, a.Drop.Coef(potential[0].Mono).Quo(t.heights[n].Coef(potential[0].Mono))
			height := t.heights[n].AddScaled(unit.Inv().Neg(), a.Drop)
			if far == n {
				far, unit = a.From, unit.Neg()
			}
			if known, reached := t.heights[far]; !reached {
				t.heights[far], open = height, append(open, far)
			} else if !known.Equal(height) {
				return false
			}
			t.flows[a] = a.Flow.Scale(unit)
		}
	}
	return len(t.flows) == len(t.Arcs)
}

// supplies returns most - sign*outflow >= 0 for each node, in the order in which the pipes name them, and the sum of
// those numbers. One node may lack a balance: it supplies what the others take.
func (t *terrain) supplies(sign symbolic.Rat) (total float64, limits []derive.Lemma) {
	var nodes []*network.Node
	outflows := map[*network.Node]symbolic.Poly{}
	for _, a := range t.Arcs {
		for i, n := range []*network.Node{a.From, a.To} {
			if _, seen := outflows[n]; !seen {
				nodes = append(nodes, n)
			}
			outflows[n] = outflows[n].AddScaled(sign.Mul(symbolic.Int(int64(1-2*i))), t.flows[a])
		}
	}
	balances, open := make([]derive.Lemma, len(nodes)), -1
	for i, n := range nodes {
		if len(n.Balances[0].Terms) > 0 {
			balances[i] = n.Balances[0].Scale(sign.Quo(t.heights[n].Coef(n.State[0][0].Mono)))
		} else if len(outflows[n]) > 0 {
			open = i
		}
	}
	if open >= 0 {
		balances[open] = derive.Sum(balances...).Neg()
	}
	for i, n := range nodes {
		most := t.Ledger.Range(outflows[n].Sub(balances[i].Poly)).Hi
		if !derive.IsFinite(most) {
			return math.Inf(1), nil
		}
		bound := derive.RoundUp(symbolic.Exact(max(0, most)))
		total += bound.Float()
		limits = append(limits, derive.Lemma{Poly: outflows[n].Neg().Shift(bound), Terms: balances[i].Neg().Terms})
	}
	return total, limits
}

// falls shows that a pipe's flow times its drop is positive unless the flow is zero. It is zero if that is not so.
func (t *terrain) falls(a *network.Arc) proof.Fact {
	resistance, exponent := leastPower(a, 0)
	for i := range a.On {
		other, otherExponent := leastPower(a, i)
		if resistance = min(resistance, other); !otherExponent.Equal(exponent) || !(resistance > 0) {
			return 0
		}
	}
	least := t.Ring.Power(t.Ring.Call("abs", a.Flow), exponent).Scale(derive.Near(resistance / 2))
	bound := a.Everywhere(proof.Nonnegative(a.State[0].Sub(least)), func(i int) proof.Fact {
		return powerReaches(a, i, plusOne, nil, least)
	})
	return t.Show(t.Known(bound).Sub(t.DefinitionOf(a.State[0])))
}

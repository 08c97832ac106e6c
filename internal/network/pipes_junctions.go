package network

import (
	"math"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// connect joins pipes at their potentials, and returns the networks of two or more.
//
// In the sum of flow*drop over a network, a junction's potential is multiplied by its outflow. Each drop is scaled so
// that this outflow is the one in the junction's balance, which gives flow*drop one unit in the whole network.
func (p *piping) connect(pipes Arcs) (graphs []*Graph) {
	var potentials []symbolic.Mono
	meeting, isFlow := map[symbolic.Mono]Arcs{}, map[symbolic.Mono]bool{}
	for _, a := range pipes {
		isFlow[a.Flow[0].Mono] = true
		for _, t := range a.Drop.Varying() {
			if meeting[t.Mono] = append(meeting[t.Mono], a); len(meeting[t.Mono]) == 1 {
				potentials = append(potentials, t.Mono)
			}
		}
	}
	scales, balances := classes[*Arc]{}, map[symbolic.Mono]proof.Fact{}
	for _, u := range potentials {
		ends := meeting[u]
		first, last := ends[0], ends[len(ends)-1]
		if inSeries := first.Drop.Coef(u).Quo(last.Drop.Coef(u)).Neg(); len(ends) == 2 && first.Flow.Equal(last.Flow) &&
			inSeries.Sign() > 0 {
			scales.join(last, first, inSeries)
		} else if balances[u] = p.balanceOf(u, ends, isFlow); balances[u] != 0 {
			for _, a := range ends {
				scales.join(a, first, p.scaleAt(u, a, balances[u]).Quo(p.scaleAt(u, first, balances[u])))
			}
		}
	}
	for _, network := range scales.members(pipes) {
		if len(network) > 1 {
			rescale(network, scales)
			graphs = append(graphs, p.graphOf(network, balances))
		}
	}
	return graphs
}

// rescale gives the drops of a network their scales, with the largest coefficient near 1.
func rescale(network Arcs, scales classes[*Arc]) {
	var largest symbolic.Rat
	for _, a := range network {
		if _, scale := scales.find(a); decade(a.Drop.Scale(scale)).Cmp(largest) > 0 {
			largest = decade(a.Drop.Scale(scale))
		}
	}
	for _, a := range network {
		_, scale := scales.find(a)
		scale = scale.Quo(largest)
		a.Drop = a.Drop.Scale(scale)
		for i, law := range a.Laws {
			a.Laws[i] = Law{law.Scale(scale), law.Loss.Scale(scale), law.Row}
		}
	}
}

// graphOf makes a junction for each potential, and a reservoir for each fixed height.
//
// A junction's Flow is its supply, and its balance shows outflow - supply == 0. Where a demand may be exceeded, the
// balance is an inequality with the other sign. Without a balance, the supply is the outflow itself.
func (p *piping) graphOf(pipes Arcs, balances map[symbolic.Mono]proof.Fact) *Graph {
	g, nodes := &Graph{Kind: "pipes", View: p.View}, map[any]*Node{}
	nodeAt := func(key any, role string, state symbolic.Poly) *Node {
		if nodes[key] == nil {
			nodes[key] = g.addNode(&Node{Role: role, State: []symbolic.Poly{state}, Balances: make([]derive.Lemma, 1)}, state)
		}
		return nodes[key]
	}
	for _, a := range pipes {
		height, potentials := a.Drop.Split()
		var ends []*Node
		for _, t := range potentials {
			n := nodeAt(t.Mono, "junction", t.Mono.Term())
			n.Flow = n.Flow.AddScaled(t.Coef, a.Flow)
			if f := balances[t.Mono]; f != 0 {
				n.Balances[0] = p.Known(f).Scale(p.scaleAt(t.Mono, a, f).Inv())
			}
			ends = append(ends, n)
		}
		if level := height.Quo(potentials[0].Coef).Neg(); len(ends) == 1 {
			ends = append(ends, nodeAt(level.String(), "reservoir", symbolic.Constant(level)))
		}
		if potentials[0].Coef.Sign() < 0 {
			slices.Reverse(ends)
		}
		g.addArc(a, ends[0], ends[1])
	}
	for _, n := range g.Nodes {
		n.Flow = n.Flow.Sub(n.Balances[0].Poly)
	}
	return g
}

// decade returns the power of ten at or below the largest coefficient of a drop's potentials.
func decade(drop symbolic.Poly) symbolic.Rat {
	return symbolic.Int(10).PowInt(int(math.Floor(math.Log10(drop.Varying().Norm()))))
}

// scaleAt returns the factor by which a pipe's drop would give its flow the coefficient that it has in a balance.
func (p *piping) scaleAt(potential symbolic.Mono, a *Arc, balance proof.Fact) symbolic.Rat {
	return p.Poly(balance).Coef(a.Flow[0].Mono).Quo(a.Drop.Coef(potential))
}

// balanceOf returns the linear equality that holds the flows which meet at a potential, with their signs, and the
// fewest other pipes' flows. Failing that, it returns a lower limit on what arrives, if the potential is not negative.
func (p *piping) balanceOf(potential symbolic.Mono, ends Arcs, isFlow map[symbolic.Mono]bool) (best proof.Fact) {
	fewest := len(ends) + 1
	for _, f := range p.RowsWith(ends[0].FlowVariable(p.Ring)) {
		row, sign := p.Poly(f), p.scaleAt(potential, ends[0], f).Sign()
		flows := len(row.Without(func(t symbolic.Term) bool { return !isFlow[t.Mono] }))
		differs := func(a *Arc) bool { return p.scaleAt(potential, a, f).Sign() != sign }
		if flows >= fewest || sign == 0 || !p.Ring.IsLinear(row) || slices.ContainsFunc(ends, differs) {
			continue
		}
		if p.IsEquality(f) {
			best, fewest = f, flows
		} else if sign < 0 && best == 0 && len(ends) > 1 && len(p.BinariesIn(row)) == 0 &&
			p.Ledger.Range(potential.Term()).Lo >= 0 {
			best = f
		}
	}
	return best
}

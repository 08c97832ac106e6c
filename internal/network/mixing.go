package network

import (
	"context"
	"fmt"
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Unit is what a node of a mixing network does. It mixes the arcs that enter, changes the mixture, and splits it.
//
// A stream is a vector of its total flow and its component flows, which is Flow times State: a flow times 1 and
// concentrations, or a split fraction times component flows. All nodes count in the same units. The node's Balances
// show that what leaves is at least Factor times what enters, plus Load. For the total flow, it is equal.
type Unit struct {
	Factor, Load []symbolic.Rat
	// Split shows that the flows of the arcs that leave, less the node's own, are zero.
	Split  derive.Lemma
	Limits []Limit
	// Caps holds, for an outlet, the upper limits on each component's load.
	Caps [][]Cap
	// isLimit marks the balances that are inequalities.
	isLimit []bool
}

// Limit shows that Coefs times what enters a node, plus Constant, is nonnegative.
type Limit struct {
	Coefs    []symbolic.Rat
	Constant symbolic.Rat
	derive.Lemma
}

// Cap shows that Most, less a load, is nonnegative.
type Cap struct {
	Most symbolic.Poly
	derive.Lemma
}

// IsFeed reports whether an arc comes from outside a mixing network. Its state is then constant.
func (a *Arc) IsFeed() bool { return a.From == nil || a.From.Unit == nil }

// Times returns a lemma times the flow of an arc of a mixing network.
func (a *Arc) Times(r *symbolic.Ring, lemma derive.Lemma) derive.Lemma {
	if a.sign.Poly == nil {
		return lemma.Times(r, a.Flow)
	}
	return derive.Product(r, lemma, a.sign)
}

// Carried returns what the arcs carry of one entry of the vector.
func (arcs Arcs) Carried(r *symbolic.Ring, j int) symbolic.Poly {
	var terms []symbolic.Term
	for _, a := range arcs {
		terms = r.AppendProduct(terms, a.Flow, a.State[j])
	}
	return symbolic.Collect(terms)
}

// Throughput returns the total flow through a node of a mixing network.
func (n *Node) Throughput(r *symbolic.Ring) symbolic.Poly { return r.Mul(n.Flow, n.State[0]) }

// Treats reports whether the unit removes a share of some component.
func (u *Unit) Treats() bool {
	const roundingOfData = 1e-6
	return slices.ContainsFunc(u.Factor, func(k symbolic.Rat) bool { return k.Float() < 1-roundingOfData })
}

// Loads reports whether the unit adds a fixed amount of some component.
func (u *Unit) Loads() bool {
	return slices.ContainsFunc(u.Load, func(load symbolic.Rat) bool { return load.Sign() > 0 })
}

// findMixing tells flows from states, reads which balances belong to which node, and brings the nodes to common units.
func findMixing(_ context.Context, v *view.View) []*Graph {
	if len(v.Brought) > 0 { // the balances of optional units stand free of their big-M rows
		v = v.With(slices.DeleteFunc(slices.Clone(v.Rows), func(f proof.Fact) bool {
			return !v.Ring.IsLinear(v.Poly(f)) && len(v.BinariesIn(v.Poly(f))) > 0
		}))
	}
	if c := findCarriers(v); len(c.partners) > 0 {
		if g := c.readTopology().build(); g != nil {
			return []*Graph{g}
		}
	}
	return nil
}

// mixingGraph joins the units and outlets by their arcs. The feeds of one composition come from one source.
func mixingGraph(v *view.View, nodes []*Node) *Graph {
	g, sources := &Graph{Kind: "mixing", View: v, Definitions: v.Brought}, map[string]*Node{}
	for _, n := range nodes {
		if len(n.Flow) > 1 { // the flows are its arcs' own
			g.addNode(n, n.State...)
		} else {
			g.addNode(n, append([]symbolic.Poly{n.Flow}, n.State...)...)
		}
	}
	for _, n := range nodes {
		arcs := n.In
		n.In = nil
		for _, a := range arcs {
			if key := fmt.Sprint(a.State); a.From == nil {
				if sources[key] == nil {
					sources[key] = g.addNode(&Node{Role: "source"})
				}
				a.From = sources[key]
			}
			a.Role = "stream"
			g.addArc(a, a.From, n)
		}
	}
	for _, n := range nodes {
		n.Role = n.mixingRole()
	}
	return g
}

func (n *Node) mixingRole() string {
	switch {
	case n.State == nil:
		return "outlet"
	case n.Treats():
		return "treatment"
	case n.Loads():
		return "process"
	case len(n.In) > 1 && len(n.Out) > 1:
		return "pool"
	case len(n.In) > 1:
		return "mixer"
	case len(n.Out) > 1:
		return "splitter"
	}
	return "junction"
}

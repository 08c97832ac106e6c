package network

import (
	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

var (
	plusOne  = symbolic.Int(1)
	minusOne = symbolic.Int(-1)
	unity    = symbolic.Constant(plusOne)
)

// Graph is a network that a model's rows describe.
type Graph struct {
	// Kind tells the report how to draw it: "mixing", "pipes", "station", "heat" or "grid". A lone part has none.
	Kind string
	// View holds the rows as the recogniser read them.
	*view.View
	Nodes []*Node
	Arcs  []*Arc
	// Definitions ties the variables that the reading has made to the model's. Rows on the graph need them.
	Definitions []proof.Fact
}

// Node is where arcs meet.
type Node struct {
	// Role is one of those that discovery.NetworkPart lists.
	Role    string
	In, Out Arcs
	// Variables holds those that describe the node. The first names it.
	Variables []symbolic.Atom
	// Flow is what passes through, or for a junction what enters from outside.
	Flow symbolic.Poly
	// State is what the arcs that leave have in common: a potential, a temperature, concentrations.
	State []symbolic.Poly
	// Balances shows what the node conserves.
	Balances []derive.Lemma
	// Unit is set in a mixing network.
	*Unit
}

// Arc carries a flow from one node to another.
type Arc struct {
	// Role is "stream", "exchanger", or "pipe" if the flow may run either way.
	Role     string
	From, To *Node
	Flow     symbolic.Poly
	// State is what goes with the flow: its concentrations, a pump's head, the power that a pipe dissipates.
	State []symbolic.Poly
	// Drop is the fall of the potential along the arc.
	Drop symbolic.Poly
	// Switch lists the cases in which the flow may run, and Laws holds what is so in each.
	*view.Switch
	Laws []Law
	// Size is a continuous variable with which the loss falls, and Cost a term that rises with it. Both may be nil.
	Size, Cost symbolic.Poly
	// Exchanger is set for that role.
	*Exchanger
	// sign shows a multiple of Flow to be nonnegative, where the ranges do not.
	sign derive.Lemma
}

// Arcs is those that enter, or leave, one node.
type Arcs []*Arc

// Law is what holds of an arc in one case of its switch.
type Law struct {
	// Lemma shows, for a pipe, that its State is at least Loss, and for a pump that its State is the station's.
	derive.Lemma
	Loss symbolic.Poly
	// Row is the model's row that the law was read from.
	Row proof.Fact
}

// addNode adds a node, and describes it by the variables of some polynomials.
func (g *Graph) addNode(n *Node, describing ...symbolic.Poly) *Node {
	for _, p := range describing {
		n.Variables = append(n.Variables, g.Ring.Variables(p)...)
	}
	g.Nodes = append(g.Nodes, n)
	return n
}

func (g *Graph) addArc(a *Arc, from, to *Node) {
	a.From, a.To = from, to
	from.Out, to.In, g.Arcs = append(from.Out, a), append(to.In, a), append(g.Arcs, a)
}

// FlowVariable returns the variable that the arc's flow is a multiple of.
func (a *Arc) FlowVariable(r *symbolic.Ring) symbolic.Atom { return r.FirstAtom(a.Flow[0].Mono) }

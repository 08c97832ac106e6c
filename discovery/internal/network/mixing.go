package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// Mixing is a network of mixers, units and splitters. Vectors hold the total flow first, and then each component.
// All nodes count in the same units.
type Mixing struct {
	Size  int // of a vector
	Nodes []*Node
	Exits []*Exit
}

// Node mixes its inlet arcs, changes the mixture, and splits it.
type Node struct {
	Inlet
	// The node's outflow is Weight times State: a flow times 1 and concentrations, or 1 times component flows.
	Weight symbolic.Poly
	State  []symbolic.Poly
	// The outflow is at least Factor times the inflow, plus Load, as Balances show. For the total flow, it is equal.
	Factor, Load []symbolic.Rat
	Balances     []derive.Lemma
	// Split shows that the weights of the arcs that leave, less Weight, are zero.
	Split  derive.Lemma
	Limits []Limit
	// isLimit marks the Balances that are inequalities.
	isLimit []bool
}

// Inlet is the arcs that meet in a mixer.
type Inlet []Arc

// Arc carries its nonnegative Weight times its State. A feed comes from no node, and its state is constant.
type Arc struct {
	From   *Node
	Weight symbolic.Poly
	State  []symbolic.Poly
	// sign shows a multiple of Weight to be nonnegative, where the ranges do not.
	sign proof.Fact
}

// Times returns a lemma times the arc's weight.
func (a Arc) Times(l *proof.Ledger, lemma derive.Lemma) derive.Lemma {
	if a.sign == 0 {
		return lemma.Times(l.System().Ring, a.Weight)
	}
	product := lemma.Scale(a.Weight.Lead().Quo(l.Claim(a.sign).Poly.Lead()))
	for i := range product.Terms {
		product.Terms[i].Facts = append(slices.Clip(product.Terms[i].Facts), a.sign)
	}
	product.Poly = l.System().Ring.Mul(lemma.Poly, a.Weight)
	return product
}

// Limit shows that Coefs times a node's inflow, plus Constant, is nonnegative.
type Limit struct {
	Coefs    []symbolic.Rat
	Constant symbolic.Rat
	derive.Lemma
}

// Exit is the arcs that leave the network together.
type Exit struct {
	Inlet
	// Caps holds the upper limits on each component's load.
	Caps [][]Cap
}

// Cap shows that Most, less a load, is nonnegative.
type Cap struct {
	Most symbolic.Poly
	derive.Lemma
}

// Carried returns the inflow of one entry of the vector.
func (in Inlet) Carried(r *symbolic.Ring, j int) symbolic.Poly {
	var terms []symbolic.Term
	for _, a := range in {
		terms = r.AppendProduct(terms, a.Weight, a.State[j])
	}
	return symbolic.Collect(terms)
}

// Flow returns the total flow through the node.
func (n *Node) Flow(r *symbolic.Ring) symbolic.Poly { return r.Mul(n.Weight, n.State[0]) }

// Treats reports whether the node removes a share of some component.
func (n *Node) Treats() bool {
	const roundingOfData = 1e-6
	return slices.ContainsFunc(n.Factor, func(k symbolic.Rat) bool { return k.Float() < 1-roundingOfData })
}

// Loads reports whether the node adds a fixed amount of some component.
func (n *Node) Loads() bool {
	return slices.ContainsFunc(n.Load, func(load symbolic.Rat) bool { return load.Sign() > 0 })
}

// FindMixing returns the model's mixers, units and splitters, or nil if it has none.
func (v *View) FindMixing() *Mixing {
	c := v.findCarriers()
	if len(c.partners) == 0 {
		return nil
	}
	s := c.sketch()
	if len(s.nodes) == 0 {
		return nil
	}
	return s.build()
}

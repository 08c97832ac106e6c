package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/internal/view"
	"github.com/grcfind/grcfind/proof"
	"github.com/grcfind/grcfind/symbolic"
)

// carriers tells apart the two factors of each bilinear term. What an arc carries is its weight times the state of the
// splitter that it leaves: a flow times a concentration, or a split fraction times a component flow.
type carriers struct {
	*view.View
	isState  map[symbolic.Mono]bool
	partners map[symbolic.Mono][]symbolic.Mono
	// names holds variable - value == 0 for the variables that stand for products, or for a state with an offset.
	names map[symbolic.Mono]derive.Lemma
}

func findCarriers(v *view.View) *carriers {
	partners, factors := bilinearPartners(v)
	c := &carriers{View: v, isState: map[symbolic.Mono]bool{}, partners: partners, names: map[symbolic.Mono]derive.Lemma{}}
	seen := map[symbolic.Mono]bool{}
	for _, m := range factors {
		if !seen[m] {
			c.colour(m, seen)
		}
	}
	for _, f := range v.Equalities(false) {
		if row := v.Poly(f); len(row) == 2 {
			for i, t := range row {
				if _, _, ok := v.FlowFactors(row[1-i].Mono); ok && v.Ring.IsVariable(t.Mono) && c.partners[t.Mono] == nil {
					c.names[t.Mono] = v.Known(f).Monic(t.Mono)
				}
			}
		}
	}
	for _, f := range v.Equalities(true) {
		if _, terms := v.Poly(f).Split(); len(terms) == 2 {
			for i, t := range terms {
				if c.partners[t.Mono] == nil && c.isState[terms[1-i].Mono] {
					c.names[t.Mono] = v.Known(f).Monic(t.Mono)
				}
			}
		}
	}
	c.nameLoads()
	return c
}

// nameLoads names the variables that only carry a sum of loads from one equality to another, such as what a unit
// removes.
func (c *carriers) nameLoads() {
	for _, f := range c.Equalities(false) {
		row := c.spelt(f)
		plus, minus := row.Poly.Sides()
		for _, side := range []symbolic.Poly{plus, minus} {
			if len(side) != 1 || !c.IsFlow(side[0].Mono) || c.partners[side[0].Mono] != nil ||
				!slices.ContainsFunc(row.Poly, c.hasState) {
				continue
			}
			uses := c.RowsWith(c.Ring.FirstAtom(side[0].Mono))
			if len(uses) == 2 && !slices.ContainsFunc(uses, func(g proof.Fact) bool {
				return !c.IsEquality(g) || c.Ring.IsLinear(c.Poly(g))
			}) {
				c.names[side[0].Mono] = row.Scale(row.Poly.Coef(side[0].Mono).Inv())
				break
			}
		}
	}
}

// colour divides the variables that products connect with start into two sides. The weights are those that balance each
// other.
func (c *carriers) colour(start symbolic.Mono, seen map[symbolic.Mono]bool) {
	side, members, bipartite := map[symbolic.Mono]int{start: 1}, []symbolic.Mono{start}, true
	for i := 0; i < len(members); i++ {
		seen[members[i]] = true
		for _, partner := range c.partners[members[i]] {
			if side[partner] == 0 {
				side[partner], members = -side[members[i]], append(members, partner)
			}
			bipartite = bipartite && side[partner] != side[members[i]]
		}
	}
	together, alone := 0, 0
	for _, m := range members {
		balances := c.Balances(m)
		isKin := func(t symbolic.Term) bool { return t.Mono != m && side[t.Mono] == side[m] }
		if slices.ContainsFunc(balances, func(b view.Balance) bool {
			return slices.ContainsFunc(b.From, isKin) || slices.ContainsFunc(b.To, isKin)
		}) {
			together += side[m]
		}
		if slices.ContainsFunc(c.Surpluses(m), func(b view.Balance) bool { return slices.ContainsFunc(b.From, isKin) }) {
			together += side[m]
		}
		alone += side[m] * min(1, len(balances))
	}
	for _, m := range members {
		c.isState[m] = bipartite && (side[m]*together < 0 || together == 0 && side[m]*alone < 0)
	}
}

// carried is a term of a row, read as a weight times a state. Either may be 1.
type carried struct {
	weight, state symbolic.Mono
	coef          symbolic.Rat
}

// read fails unless p is a sum of flows and of what arcs carry.
func (c *carriers) read(p symbolic.Poly) ([]carried, bool) {
	terms := make([]carried, len(p))
	for i, t := range p {
		a, b, isProduct := c.FlowFactors(t.Mono)
		if !isProduct {
			a, b = t.Mono, symbolic.One
		}
		if c.isState[a] {
			a, b = b, a
		}
		if isProduct && !c.isState[b] || a != symbolic.One && !c.IsFlow(a) {
			return nil, false
		}
		terms[i] = carried{a, b, t.Coef}
	}
	return terms, true
}

// spelt returns a row with products in place of the variables that stand for them.
func (c *carriers) spelt(f proof.Fact) derive.Lemma {
	parts := []derive.Lemma{c.Known(f)}
	for _, t := range c.Poly(f) {
		if name, found := c.names[t.Mono]; found {
			parts = append(parts, name.Scale(t.Coef.Neg()))
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return derive.Sum(parts...)
}

package report

import (
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/symbolic"
)

// buses finds the grid in the cones c² + s² ≤ wᵢ·wⱼ, however they are arranged: a cone's only product of two
// variables names the ends of its line.
func (v *vocabulary) buses(rows []expandedRow) discovery.Network {
	grid := discovery.Network{Kind: "grid"}
	place, joined := map[symbolic.Atom]int{}, map[[2]int]bool{}
	bus := func(atom symbolic.Atom) int {
		if _, ok := place[atom]; !ok {
			place[atom], grid.Nodes = len(grid.Nodes), append(grid.Nodes, discovery.NetworkPart{Role: "bus", Name: v.names[v.ring.Info(atom).Var]})
		}
		return place[atom]
	}
	for _, row := range rows {
		if products := v.products(row.body); len(products) == 1 {
			if ends := [2]int{bus(products[0][0].Atom), bus(products[0][1].Atom)}; !joined[ends] {
				line := discovery.NetworkPart{Role: "pipe", Name: row.Name, Rules: []string{row.Rule}}
				joined[ends], grid.Arcs = true, append(grid.Arcs, discovery.NetworkArc{NetworkPart: line, From: ends[0], To: ends[1]})
			}
		}
	}
	return grid
}

// products returns the products of two different variables in p, and under its roots.
func (v *vocabulary) products(p symbolic.Poly) (products [][]symbolic.Factor) {
	isVariable := func(f symbolic.Factor) bool { return v.ring.Info(f.Atom).Kind == symbolic.VariableAtom }
	for _, term := range p {
		switch factors := v.ring.Factors(term.Mono); {
		case len(factors) == 2 && isVariable(factors[0]) && isVariable(factors[1]):
			products = append(products, factors)
		case len(factors) == 1 && v.ring.Info(factors[0].Atom).Kind == symbolic.PowerAtom:
			products = append(products, v.products(v.ring.Info(factors[0].Atom).Args[0])...)
		}
	}
	return products
}

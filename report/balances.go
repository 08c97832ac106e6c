package report

import (
	"slices"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/symbolic"
)

// leastJunctions is the size from which linked balances are worth a drawing.
const leastJunctions = 4

// balances returns a node for each of the model's rows that says no more than that flows add up, and an arc for each
// variable that is in just two of them.
func balances(a *grcfind.Analysis) discovery.Network {
	n := discovery.Network{Kind: "balances"}
	if a.Original == nil {
		return n
	}
	rulesOf := map[string][]string{}
	for _, c := range a.Constraints {
		for _, name := range c.From {
			if !slices.Contains(rulesOf[name], c.Rule) {
				rulesOf[name] = append(rulesOf[name], c.Rule)
			}
		}
	}
	ends := make([][]int, len(a.Original.Variables))
	ring := symbolic.NewRing(len(a.Original.Variables))
	for _, row := range a.Original.Constraints {
		if !row.IsEquality() {
			continue
		}
		_, terms := ring.Canonical(row.Body)[0].Split()
		isWeighted := func(t symbolic.Term) bool { return !t.Coef.Abs().Equal(terms[0].Coef.Abs()) }
		if len(terms) < 2 || !ring.IsLinear(terms) || slices.ContainsFunc(terms, isWeighted) {
			continue
		}
		for _, flow := range symbolic.VariablesIn(ring.Expr(terms)) {
			ends[flow] = append(ends[flow], len(n.Nodes))
		}
		n.Nodes = append(n.Nodes, discovery.NetworkPart{Role: "junction", Name: row.Name, Rules: rulesOf[row.Name]})
	}
	for flow, at := range ends {
		if len(at) == 2 {
			rules := slices.Concat(n.Nodes[at[0]].Rules, n.Nodes[at[1]].Rules)
			pipe := discovery.NetworkPart{Role: "pipe", Name: a.Original.Variables[flow].Name, Rules: rules}
			n.Arcs = append(n.Arcs, discovery.NetworkArc{NetworkPart: pipe, From: at[0], To: at[1]})
		}
	}
	return n
}

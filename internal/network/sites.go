package network

import (
	"slices"

	"github.com/grcfind/grcfind/internal/derive"
	"github.com/grcfind/grcfind/symbolic"
)

// Site is a node or an arc as a rule file sees it, with one entry of its state.
type Site struct {
	*Graph
	// Parts gives the polynomials that it has, by the words of NodeParts or ArcParts.
	Parts map[string][]symbolic.Poly
	// Lemmas are true everywhere. The laws of Arcs are so only while their flows run.
	Lemmas []derive.Lemma
	Arcs   Arcs
	// Namesake is the variable that new ones are named after, unless they have a better one.
	Namesake symbolic.Atom
}

var (
	// Parts lists the words for one polynomial of a node or an arc.
	Parts = []string{"flow", "state", "drop", "loss", "size", "cost", "switch"}
	// ListParts lists those for one polynomial of each arc that enters a node, or that leaves it.
	ListParts = []string{"inflow", "instate", "outflow"}
)

// Sites returns the nodes and arcs that have a role. All have the role "node" or "arc" too.
func (g *Graph) Sites(role string) (sites []Site) {
	for _, n := range g.Nodes {
		for k, state := range n.State {
			if (role == n.Role || role == "node") && len(g.Ring.Variables(state)) > 0 {
				sites = append(sites, g.nodeSite(n, k))
			}
		}
	}
	for _, a := range g.Arcs {
		for _, state := range a.State {
			if (role == a.Role || role == "arc") && len(g.Ring.Variables(state)) > 0 {
				sites = append(sites, g.arcSite(a, state))
			}
		}
	}
	return sites
}

func (g *Graph) nodeSite(n *Node, k int) Site {
	s := Site{g, map[string][]symbolic.Poly{"state": {n.State[k]}}, n.Balances, n.In, g.Ring.Variables(n.State[k])[0]}
	if n.Unit != nil {
		s.Lemmas = []derive.Lemma{n.Balances[0], n.Balances[k], n.Split}
	}
	if n.Flow != nil {
		s.Parts["flow"] = []symbolic.Poly{n.Flow}
	}
	for _, a := range n.In {
		if len(n.In) > 1 && k < len(a.State) {
			s.Parts["inflow"] = append(s.Parts["inflow"], a.Flow)
			s.Parts["instate"] = append(s.Parts["instate"], a.State[k])
		}
	}
	for _, a := range n.Out {
		s.Parts["outflow"] = append(s.Parts["outflow"], a.Flow)
	}
	return s
}

func (g *Graph) arcSite(a *Arc, state symbolic.Poly) Site {
	parts := map[string]symbolic.Poly{"flow": a.Flow, "state": state, "drop": a.Drop, "size": a.Size, "cost": a.Cost}
	if len(a.Laws) == 1 {
		parts["loss"], parts["switch"] = a.Laws[0].Loss, a.On[0].Indicator
	}
	namesake := slices.Concat(g.Ring.Variables(a.Flow), g.Ring.Variables(a.Size), g.Ring.Variables(state))[0]
	s := Site{Graph: g, Parts: map[string][]symbolic.Poly{}, Arcs: Arcs{a}, Namesake: namesake}
	for word, p := range parts {
		if p != nil {
			s.Parts[word] = []symbolic.Poly{p}
		}
	}
	return s
}

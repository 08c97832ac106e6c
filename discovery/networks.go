package discovery

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/symbolic"
)

// Network is a network that the model's rows describe.
type Network struct {
	// Kind is "mixing", "pipes", "station", "heat" or "grid".
	Kind  string
	Nodes []NetworkPart
	Arcs  []NetworkArc
}

// NetworkPart is a node or an arc.
type NetworkPart struct {
	// Role is, for a node, "source", "outlet", "mixer", "splitter", "pool" (both), "treatment", "process", "junction",
	// "reservoir", "bus", "pump", "hot stage", "cold stage" or "utility". For an arc it is "stream", "exchanger", or
	// "pipe" if the flow may run either way.
	Role string
	// Name is that of the variable which describes it best, if it has one.
	Name string
	// Rules names those whose rows hold one of its variables, if only through a definition.
	Rules []string
}

// NetworkArc joins two nodes, given by their places.
type NetworkArc struct {
	NetworkPart
	From, To int
}

// findNetworks recognises the model's networks for the later sources. It proposes no row itself.
func findNetworks(ctx context.Context, pass *proposal.Pass) []proposal.Group {
	pass.Networks = network.Find(ctx, pass.View)
	return nil
}

func (f *Findings) networks() (networks []Network) {
	rulesOf := sync.OnceValue(f.rulesByVariable)
	for _, name := range network.Names() {
		for _, g := range f.graphs[name] {
			if g.Kind != "" {
				networks = append(networks, describeNetwork(g, rulesOf()))
			}
		}
	}
	return networks
}

// describeNetwork puts a graph in the model's names. The directions and sizes of a pipe become one arc.
func describeNetwork(g *network.Graph, rulesOf map[symbolic.Atom][]string) Network {
	describe := func(part *NetworkPart, variables []symbolic.Atom) {
		for _, atom := range variables {
			v, _ := g.Variable(atom)
			part.Name, part.Rules = cmp.Or(part.Name, v.Name), append(part.Rules, rulesOf[atom]...)
		}
		slices.Sort(part.Rules)
		part.Rules = slices.Compact(part.Rules)
	}
	n, place := Network{Kind: g.Kind}, map[*network.Node]int{}
	for i, node := range g.Nodes {
		place[node], n.Nodes = i, append(n.Nodes, NetworkPart{Role: node.Role})
		describe(&n.Nodes[i], node.Variables)
	}
	between := map[[2]int]int{}
	for _, a := range g.Arcs {
		from, to := place[a.From], place[a.To]
		at, isParallel := between[[2]int{min(from, to), max(from, to)}]
		if !isParallel || g.Kind != "pipes" {
			at, n.Arcs = len(n.Arcs), append(n.Arcs, NetworkArc{NetworkPart{Role: a.Role}, from, to})
			between[[2]int{min(from, to), max(from, to)}] = at
		} else if n.Arcs[at].From != from {
			n.Arcs[at].Role = "pipe"
		}
		if g.Kind == "grid" { // a line has no flow of its own
			describe(&n.Arcs[at].NetworkPart, g.Ring.Variables(a.State[0]))
		} else {
			describe(&n.Arcs[at].NetworkPart, g.Ring.Variables(a.Flow))
		}
	}
	return n
}

// rulesByVariable reads a rule's kept rows, or all of them if none is kept.
func (f *Findings) rulesByVariable() map[symbolic.Atom][]string {
	rulesOf := map[symbolic.Atom][]string{}
	for _, g := range f.groups {
		var seen symbolic.Table[symbolic.Atom, bool]
		var visit func(symbolic.Atom) bool
		visit = func(atom symbolic.Atom) bool {
			if seen.Get(atom) {
				return false
			}
			*seen.At(atom), rulesOf[atom] = true, append(rulesOf[atom], g.Name)
			if definition, defined := f.ledger.Definition(atom); defined {
				f.system.Ring.Walk(definition.Numerator, visit)
			}
			return true
		}
		anyKept := slices.ContainsFunc(g.rows, func(r *row) bool { return r.kept })
		for _, r := range g.rows {
			if r.kept == anyKept {
				f.system.Ring.Walk(r.presolved.Body, visit)
			}
		}
	}
	return rulesOf
}

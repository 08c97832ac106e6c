package discovery

import (
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/symbolic"
)

// Network is a network that the model's rows describe.
type Network struct {
	// Kind is "mixing", "pipes", "station" or "heat".
	Kind  string
	Nodes []NetworkPart
	Arcs  []NetworkArc
}

// NetworkPart is a node or an arc.
type NetworkPart struct {
	// Role is, for a node, "source", "outlet", "mixer", "splitter", "pool" (both), "treatment", "process", "junction",
	// "reservoir", "pump", "hot stage", "cold stage" or "utility". For an arc it is "stream", "exchanger", or "pipe" if
	// the flow may run either way.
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

func (f *Findings) networks() (networks []Network) {
	if len(f.diagrams) == 0 {
		return nil
	}
	rulesOf := f.rulesByVariable()
	describe := func(p proposal.Part) NetworkPart {
		part := NetworkPart{Role: p.Role}
		for _, atom := range p.Variables {
			if v, _ := f.index.Variable(atom); part.Name == "" {
				part.Name = v.Name
			}
			part.Rules = append(part.Rules, rulesOf[atom]...)
		}
		slices.Sort(part.Rules)
		part.Rules = slices.Compact(part.Rules)
		return part
	}
	for _, draw := range f.diagrams {
		d := draw()
		n := Network{Kind: d.Kind}
		for _, node := range d.Nodes {
			n.Nodes = append(n.Nodes, describe(node))
		}
		for _, arc := range d.Arcs {
			n.Arcs = append(n.Arcs, NetworkArc{describe(arc.Part), arc.From, arc.To})
		}
		networks = append(networks, n)
	}
	return networks
}

// rulesByVariable reads a rule's kept rows, or all of them if none is kept.
func (f *Findings) rulesByVariable() map[symbolic.Atom][]string {
	rulesOf := map[symbolic.Atom][]string{}
	for _, g := range f.groups {
		seen := map[symbolic.Atom]bool{}
		var visit func(symbolic.Atom) bool
		visit = func(atom symbolic.Atom) bool {
			if seen[atom] {
				return false
			}
			seen[atom], rulesOf[atom] = true, append(rulesOf[atom], g.Name)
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

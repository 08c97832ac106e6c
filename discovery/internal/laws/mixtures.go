package laws

import (
	"context"
	"slices"

	"github.com/grcfind/grcfind/discovery/internal/program"
	"github.com/grcfind/grcfind/discovery/internal/proposal"
	"github.com/grcfind/grcfind/internal/network"
	"github.com/grcfind/grcfind/relax/lp"
	"github.com/grcfind/grcfind/symbolic"
)

// plant is a mixing network, with its nodes sorted for the balances.
type plant struct {
	*network.Graph
	engine lp.Factory
	// inner holds the nodes that mix, change and split, and exits the outlets.
	inner, exits []*network.Node
	// size is the length of a stream's vector: its total flow, and each component's.
	size int
}

func newPlant(g *network.Graph, engine lp.Factory) *plant {
	m := &plant{Graph: g, engine: engine, size: len(g.Nodes[0].State)}
	for _, n := range g.Nodes {
		if n.Role == "outlet" {
			m.exits = append(m.exits, n)
		} else if n.Role != "source" {
			m.inner = append(m.inner, n)
		}
	}
	return m
}

// Mixtures balances concave functions of the concentrations over a network whose units add or remove a component.
func Mixtures(ctx context.Context, pass *proposal.Pass) (groups []proposal.Group) {
	for _, g := range pass.Networks["mixtures"] {
		m := newPlant(g, pass.Engine)
		if slices.ContainsFunc(m.inner, (*network.Node).Treats) {
			groups = append(groups, treatment(ctx, m))
		}
		if slices.ContainsFunc(m.inner, (*network.Node).Loads) {
			groups = append(groups, pinch(ctx, m))
		}
		if at := slices.IndexFunc(groups, func(g proposal.Group) bool {
			return len(g.Facts) > 0 || g.Separate != nil
		}); at >= 0 {
			groups[at].Facts = slices.Concat(g.Definitions, groups[at].Facts)
		}
	}
	return groups
}

// roughModel returns an LP of the model's rows, with a line on each side of its functions. Products are tied to
// nothing.
func (m *plant) roughModel() *program.Program {
	p := program.New(m.View, m.engine)
	p.AddFacts(m.Rows...)
	for _, t := range m.Objective.Varying() {
		p.Column(t.Mono)
	}
	p.Relax(nil, 0.5)
	p.Minimise(m.Objective)
	return p
}

func floats(numbers []symbolic.Rat) []float64 {
	values := make([]float64, len(numbers))
	for i, x := range numbers {
		values[i] = x.Float()
	}
	return values
}
